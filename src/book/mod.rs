//! A validated pairing of codewords with words. A stream uses one, a steered frame several.

pub(crate) mod canonical;
pub(crate) mod list;
pub(crate) mod steering;
pub(crate) mod trie;

use crate::book::canonical::{Codeword, Level};
use crate::book::list::{WordList, sort_prefix_free};
use crate::book::trie::Trie;
use crate::hash::Hash;
use crate::once::Once;
use crate::{CodebookDefect, Result, limits};

/// A full canonical prefix code, paired with prefix-free words of symbols below the alphabet size.
///
/// Every table of the kernels is built from a `Book`, and `new` is the only way to get one.
#[derive(Debug)]
pub(crate) struct Book {
    /// In the order of their codewords.
    words: WordList,
    levels: Vec<Level>,
    /// The indices of the words in lexicographic order.
    sorted: Vec<u32>,
    trie: Once<Trie>,
    shortest_word: usize,
    longest_word: usize,
}

impl Book {
    /// Validates `list`, which may be in any order. One word with an empty codeword is a book too.
    pub(crate) fn new(alphabet: usize, list: &WordList) -> Result<Self> {
        check_size(list)?;
        for (word, (bits, symbols)) in list.iter().enumerate() {
            limits::check("bits in a codeword", bits as usize, limits::CODEWORD_BITS)?;
            limits::check("symbols in a word", symbols.len(), limits::WORD_SYMBOLS)?;
            let largest = symbols.iter().copied().max();
            let symbol = usize::from(largest.ok_or(CodebookDefect::EmptyWord { word })?);
            if symbol >= alphabet {
                return Err(CodebookDefect::SymbolOutOfRange {
                    word,
                    symbol,
                    alphabet,
                }
                .into());
            }
        }
        let mut sorted = sort_prefix_free(list.len(), |word| list.symbols(word))
            .map_err(|(first, second)| CodebookDefect::WordsNotPrefixFree { first, second })?;
        let levels = canonical::levels(list.iter().map(|(bits, _)| bits))?;

        // A counting sort by length, which keeps the lexicographic order within each length.
        let mut next: Vec<u32> = levels.iter().map(|level| level.first_word).collect();
        let mut sources = vec![0; list.len()];
        for word in &mut sorted {
            let place = &mut next[list.bits(*word as usize) as usize];
            sources[*place as usize] = *word;
            *word = *place;
            *place += 1;
        }
        let mut words = WordList::with_capacity(list.len(), list.total_symbols());
        for source in sources {
            words.push(list.bits(source as usize), list.symbols(source as usize));
        }
        let lengths = list.iter().map(|(_, symbols)| symbols.len());
        Ok(Self {
            shortest_word: lengths.clone().min().unwrap_or(0),
            longest_word: lengths.max().unwrap_or(0),
            words,
            levels,
            sorted,
            trie: Once::new(),
        })
    }

    /// The words in the order of their codewords.
    pub(crate) fn words(&self) -> &WordList {
        &self.words
    }

    /// The code tree by depth; the last level holds the longest codewords.
    pub(crate) fn levels(&self) -> &[Level] {
        &self.levels
    }

    pub(crate) fn trie(&self) -> &Trie {
        self.trie
            .get_or_init(|| Trie::new(&self.words, &self.sorted))
    }

    #[inline]
    pub(crate) fn codeword(&self, word: usize) -> Codeword {
        let len = self.words.bits(word);
        let level = self.levels[len as usize];
        let from_end = level.nodes - (word as u32 - level.first_word);
        Codeword { len, from_end }
    }

    /// The bits in the longest codeword.
    pub(crate) fn max_len(&self) -> usize {
        self.levels.len() - 1
    }

    /// The symbols in the longest word.
    pub(crate) fn longest_word(&self) -> usize {
        self.longest_word
    }

    /// The number of symbols in a word, if all have the same.
    pub(crate) fn block(&self) -> Option<usize> {
        (self.shortest_word == self.longest_word).then_some(self.longest_word)
    }

    /// Each word's codeword length and symbols, with its probability on uniform data.
    pub(crate) fn weighted_words(&self) -> impl Iterator<Item = (f64, u32, &[u16])> {
        let words = self.words.iter();
        words.map(|(bits, symbols)| (libm::scalbn(1.0, -(bits as i32)), bits, symbols))
    }

    /// The mean bits and the mean symbols per word, on uniform data.
    pub(crate) fn mean_lengths(&self) -> (f64, f64) {
        self.weighted_words()
            .fold((0.0, 0.0), |sums, (p, bits, symbols)| {
                (
                    sums.0 + p * f64::from(bits),
                    sums.1 + p * symbols.len() as f64,
                )
            })
    }

    /// Adds to `counts` how often each symbol is expected to occur in `uses` words.
    pub(crate) fn count_symbols(&self, uses: f64, counts: &mut [f64]) {
        for (probability, _, symbols) in self.weighted_words() {
            for &symbol in symbols {
                counts[usize::from(symbol)] += uses * probability;
            }
        }
    }

    pub(crate) fn hash(&self, hash: &mut Hash) {
        hash.numbers([self.words.len()]);
        for (bits, symbols) in self.words.iter() {
            hash.numbers([bits as usize]);
            hash.symbols(symbols);
        }
    }

    /// The distinct sizes of the words, in ascending order of symbols, then bits.
    pub(crate) fn strides(&self) -> Vec<Stride> {
        let mut strides = std::collections::BTreeMap::new();
        for (probability, bits, symbols) in self.weighted_words() {
            *strides.entry((symbols.len(), bits as usize)).or_insert(0.0) += probability;
        }
        let stride = |((symbols, bits), probability)| Stride {
            symbols,
            bits,
            probability,
        };
        strides.into_iter().map(stride).collect()
    }
}

/// The words of a book that have the same numbers of symbols and of bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stride {
    pub(crate) symbols: usize,
    pub(crate) bits: usize,
    /// Their total probability on uniform data.
    pub(crate) probability: f64,
}

/// Refuses a list that has outgrown the limits.
pub(crate) fn check_size(list: &WordList) -> Result<()> {
    limits::check("words", list.len(), limits::WORDS)?;
    limits::check(
        "symbols in a codebook",
        list.total_symbols(),
        limits::CODEBOOK_SYMBOLS,
    )
}
