//! Block codes: every word has the same number of symbols.

use serde::{Deserialize, Serialize};

use super::ranking::{Dealer, Profile, Ranking, share, snap};
use super::{baselines, limit};
use crate::book::list::WordList;
use crate::{Error, Result, limits};

/// How the words of a block code get their codeword lengths.
///
/// ```
/// use dyadix::design::Method;
///
/// let designer = dyadix::Designer::new(dyadix::Pmf::new([0.328, 0.32, 0.22, 0.11, 0.022])?);
/// let ghc = designer.design()?.report;
/// let huffman = designer.method(Method::Huffman).design()?.report;
/// assert!(ghc.divergence < huffman.divergence);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Geometric Huffman Coding, which is optimal. On a noiseless channel it is iterated (LEC) for
    /// the most entropy per unit weight.
    #[default]
    Ghc,
    /// A baseline: Huffman's source code for the target, which minimises the reverse divergence.
    Huffman,
    /// A baseline: greedy channel coding, which gives the likeliest words ⌊−log₂ q⌋ bits until the
    /// code is full.
    Gcc,
}

/// The number of symbols that a code may use.
pub(crate) fn usable(u: &[f64]) -> usize {
    u.iter().filter(|cost| cost.is_finite()).count()
}

/// The number of blocks, unless it is above the limit.
pub(crate) fn count(symbols: usize, block: usize) -> Result<usize> {
    let requested = libm::pow(symbols as f64, block as f64).round();
    if requested > limits::WORDS as f64 {
        return Err(Error::TooLarge {
            name: "blocks",
            requested,
            limit: limits::WORDS,
        });
    }
    Ok(requested as usize)
}

/// The longest block length with at most `blocks` blocks, or 0 if there is none.
pub(crate) fn longest_within(symbols: usize, blocks: usize) -> usize {
    blocks.ilog(symbols.max(2)) as usize
}

/// A kind of block code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blocks {
    pub block: usize,
    pub max_len: Option<u32>,
    pub max_words: usize,
    pub method: Method,
}

impl Blocks {
    pub fn new(block: usize, max_len: Option<u32>) -> Self {
        Self {
            block,
            max_len,
            max_words: usize::MAX,
            method: Method::Ghc,
        }
    }
}

/// A block code whose words have not been written out.
#[derive(Clone, Debug)]
pub(crate) struct BlockCode {
    /// Each usable symbol with its cost above the cheapest.
    symbols: Vec<(u16, f64)>,
    alphabet: usize,
    block: usize,
    profile: Profile,
    dealer: Dealer,
}

impl BlockCode {
    /// The best code of its kind for symbols that cost `u`, of which one at least is finite. With
    /// `force_data`, GHC keeps two words even where one has less divergence.
    pub fn new(u: &[f64], kind: Blocks, force_data: bool) -> Result<Self> {
        limits::check("symbols in a word", kind.block, limits::WORD_SYMBOLS)?;
        count(usable(u), kind.block)?;
        let least = u.iter().copied().fold(f64::INFINITY, f64::min);
        let mut symbols: Vec<_> = (0..=u16::MAX)
            .zip(u.iter().map(|cost| snap(cost - least)))
            .collect();
        symbols.retain(|(_, cost)| cost.is_finite());

        let keep = limit::capacity(kind.max_len).min(kind.max_words);
        let single = Ranking::new(symbols.iter().map(|symbol| symbol.1), keep);
        let mut ranking = single.clone();
        for _ in 1..kind.block {
            ranking = ranking.followed_by(&single, keep);
        }
        let profile = match kind.method {
            Method::Ghc if force_data => limit::geometric_with_data(&ranking, kind.max_len)?,
            Method::Ghc => limit::geometric(&ranking, kind.max_len)?,
            Method::Huffman => baselines::huffman(&ranking),
            Method::Gcc => baselines::greedy(&ranking, kind.block as f64 * least),
        };
        Ok(Self {
            symbols,
            alphabet: u.len(),
            block: kind.block,
            dealer: Dealer::new(&ranking, &profile),
            profile,
        })
    }

    /// Bits per symbol.
    pub fn rate(&self) -> f64 {
        self.profile.entropy() / self.block as f64
    }

    /// The long-run frequency of each symbol.
    pub fn frequencies(&self) -> Vec<f64> {
        self.walk(|_, _| {})
    }

    /// The words in lexicographic order.
    pub fn words(&self) -> WordList {
        let mut list = WordList::default();
        self.walk(|bits, symbols| list.push(bits, symbols));
        list
    }

    fn walk(&self, mut visit: impl FnMut(u32, &[u16])) -> Vec<f64> {
        let mut frequencies = vec![0.0; self.alphabet];
        if let [(symbol, _)] = self.symbols[..] {
            // Only here can a block be too long to recurse over.
            visit(0, &vec![symbol; self.block]);
            frequencies[usize::from(symbol)] = 1.0;
            return frequencies;
        }
        let mut walk = Walk {
            symbols: &self.symbols,
            shares: (0..=self.profile.longest()).map(share).collect(),
            dealer: self.dealer.clone(),
            word: vec![0; self.block],
            counts: frequencies,
            visit,
        };
        walk.below(0, 0.0);
        walk.counts.iter().map(|c| c / self.block as f64).collect()
    }
}

/// A pass over the blocks that are kept.
struct Walk<'a, F> {
    symbols: &'a [(u16, f64)],
    shares: Vec<f64>,
    dealer: Dealer,
    word: Vec<u16>,
    /// How often a block holds each symbol, on average.
    counts: Vec<f64>,
    visit: F,
}

impl<F: FnMut(u32, &[u16])> Walk<'_, F> {
    /// Visits the blocks that begin with the first `depth` symbols of the word, and returns their
    /// probability.
    fn below(&mut self, depth: usize, prefix_cost: f64) -> f64 {
        let mut total = 0.0;
        for &(symbol, cost) in self.symbols {
            let cost = prefix_cost + cost;
            if !self.dealer.admits(cost) {
                continue;
            }
            self.word[depth] = symbol;
            let probability = if depth + 1 < self.word.len() {
                self.below(depth + 1, cost)
            } else if let Some(bits) = self.dealer.deal(cost) {
                (self.visit)(bits, &self.word);
                self.shares[bits as usize]
            } else {
                0.0
            };
            self.counts[usize::from(symbol)] += probability;
            total += probability;
        }
        total
    }
}
