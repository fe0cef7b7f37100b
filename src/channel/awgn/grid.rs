//! The Gaussian channel on a line or in the plane, sampled on a grid.
//!
//! The noise around a point fills a square of cells, and is a product of its two axes. Only the
//! cells of those squares are kept, so the work is linear in the points at every SNR.

use std::f64::consts::LOG2_E;

use crate::channel::linear::{Row, add_scaled, dot, sum};
use crate::channel::solver::problem::{Input, Solution};
use crate::channel::solver::working_set;
use crate::signal::Points;

/// The step of a grid in standard deviations, and its cells on either side of a point.
pub(super) struct Resolution(f64, i64);

/// With these the midpoint rule is good to about 10⁻⁷ and 10⁻⁴ bit.
pub(super) const FINE: Resolution = Resolution(0.25, 27);
pub(super) const ROUGH: Resolution = Resolution(0.5, 11);

/// The noise around one point.
struct Square {
    across: Vec<f64>,
    /// The probability of each row, and its first cell.
    rows: Vec<(f64, usize)>,
    /// In nats.
    entropy: f64,
}

pub(super) struct Grid {
    squares: Vec<Square>,
    cells: usize,
}

impl Grid {
    /// `gain` turns the coordinates of `points` into standard deviations of an axis.
    pub fn new(points: &Points, gain: f64, Resolution(step, reach): Resolution) -> Self {
        // No two points are confused beyond this, and the numbers of the cells stay small.
        let gain = gain.min(1e9 / points.peak().sqrt());
        let window = |centre: f64, reach: i64| {
            let nearest = libm::round(centre * gain / step);
            let offset = |cell: i64| (nearest + cell as f64) * step - centre * gain;
            let densities =
                (-reach..=reach).map(|cell| libm::exp(-offset(cell) * offset(cell) / 2.0));
            let densities = Vec::from_iter(densities);
            let total = sum(&densities);
            (
                nearest as i64,
                Vec::from_iter(densities.iter().map(|density| density / total)),
            )
        };
        let (mut squares, mut runs) = (Vec::new(), Vec::new());
        for (point, &[x, y]) in points.coordinates().iter().enumerate() {
            let (column, across) = window(x, reach);
            let (top, down) = window(y, reach * i64::from(points.is_complex()));
            runs.extend((0..down.len()).map(|row| (top + row as i64, column, point, row)));
            squares.push(Square {
                entropy: across.iter().chain(&down).map(|&p| -p * libm::log(p)).sum(),
                rows: down.into_iter().map(|p| (p, 0)).collect(),
                across,
            });
        }
        // Runs of a row share the cells in which they overlap.
        runs.sort_unstable();
        let (width, mut cells, mut last) = (2 * reach + 1, 0, (i64::MIN, 0));
        for (line, column, point, row) in runs {
            cells += if line == last.0 {
                width.min(column - last.1)
            } else {
                width
            };
            (squares[point].rows[row].1, last) = ((cells - width) as usize, (line, column));
        }
        let cells = cells as usize;
        Self { squares, cells }
    }

    /// The cost of [`Self::divergences`], in about nanoseconds.
    pub fn work(&self) -> usize {
        let square = &self.squares[0];
        self.squares.len() * (square.rows.len() * (square.across.len() + 10) + 100) + 8 * self.cells
    }

    /// The best masses of points on a line, by the solver of DMCs.
    pub fn solve(&self, excess: &[f64]) -> Solution {
        let input = |(square, &excess): (&Square, _)| Input {
            row: Row::trimmed(square.rows[0].1, square.across.clone()),
            entropy: square.entropy,
            excess,
        };
        let inputs = Vec::from_iter(self.squares.iter().zip(excess).map(input));
        working_set::solve(&Vec::from_iter(&inputs), self.cells)
    }

    /// The probability of each cell.
    fn output(&self, masses: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut output = vec![0.0; self.cells];
        for (square, mass) in self.squares.iter().zip(masses) {
            for &(p, start) in &square.rows {
                add_scaled(&mut output[start..], mass * p, &square.across);
            }
        }
        output
    }

    /// D(Wᵢ‖r) in nats for each point, where r is the output under `masses`.
    pub fn divergences(&self, masses: &[f64]) -> Vec<f64> {
        // The floor leaves unused points a finite divergence.
        let mut logs = self.output(masses.iter().map(|mass| mass.max(1e-200)));
        logs.iter_mut().for_each(|r| *r = libm::log(*r));
        let divergence = |square: &Square| {
            let row = |&(p, start): &(f64, usize)| {
                p * dot(&square.across, &logs[start..][..square.across.len()])
            };
            -square.entropy - square.rows.iter().map(row).sum::<f64>()
        };
        self.squares.iter().map(divergence).collect()
    }

    /// Σᵢ H(Bᵢ|Y) in bits, where Bᵢ are the bits of `labels`.
    pub fn bit_equivocation(&self, masses: &[f64], labels: &[u16]) -> f64 {
        let of_bit = |bit: u32| {
            let with = |value| {
                move |(&mass, label): (&f64, &u16)| mass * f64::from(label >> bit & 1 == value)
            };
            let [zero, one] =
                [0, 1].map(|value| self.output(masses.iter().zip(labels).map(with(value))));
            let unsure = zero.iter().zip(&one).filter(|(a, b)| a.min(**b) > 1e-20);
            unsure
                .map(|(a, b)| a * libm::log1p(b / a) + b * libm::log1p(a / b))
                .sum::<f64>()
        };
        LOG2_E
            * (0..labels.len().next_power_of_two().ilog2())
                .map(of_bit)
                .sum::<f64>()
    }
}
