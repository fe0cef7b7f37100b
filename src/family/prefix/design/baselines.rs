//! The two designs that the paper compares GHC with.

use super::ranking::{Profile, Ranking};
use super::tree;

/// Huffman's lengths: weights add, and nothing is dropped.
pub(super) fn huffman(ranking: &Ranking) -> Profile {
    tree::grow(ranking, |a, b| {
        Some(a - libm::log2(1.0 + libm::exp2(a - b)))
    })
}

/// Greedy channel coding: the likeliest words get ⌊−log₂ q⌋ bits until the code is full. A word's
/// −log₂ q is its cost plus `offset`.
pub(super) fn greedy(ranking: &Ranking, offset: f64) -> Profile {
    // Rounding must not cost a power of two one of its bits.
    const SLACK: f64 = 1e-9;
    let mut profile = Profile::default();
    let (mut bits, mut free, mut words_left) = (0, 1, ranking.words());
    for run in ranking.runs() {
        // Nor may it leave more free codewords than there are words to take them.
        while f64::from(bits + 1) <= run.cost + offset + SLACK && 2 * free <= words_left {
            (bits, free) = (bits + 1, 2 * free);
        }
        let count = run.count.min(free);
        profile.add(bits, count);
        (free, words_left) = (free - count, words_left - count);
        if free == 0 {
            break;
        }
    }
    profile
}
