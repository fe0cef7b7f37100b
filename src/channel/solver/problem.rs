//! The capacity problem as the solver sees it.

use crate::channel::linear::{self, LOG_OF_ZERO, Row};

/// The gap between the bounds, in nats, at which no more inputs are brought in.
pub(super) const SETTLED: f64 = 2e-11;

/// An input of the channel, or a class of inputs that share one probability.
pub(crate) struct Input {
    /// The probability of each output, or class of outputs.
    pub row: Row,
    /// The constant that makes D(W‖r) = −`entropy` − Σ `row`·ln r.
    pub entropy: f64,
    /// The cost less the limit: the mean of this must not be positive. Either it is negative for
    /// some input, or it is zero for all and there is no limit.
    pub excess: f64,
}

/// An input PMF, and the Lagrange multiplier of the cost limit in nats per unit of excess.
#[derive(Clone)]
pub(crate) struct Solution {
    pub masses: Vec<f64>,
    pub multiplier: f64,
}

/// The probability of each output.
pub(super) fn output(inputs: &[&Input], masses: &[f64], outputs: usize) -> Vec<f64> {
    let mut output = vec![0.0; outputs];
    for (Input { row, .. }, &mass) in inputs.iter().zip(masses) {
        linear::add_scaled(&mut output[row.start..], mass, &row.values);
    }
    output
}

/// D(Wᵢ‖r) in nats for each input.
pub(crate) fn divergences(inputs: &[&Input], masses: &[f64], outputs: usize) -> Vec<f64> {
    let mut logs = output(inputs, masses, outputs);
    for r in &mut logs {
        *r = if *r > 0.0 { libm::log(*r) } else { LOG_OF_ZERO };
    }
    let divergence = |input: &&Input| -input.entropy - input.row.dot(&logs);
    inputs.iter().map(divergence).collect()
}

/// By how much D(Wᵢ‖r) − λ·excessᵢ exceeds the mutual information, for each input. The largest
/// is the gap between the bounds.
pub(super) fn violations(inputs: &[&Input], solution: &Solution, outputs: usize) -> Vec<f64> {
    let mut values = divergences(inputs, &solution.masses, outputs);
    let rate = linear::dot(&solution.masses, &values);
    for (value, input) in values.iter_mut().zip(inputs) {
        *value -= rate + solution.multiplier * input.excess;
    }
    values
}
