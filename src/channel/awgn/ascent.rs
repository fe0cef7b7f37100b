//! The best PMF at one scale: Blahut-Arimoto steps with Nesterov's momentum.
//!
//! The solver of DMCs needs the product of every two rows, which in the plane takes minutes for a
//! thousand points. A step here costs only as much as one mutual information.

use super::grid::Grid;
use crate::channel::linear::{dot, sum};

/// No mass falls further than this below the largest, in nats, so that it can come back.
const DEPTH: f64 = 40.0;

/// A PMF, with what it proves. All is in nats, and `excess` is each energy over its limit, less 1.
pub(super) struct Optimum {
    pub masses: Vec<f64>,
    /// The Lagrange multiplier λ of the limit.
    pub multiplier: f64,
    /// The mean and the largest of D(Wᵢ‖r) − λ·excessᵢ. No PMF within the limit exceeds the largest.
    pub bounds: [f64; 2],
}

impl Optimum {
    pub fn new(masses: Vec<f64>, multiplier: f64, divergences: &[f64], excess: &[f64]) -> Self {
        let merits = Vec::from_iter(
            divergences
                .iter()
                .zip(excess)
                .map(|(d, e)| d - multiplier * e),
        );
        Self {
            bounds: [
                dot(&masses, &merits),
                merits.into_iter().fold(0.0, f64::max),
            ],
            masses,
            multiplier,
        }
    }

    fn gap(&self) -> f64 {
        self.bounds[1] - self.bounds[0]
    }
}

/// Climbs from `start` until the bounds are within `tolerance`, or for at most `steps`.
pub(super) fn climb(
    grid: &Grid,
    excess: &[f64],
    start: &[f64],
    tolerance: f64,
    steps: usize,
) -> Optimum {
    let mut logs = Vec::from_iter(start.iter().map(|&mass| libm::log(mass.max(1e-9))));
    let mut multiplier = 0.0;
    tilt(&mut logs, excess, &mut multiplier);
    let (mut probe, mut run) = (logs.clone(), 0.0);
    let mut best = Optimum::new(Vec::new(), 0.0, &[f64::MAX], &[0.0]);
    for _ in 0..steps {
        let masses = normalised(&probe);
        let divergences = grid.divergences(&masses);
        let mut next = Vec::from_iter(probe.iter().zip(&divergences).map(|(log, d)| log + d));
        tilt(&mut next, excess, &mut multiplier);
        // The momentum is dropped once it points downhill.
        let merit = dot(&masses, &divergences) - multiplier * dot(&masses, excess);
        let slope = |i: usize| masses[i] * (divergences[i] - multiplier * excess[i] - merit);
        let is_uphill = (0..masses.len())
            .map(|i| slope(i) * (next[i] - logs[i]))
            .sum::<f64>()
            >= 0.0;
        run = if is_uphill { run + 1.0 } else { 0.0 };
        let onwards = |(new, old): (&f64, &f64)| new + (new - old) * run / (run + 3.0);
        (probe, logs) = (next.iter().zip(&logs).map(onwards).collect(), next);

        let found = Optimum::new(masses, multiplier, &divergences, excess);
        let is_within = multiplier * dot(&found.masses, excess).abs() <= 1e-3;
        if best.masses.is_empty() || is_within && found.gap() < best.gap() {
            best = found;
        }
        if best.gap() <= tolerance {
            break;
        }
    }
    best
}

fn normalised(logs: &[f64]) -> Vec<f64> {
    let top = logs.iter().copied().fold(f64::MIN, f64::max);
    let weights = Vec::from_iter(logs.iter().map(|log| libm::exp(log - top)));
    let total = sum(&weights);
    weights.into_iter().map(|weight| weight / total).collect()
}

/// Subtracts λ·`excess` from `logs`, for the least λ ≥ 0 that keeps their PMF within the limit.
/// Newton's method finds it from the last one.
fn tilt(logs: &mut [f64], excess: &[f64], multiplier: &mut f64) {
    let tilted = |by: f64| Vec::from_iter(logs.iter().zip(excess).map(|(log, e)| log - by * e));
    let (mut low, mut high) = (-1.0, 100.0);
    for _ in 0..60 {
        let masses = normalised(&tilted(*multiplier));
        let mean = dot(&masses, excess);
        if mean.abs() < 1e-13 || mean < 0.0 && *multiplier == 0.0 {
            break;
        }
        *(if mean > 0.0 { &mut low } else { &mut high }) = *multiplier;
        let spread = masses
            .iter()
            .zip(excess)
            .map(|(p, e)| p * (e - mean) * (e - mean));
        let newton = (*multiplier + mean / spread.sum::<f64>()).max(0.0);
        *multiplier = if low < newton && newton < high {
            newton
        } else {
            (low.max(0.0) + high) / 2.0
        };
    }
    let tilted = tilted(*multiplier);
    let top = tilted.iter().copied().fold(f64::MIN, f64::max);
    for (log, tilted) in logs.iter_mut().zip(tilted) {
        *log = (tilted - top).max(-DEPTH);
    }
}
