//! The search for the inputs that matter.

use super::interior;
use super::problem::{Input, SETTLED, Solution, violations};

/// The least number of inputs that are brought in at a time.
const BATCH: usize = 96;

/// More rounds than any channel has been seen to need, by a wide margin.
const MAX_ROUNDS: usize = 200;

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
