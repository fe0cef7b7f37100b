//! Geometric Huffman Coding, and the merging of the two lightest nodes that it shares with
//! Huffman's algorithm.

use std::collections::VecDeque;

use super::ranking::{Dealer, Profile, Ranking, Run, snap};
use crate::{Error, Result};

/// Geometric Huffman Coding: the codeword lengths l of the dyadic PMF p = 2⁻ˡ with the least
/// divergence D(p ‖ `weights`), in O(m log m) for m weights.
///
/// The weights need not sum to 1. A symbol that is best left out gets `None`, as does every symbol
/// of weight zero. If one weight dominates, it may be the only one left, with the length 0. Of
/// equal weights the earlier gets the shorter codeword.
///
/// From G. Böcherer and R. Mathar, "Matching Dyadic Distributions to Channels", arXiv:1009.3751.
///
/// ```
/// let lengths = dyadix::design::ghc(&[0.328, 0.32, 0.22, 0.11, 0.022])?;
/// assert_eq!(lengths, [Some(1), Some(2), Some(3), Some(3), None]);
/// # Ok::<(), dyadix::Error>(())
/// ```
///
/// # Errors
///
/// A weight is negative or not finite, or none is positive.
pub fn ghc(weights: &[f64]) -> Result<Vec<Option<u32>>> {
    if let Some(index) = weights.iter().position(|w| !w.is_finite() || *w < 0.0) {
        let expected = "finite and not negative";
        return Err(Error::entry("the weight", index, weights[index], expected));
    }
    if weights.iter().all(|&w| w == 0.0) {
        return Err(Error::value("the sum of the weights", 0.0, "positive"));
    }
    let costs: Vec<f64> = weights.iter().map(|&w| snap(-libm::log2(w))).collect();
    let ranking = Ranking::new(costs.iter().copied(), usize::MAX);
    let mut dealer = Dealer::new(&ranking, &geometric(&ranking));
    Ok(costs.iter().map(|&cost| dealer.deal(cost)).collect())
}

/// The lengths that GHC gives: weights a ≥ b join as 2√(ab), unless a ≥ 4b, which drops b.
pub(super) fn geometric(ranking: &Ranking) -> Profile {
    grow(ranking, |a, b| (b - a < 2.0).then(|| (a + b) / 2.0 - 1.0))
}

/// Where a node waits. Each queue is in order by itself, so no heap is needed.
#[derive(Clone, Copy)]
enum Kind {
    Leaf,
    Inner,
}

enum Step {
    /// So many pairs of nodes become inner nodes.
    Join(usize, [Kind; 2]),
    /// One node is dropped, with all below it.
    Drop(Kind),
}

/// Builds a tree from the dearest node up. For costs a ≤ b, `join(a, b)` is the cost of their
/// parent, or `None` to drop b; equal costs must join. A run is paired off in one step.
pub(super) fn grow(ranking: &Ranking, join: impl Fn(f64, f64) -> Option<f64>) -> Profile {
    let mut queues: [VecDeque<Run>; 2] = Default::default();
    queues[Kind::Leaf as usize].extend(ranking.runs().iter().rev());
    let mut steps = Vec::new();
    let mut root = Kind::Leaf;
    while let Some((kind, run)) = dearest(&queues) {
        let count = (run.count / 2).max(1);
        take(&mut queues[kind as usize], run.count.min(2 * count));
        let (other_kind, other) = match dearest(&queues) {
            _ if run.count > 1 => (kind, run),
            Some(next) => next,
            None => {
                root = kind;
                break;
            }
        };
        let Some(cost) = join(other.cost, run.cost) else {
            steps.push(Step::Drop(kind));
            continue;
        };
        if run.count == 1 {
            take(&mut queues[other_kind as usize], 1);
        }
        queues[Kind::Inner as usize].push_back(Run { cost, count });
        steps.push(Step::Join(count, [kind, other_kind]));
    }
    depths(root, &steps)
}

/// On a tie the leaf goes first, which keeps the tree shallow.
fn dearest([leaves, inner]: &[VecDeque<Run>; 2]) -> Option<(Kind, Run)> {
    match (leaves.front(), inner.front()) {
        (Some(leaf), Some(&node)) if node.cost > leaf.cost => Some((Kind::Inner, node)),
        (Some(&leaf), _) => Some((Kind::Leaf, leaf)),
        (None, node) => node.map(|&node| (Kind::Inner, node)),
    }
}

fn take(queue: &mut VecDeque<Run>, count: usize) {
    queue[0].count -= count;
    if queue[0].count == 0 {
        queue.pop_front();
    }
}

/// Undoes the steps from the root down. Inner nodes were used in the order in which they were
/// made, so their depths pass through a queue too.
fn depths(root: Kind, steps: &[Step]) -> Profile {
    type Parents = VecDeque<(Option<u32>, usize)>;
    let mut profile = Profile::default();
    let mut place = |parents: &mut Parents, kind, depth, count| match (kind, depth) {
        (Kind::Inner, _) => parents.push_back((depth, count)),
        (Kind::Leaf, Some(depth)) => profile.add(depth, count),
        (Kind::Leaf, None) => {}
    };
    let mut parents = Parents::new();
    place(&mut parents, root, Some(0), 1);
    for step in steps.iter().rev() {
        match *step {
            Step::Drop(kind) => place(&mut parents, kind, None, 1),
            Step::Join(mut pairs, kinds) => {
                while pairs > 0 {
                    let (depth, count) = (parents[0].0, parents[0].1.min(pairs));
                    parents[0].1 -= count;
                    if parents[0].1 == 0 {
                        parents.pop_front();
                    }
                    pairs -= count;
                    for kind in kinds {
                        place(&mut parents, kind, depth.map(|d| d + 1), count);
                    }
                }
            }
        }
    }
    profile
}
