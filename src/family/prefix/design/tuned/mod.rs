//! Tuned words: a variable-to-variable code whose words stop where their probability is nearly a
//! power of two.
//!
//! With a price on probability and a price on each word, the best set of words solves an optimal
//! stopping problem over symbol counts. The search bisects the first price for a Kraft sum of 1
//! and the second for the number of words, and judges each set that it meets by the code that GHC
//! makes of it.

mod candidate;
mod states;

use self::candidate::{Candidate, Tree};
use self::states::{Choice, Prices, Reach, States};
use super::block::{self, BlockCode, Blocks};
use super::draft::Draft;
use super::limit;
use super::ranking::snap;
use crate::bisection::{bisect, try_bisect};
use crate::book::list::WordList;
use crate::{Result, limits};

/// The bounds on a tuned code, and on the search for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    pub max_words: usize,
    pub max_len: u32,
    /// Symbols in a word.
    pub max_depth: usize,
    /// Search less, for callers that design many codes.
    pub quick: bool,
}

impl Tuning {
    /// Bounds that only `max_words` and `max_len` narrow.
    pub fn new(max_words: usize, max_len: u32) -> Self {
        Self {
            max_words,
            max_len,
            max_depth: limits::WORD_SYMBOLS.min(limits::CODEBOOK_SYMBOLS / max_words),
            quick: false,
        }
    }

    /// The block codes within these bounds, for an alphabet of `symbols`.
    pub fn blocks(self, symbols: usize) -> impl Iterator<Item = Blocks> {
        let longest = block::longest_within(symbols, limits::WORDS).min(self.max_depth);
        (1..=longest).map(move |block| Blocks {
            max_words: self.max_words,
            ..Blocks::new(block, Some(self.max_len))
        })
    }
}

/// At most `max_words` words of at most `max_depth` symbols that cost `u` each, with codewords of
/// at most `max_len` bits. The result may be a single word of no bits.
pub(crate) fn words(
    u: &[f64],
    max_words: usize,
    max_len: u32,
    max_depth: usize,
) -> Result<WordList> {
    let tuning = Tuning {
        max_words,
        max_len,
        max_depth,
        quick: true,
    };
    Ok(draft(u, tuning)?.into_words())
}

/// The best code found, which is no worse than any block code within the same bounds.
pub(super) fn draft(u: &[f64], mut tuning: Tuning) -> Result<Draft> {
    tuning.max_words = tuning.max_words.min(limit::capacity(Some(tuning.max_len)));
    let u = normalised(u);
    let mut best = Draft::of_blocks(BlockCode::new(&u, Blocks::new(1, Some(0)), false)?);
    for kind in tuning.blocks(block::usable(&u)) {
        let draft = Draft::of_blocks(BlockCode::new(&u, kind, false)?);
        if draft.divergence(&u) < best.divergence(&u) - NEGLIGIBLE {
            best = draft;
        }
    }
    let mut symbols: Vec<_> = (0..=u16::MAX).zip(u.iter().copied().map(snap)).collect();
    symbols.retain(|(_, cost)| cost.is_finite());
    symbols.sort_by(|a, b| a.1.total_cmp(&b.1));

    let mut search = Search {
        tuning,
        divergence: best.divergence(&u),
        best: None,
    };
    for _ in 0..if tuning.quick { 2 } else { 4 } {
        let before = search.divergence;
        if before < NEGLIGIBLE || tuning.max_words < 2 {
            break;
        }
        // A rebate as large as the cheapest symbol's cost would make words endless.
        search.run(&symbols, snap(before.min(0.9 * symbols[0].1)))?;
        if search.divergence > 0.99 * before {
            break;
        }
    }
    Ok(match search.best {
        Some(candidate) => Draft::of_words(u.len(), candidate.words()),
        None => best,
    })
}

/// A gain in divergence that rounding could account for.
const NEGLIGIBLE: f64 = 1e-10;

/// Shifts the costs so that their weights sum to 1.
fn normalised(u: &[f64]) -> Vec<f64> {
    let least = u.iter().copied().fold(f64::INFINITY, f64::min);
    let offset = libm::log2(u.iter().map(|cost| libm::exp2(least - cost)).sum());
    u.iter().map(|cost| cost - least + offset).collect()
}

struct Search {
    tuning: Tuning,
    /// The divergence to beat.
    divergence: f64,
    best: Option<Candidate>,
}

impl Search {
    /// Tries the prices of a word that lead to about the right number of words.
    fn run(&mut self, symbols: &[(u16, f64)], rebate: f64) -> Result<()> {
        let Tuning {
            max_words, quick, ..
        } = self.tuning;
        let reach = Reach {
            rebate,
            horizon: f64::from(self.longest()) + 2.0,
            max_depth: self.tuning.max_depth,
            edges: if quick { 10_000 } else { 60_000 },
        };
        let states = States::new(symbols, reach);
        let price = |exponent| libm::exp2(exponent) / max_words as f64;
        if self.try_price(&states, rebate, 0.0)? <= max_words as f64 {
            return Ok(());
        }
        try_bisect([-16.0, 2.0], if quick { 7 } else { 10 }, |exponent| {
            Ok(self.try_price(&states, rebate, price(exponent))? > max_words as f64)
        })
        .map(drop)
    }

    /// The longest codeword worth planning for: rarer words do not earn their place.
    fn longest(&self) -> u32 {
        self.tuning.max_len.min(self.tuning.max_words.ilog2() + 7)
    }

    /// Finds the words that fill the code at this price of a word, and returns their number.
    fn try_price(&mut self, states: &States, rebate: f64, word: f64) -> Result<f64> {
        let solve = |probability| states.solve(Prices { probability, word }, self.longest());
        let ends = [-10.0, 2.0];
        let [mut over, mut under] = ends.map(solve);
        bisect(ends, 14, |middle| {
            let choices = solve(middle);
            let is_over = choices[0].kraft >= 1.0;
            *(if is_over { &mut over } else { &mut under }) = choices;
            is_over
        });
        let words = words_at_full(under[0], over[0]);
        if words <= 2.0 * self.tuning.max_words as f64 {
            let tree = Tree::blend(states, &under, &over);
            if let Some(candidate) = Candidate::new(tree, rebate, self.tuning)?
                && candidate.divergence < self.divergence - NEGLIGIBLE
            {
                self.divergence = candidate.divergence;
                self.best = Some(candidate);
            }
        }
        Ok(words)
    }
}

/// The number of words in the blend of two solutions that has a Kraft sum of 1.
fn words_at_full(under: Choice, over: Choice) -> f64 {
    if over.kraft <= 1.0 || under.kraft >= 1.0 {
        return over.words;
    }
    let part = (1.0 - under.kraft) / (over.kraft - under.kraft);
    under.words + part * (over.words - under.words)
}
