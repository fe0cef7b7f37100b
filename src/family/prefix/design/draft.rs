//! Codes under comparison, of which only the winner becomes a codebook.

use super::block::BlockCode;
use super::ranking::share;
use crate::book::list::WordList;
use crate::family::cost;

pub(super) type Draft = cost::Draft<Words>;

pub(super) enum Words {
    /// Not yet written out.
    Blocks(BlockCode),
    Listed(WordList),
}

impl Draft {
    pub(super) fn of_blocks(code: BlockCode) -> Self {
        Self {
            frequencies: code.frequencies(),
            rate: code.rate(),
            code: Words::Blocks(code),
        }
    }

    pub(super) fn of_words(alphabet: usize, words: WordList) -> Self {
        let (mut counts, mut mean_bits) = (vec![0.0; alphabet], 0.0);
        for (bits, symbols) in words.iter() {
            let probability = share(bits);
            mean_bits += probability * f64::from(bits);
            for &symbol in symbols {
                counts[usize::from(symbol)] += probability;
            }
        }
        let mean_symbols: f64 = counts.iter().sum();
        Self {
            frequencies: counts.iter().map(|count| count / mean_symbols).collect(),
            rate: mean_bits / mean_symbols,
            code: Words::Listed(words),
        }
    }

    pub(super) fn into_words(self) -> WordList {
        match self.code {
            Words::Blocks(code) => code.words(),
            Words::Listed(words) => words,
        }
    }
}
