//! Tuned words for the fast kernel, where each word that is written has a price.
//!
//! Matching takes time by the word. A small price on each makes words a third longer, for a few per
//! cent more divergence. The kernel's words are so short that every prefix can be visited.

use crate::Result;
use crate::bisection::bisect;
use crate::book::list::WordList;
use crate::family::prefix::design::limit;
use crate::family::prefix::design::ranking::{Ranking, share, snap};

/// The most blocks of full length for which the search is quick.
pub(super) const MAX_BLOCKS: usize = 1 << 12;

/// Prefixes with the same symbol counts would all stop at the same level, and the Kraft sum would
/// jump past 1. Their costs are spread over this many bits to let them go one by one.
const TIE_SPREAD: f64 = 0.01;

/// The search for one book.
pub(super) struct Search {
    /// Each usable symbol and its cost.
    symbols: Vec<(u16, f64)>,
    depth: usize,
    max_len: u32,
    /// In bits of divergence.
    word_price: f64,
}

/// A run of symbols, as the digits of a number.
#[derive(Clone, Copy, Default)]
struct Prefix {
    number: usize,
    length: usize,
    cost: f64,
}

/// The Lagrange multipliers: what is taken off a word's cost for each symbol, and what is added to
/// it so that the code comes out full.
#[derive(Clone, Copy)]
struct Terms {
    rebate: f64,
    level: f64,
}

impl Search {
    /// For words of at most `depth` symbols. The weights 2^−`costs` must sum to 1.
    pub fn new(costs: &[f64], depth: usize, max_len: u32, word_price: f64) -> Self {
        let mut symbols: Vec<_> = (0..=u16::MAX)
            .zip(costs.iter().copied().map(snap))
            .collect();
        symbols.retain(|(_, cost)| cost.is_finite());
        Self {
            symbols,
            depth,
            max_len,
            word_price,
        }
    }

    /// The best book found, which may be a single word of no bits.
    pub fn words(&self) -> Result<WordList> {
        // The loss per symbol is a ratio, which is least when the rebate equals it.
        let mut best = self.code(self.word_price / self.depth as f64)?;
        for _ in 0..2 {
            match self.code(best.0)? {
                better if better.0 < best.0 => best = better,
                _ => break,
            }
        }
        let mut list = WordList::default();
        for (bits, word) in best.1 {
            let mut symbols = vec![0; word.length];
            let mut number = word.number;
            for symbol in symbols.iter_mut().rev() {
                *symbol = self.symbols[number % self.symbols.len()].0;
                number /= self.symbols.len();
            }
            list.push(bits, &symbols);
        }
        Ok(list)
    }

    /// The words that fill a code under this rebate, each with its codeword length, and their loss
    /// per symbol: divergence and price together.
    fn code(&self, rebate: f64) -> Result<(f64, Vec<(u32, Prefix)>)> {
        let rebate = snap(rebate);
        let mut words = Vec::new();
        let mut kraft_at = |level| {
            words.clear();
            self.grow(Prefix::default(), Terms { rebate, level }, &mut words)
                .1
        };
        let [low, _] = bisect([-4.0, 4.0], 13, |level| kraft_at(level) >= 1.0);
        kraft_at(low);

        let excess = |word: &Prefix| word.cost - rebate * word.length as f64;
        words.sort_by(|a, b| excess(a).total_cmp(&excess(b)));
        let ranking = Ranking::new(words.iter().map(excess), usize::MAX);
        let profile = limit::geometric(&ranking, Some(self.max_len))?;
        let code: Vec<_> = profile.lengths().zip(words).collect();
        let (mut loss, mut length) = (self.word_price - profile.entropy(), 0.0);
        for &(bits, word) in &code {
            loss += share(bits) * word.cost;
            length += share(bits) * word.length as f64;
        }
        Ok((loss / length, code))
    }

    /// Appends the best words that begin with `prefix`, and returns their value and Kraft sum. A
    /// word of excess x and l bits has the value 2⁻ˡ(x − l), and less is better. One that is better
    /// dropped counts as nothing, and is left for GHC to decide on.
    fn grow(&self, prefix: Prefix, terms: Terms, words: &mut Vec<Prefix>) -> (f64, f64) {
        let spread = TIE_SPREAD * (prefix.number * 157 % 256) as f64 / 256.0;
        let excess = prefix.cost - terms.rebate * prefix.length as f64 + terms.level + spread;
        let bits = ((excess + 2.0) as u32).clamp(1, self.max_len);
        let kraft = 1.0 / (1u64 << bits) as f64;
        let kept = match kraft * (excess - f64::from(bits)) {
            value @ ..0.0 => (value, kraft),
            _ => (0.0, 0.0),
        };
        let is_root = prefix.length == 0;
        if is_root || (prefix.length < self.depth && kept.1 > 0.0) {
            let before = words.len();
            let mut extended = (0.0, 0.0);
            for (digit, &(_, cost)) in self.symbols.iter().enumerate() {
                let longer = Prefix {
                    number: prefix.number * self.symbols.len() + digit,
                    length: prefix.length + 1,
                    cost: prefix.cost + cost,
                };
                let (value, kraft) = self.grow(longer, terms, words);
                extended = (extended.0 + value, extended.1 + kraft);
            }
            if is_root || extended.0 < kept.0 {
                return extended;
            }
            words.truncate(before);
        }
        words.push(prefix);
        kept
    }
}
