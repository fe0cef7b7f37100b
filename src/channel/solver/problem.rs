//! The capacity problem as the solver sees it, and the search for the inputs that matter.

use super::LOG_OF_ZERO;
use super::interior;
use super::linear::{self, Row};

/// The gap between the bounds, in nats, at which no more inputs are brought in.
pub(super) const SETTLED: f64 = 2e-11;

/// The least number of inputs that are brought in at a time.
const BATCH: usize = 96;

/// More rounds than any channel has been seen to need, by a wide margin.
const MAX_ROUNDS: usize = 200;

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

/// The best PMF found. The caller checks its bounds.
///
/// An optimum needs no more inputs than there are outputs, and most need far fewer. So each round
/// solves for a working set, then keeps the inputs it used and brings in some that violate the
/// optimality conditions. The work is cubic in the working set, not in the alphabet.
pub(crate) fn solve(inputs: &[&Input], outputs: usize) -> Solution {
    let all: Vec<usize> = (0..inputs.len()).collect();
    let cheapest = (0..inputs.len()).min_by(|&a, &b| inputs[a].excess.total_cmp(&inputs[b].excess));
    let mut working: Vec<usize> = spread(&all, 2 * BATCH).collect();
    let mut solution = Solution {
        masses: vec![0.0; inputs.len()],
        multiplier: 0.0,
    };
    for _ in 0..MAX_ROUNDS {
        working.extend(cheapest);
        working.sort_unstable();
        working.dedup();
        let chosen: Vec<&Input> = working.iter().map(|&i| inputs[i]).collect();
        let found = interior::solve(&chosen, outputs);
        solution.multiplier = found.multiplier;
        solution.masses.fill(0.0);
        for (&i, &mass) in working.iter().zip(&found.masses) {
            solution.masses[i] = mass;
        }

        let violations = violations(inputs, &solution, outputs);
        let is_new = |i: &usize| violations[*i] > SETTLED && working.binary_search(i).is_err();
        let mut violators: Vec<usize> = all.iter().copied().filter(is_new).collect();
        if violators.is_empty() {
            break;
        }
        let worst_first = |a: &usize, b: &usize| violations[*b].total_cmp(&violations[*a]);
        let (used, mut idle): (Vec<_>, Vec<_>) =
            working.iter().partition(|&&i| solution.masses[i] > 0.0);
        let batch = BATCH.max(used.len());
        working = used;
        // The near misses stay, or the rounds would swap them in and out.
        idle.sort_by(worst_first);
        working.extend(idle.iter().take(batch / 2));
        // On a finely quantised channel the worst violators are neighbours, and nearly the same.
        working.extend(spread(&violators, batch));
        violators.sort_by(worst_first);
        working.extend(violators.iter().take(batch / 2));
    }
    solution
}

/// At most `count` of `items`, evenly spaced, with the first and the last.
fn spread(items: &[usize], count: usize) -> impl Iterator<Item = usize> {
    let count = count.min(items.len());
    (0..count).map(move |i| items[i * (items.len() - 1) / (count - 1).max(1)])
}
