//! The Gaussian channel sampled on a grid, in units of the noise's standard deviation.
//!
//! The integrands are analytic and fall off quickly, so the midpoint rule converges exponentially:
//! at this step its error stays below 10⁻¹¹ bit for any spacing of the points.

use std::f64::consts::{E, LN_2, LOG2_E, TAU};

use crate::Pmf;
use crate::channel::linear::Row;
use crate::channel::solver::problem::{self, Input};

const STEP: f64 = 0.125;

/// Beyond this distance from its mean, the density is below 10⁻²² and counts as zero.
const TAIL: f64 = 10.0;

/// Points that are 2·`TAIL` apart are never confused, so wider spacings change nothing.
const WIDEST: f64 = TAIL;

/// D(Wᵢ‖r) in bits for the points `spacing`·`levels`, where r is the output density under `pmf`.
pub(super) fn divergences(levels: &[f64], spacing: f64, pmf: &Pmf) -> Vec<f64> {
    let spacing = spacing.min(WIDEST);
    let peak = -levels[0] * spacing;
    if peak < 1e-3 {
        return faint_divergences(levels, spacing, pmf);
    }
    let input = |level: &f64| Input {
        row: sampled(level * spacing + peak + TAIL, f64::INFINITY),
        entropy: noise_entropy(),
        excess: 0.0,
    };
    let inputs: Vec<Input> = levels.iter().map(input).collect();
    let outputs = inputs[inputs.len() - 1].row.end();
    // The floor keeps every tail inside r, which leaves unused points a finite divergence.
    let masses = Vec::from_iter(pmf.probabilities().iter().map(|p| p.max(1e-200)));
    let nats = problem::divergences(&Vec::from_iter(&inputs), &masses, outputs);
    nats.iter().map(|d| d * LOG2_E).collect()
}

/// For a signal far below the noise, sums would lose the answer in rounding, and r is as good as
/// Gaussian.
fn faint_divergences(levels: &[f64], spacing: f64, pmf: &Pmf) -> Vec<f64> {
    let mean = pmf.mean(levels);
    let offsets = levels.iter().map(|level| (level - mean) * spacing);
    let squares: Vec<f64> = offsets.map(|offset| offset * offset).collect();
    let variance = pmf.mean(&squares);
    let nats =
        |square: &f64| (libm::log1p(variance) + (square - variance) / (1.0 + variance)) / 2.0;
    squares.iter().map(|square| nats(square) * LOG2_E).collect()
}

/// Σᵢ H(Bᵢ|Y) in bits for the points `spacing`·`levels` under `pmf`, where Bᵢ are the bits of
/// their Gray labels.
pub(super) fn bit_equivocation(levels: &[f64], spacing: f64, pmf: &Pmf) -> f64 {
    let spacing = spacing.min(WIDEST);
    let row = |level: &f64| sampled((level - levels[0]) * spacing + TAIL, f64::INFINITY);
    let rows = Vec::from_iter(levels.iter().map(row));
    let of_bit = |bit: u32| {
        // The joint probability of each output and each value of the bit.
        let mut joint = vec![[0.0; 2]; rows[rows.len() - 1].end()];
        for (symbol, (row, p)) in rows.iter().zip(pmf.probabilities()).enumerate() {
            let value = (symbol ^ (symbol >> 1)) >> bit & 1;
            for (cell, density) in joint[row.start..].iter_mut().zip(&row.values) {
                cell[value] += p * density;
            }
        }
        let unsure = joint.iter().filter(|[a, b]| a.min(*b) > 1e-200);
        let bits = |&[a, b]: &[f64; 2]| a * libm::log2(1.0 + b / a) + b * libm::log2(1.0 + a / b);
        unsure.map(bits).sum::<f64>()
    };
    (0..levels.len().next_power_of_two().ilog2())
        .map(of_bit)
        .sum()
}

/// The channel from |X| to |Y|, with entropies that count the sign in: an input for each of
/// `amplitudes`, which ascend, and the number of outputs. The costs are left at zero.
pub(super) fn folded(amplitudes: &[f64], spacing: f64) -> (Vec<Input>, usize) {
    let input = |amplitude: &f64| {
        let point = amplitude * spacing.min(WIDEST);
        Input {
            row: sampled(point, point),
            entropy: noise_entropy() - LN_2,
            excess: 0.0,
        }
    };
    let inputs: Vec<Input> = amplitudes.iter().map(input).collect();
    let outputs = inputs[inputs.len() - 1].row.end();
    (inputs, outputs)
}

/// The sum of the densities around `mean` and around −`mirrored`, at (j + ½)·`STEP`, times `STEP`.
fn sampled(mean: f64, mirrored: f64) -> Row {
    let start = ((mean - TAIL) / STEP).max(0.0) as usize;
    let end = ((mean + TAIL) / STEP) as usize + 1;
    let density = |offset: f64| match offset < TAIL + 1.0 {
        true => libm::exp(-offset * offset / 2.0) * STEP / TAU.sqrt(),
        false => 0.0,
    };
    let positions = (start..end).map(|j| (j as f64 + 0.5) * STEP);
    let values = positions.map(|y| density(y - mean) + density(y + mirrored));
    Row {
        start,
        values: values.collect(),
    }
}

/// The entropy of the sampled noise in nats.
fn noise_entropy() -> f64 {
    libm::log((TAU * E).sqrt() / STEP)
}
