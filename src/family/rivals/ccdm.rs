//! Constant-composition matching: every frame holds each symbol equally often as every other frame.
//!
//! As is usual, the composition is a power of the target, rounded. The power is the one that gives
//! the least divergence while there are still 2ᴷ ways to arrange the symbols.

use std::f64::consts::LN_2;

use super::super::task::Task;
use crate::Pmf;
use crate::bisection::bisect;

/// The divergence per symbol, unless no composition carries the bits.
pub(super) fn divergence(task: &Task) -> Option<f64> {
    let mut costs = task.ranked_costs();
    // No frame has room for more different symbols.
    costs.truncate(task.size.symbols);
    let cost_at = |power: f64| {
        let counts = Pmf::gibbs(&costs, power).nearest_counts(task.size.symbols);
        let cost = counts.iter().zip(&costs).map(|(&n, cost)| n as f64 * cost);
        (log2_arrangements(&counts) >= task.size.bits as f64 - 1e-9).then(|| cost.sum::<f64>())
    };
    let mut least = cost_at(0.0)?;
    let [low, _] = bisect([-40.0, 20.0], 32, |exponent| {
        let cost = cost_at(libm::exp2(exponent));
        cost.inspect(|&cost| least = least.min(cost)).is_some()
    });
    // Rounding makes the number of arrangements jitter, so the edge that was found is one of several.
    let window = (16.0 * costs.len() as f64 / task.size.symbols as f64).min(1.0);
    let steps = ((1 << 17) / costs.len() as i32).min(512);
    let powers = (-steps..=steps).map(|step| low + window * f64::from(step) / f64::from(steps));
    let nearby = powers.map(libm::exp2).filter_map(cost_at);
    Some(task.divergence_at(nearby.fold(least, f64::min)))
}

fn log2_arrangements(counts: &[usize]) -> f64 {
    let ln_factorial = |count: usize| libm::lgamma(count as f64 + 1.0);
    let repeats: f64 = counts.iter().copied().map(ln_factorial).sum();
    (ln_factorial(counts.iter().sum()) - repeats) / LN_2
}
