//! The LEC iteration: the code with the most entropy per unit weight on a noiseless channel.

use super::draft::Draft;
use super::shape::Shape;
use crate::Result;

/// The bits per unit weight of a code.
pub(super) fn throughput(draft: &Draft, weights: &[f64]) -> f64 {
    draft.rate / draft.mean(weights)
}

/// The member of `shape` with the greatest throughput.
///
/// GHC on the costs ρ·w maximises entropy − ρ·weight, so it finds a code that beats the rate ρ if
/// there is one. The first round aims at the capacity, and each later one at the rate last
/// reached. The rates rise from the second round on, and the first that does not is the optimum.
pub(super) fn fit(shape: Shape, weights: &[f64], capacity: f64) -> Result<Draft> {
    let aim_at = |rate: f64| shape.draft(&Vec::from_iter(weights.iter().map(|w| rate * w)), true);
    // The search for tuned words is costly, and no more exact than its first rounds.
    let rounds = match shape {
        Shape::Blocks(_) => usize::MAX,
        _ => 2,
    };
    let mut best = aim_at(capacity)?;
    for _ in 0..rounds {
        let reached = throughput(&best, weights);
        let next = aim_at(reached)?;
        if throughput(&next, weights) <= reached * (1.0 + 1e-13) {
            break;
        }
        best = next;
    }
    Ok(best)
}
