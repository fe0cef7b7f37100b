//! The plain walks through a book: a bit at a time to a word, and a symbol at a time back.

use std::ops::Range;

use super::BitQueue;
use super::bits::WINDOW;
use crate::Symbol;
use crate::book::Book;
use crate::book::canonical::Codeword;
use crate::book::trie::{Branch, Trie};

/// The word whose codeword begins the bits `span` of `bytes`, if they hold all of it.
pub(crate) fn read_word(book: &Book, bytes: &[u8], mut span: Range<usize>) -> Option<usize> {
    let mut node = 0;
    for level in book.levels() {
        if node < level.leaves {
            return Some((level.first_word + node) as usize);
        }
        let position = span.next()?;
        let bit = bytes[position / 8] >> (7 - position % 8) & 1;
        node = 2 * (node - level.leaves) + u32::from(bit);
    }
    None
}

/// Writes a word to the start of `out`.
#[inline]
pub(crate) fn write_word<S: Symbol>(word: &[u16], out: &mut [S]) {
    for (slot, &symbol) in out[..word.len()].iter_mut().zip(word) {
        *slot = S::from_index(symbol.into());
    }
}

#[inline]
pub(crate) fn write_codeword(codeword: Codeword, out: &mut BitQueue) {
    let mut left = codeword.len as usize;
    // All but the last 32 bits of a codeword are ones.
    while left > WINDOW {
        let ones = (left - WINDOW).min(WINDOW);
        out.push(u64::MAX, ones);
        left -= ones;
    }
    out.push(codeword.value(), left);
}

/// A place on the way from symbols back to a word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Walk {
    pub(super) node: u32,
    /// The symbols of the unfinished word.
    pub(crate) depth: usize,
    /// Whether one of them had to be replaced.
    pub(super) damaged: bool,
    /// The length of the codeword that the latest symbol completed, or 0.
    pub(crate) completed: usize,
    /// The words so far in which a symbol was replaced.
    pub(crate) substitutions: u64,
}

/// How far a dematcher got through its input.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    pub(crate) consumed: usize,
    /// Whether it stopped because the next symbol continues no word.
    pub(crate) refused: bool,
}

impl Walk {
    pub(crate) const START: Self = Self {
        node: Trie::ROOT,
        depth: 0,
        damaged: false,
        completed: 0,
        substitutions: 0,
    };

    /// Follows `symbols` while `out` has room for any codeword. A symbol that continues no word is
    /// refused, or with `substitute` replaced by the nearest that does.
    pub(crate) fn follow<S: Symbol>(
        &mut self,
        book: &Book,
        symbols: &[S],
        substitute: bool,
        out: &mut BitQueue,
    ) -> Reach {
        let (trie, longest) = (book.trie(), book.max_len());
        for (consumed, &symbol) in symbols.iter().enumerate() {
            self.completed = 0;
            let (branch, exact) = trie.follow(self.node, symbol.into());
            let refused = !exact && !substitute;
            if refused || out.room() < longest {
                return Reach { consumed, refused };
            }
            self.substitutions += u64::from(!exact && !self.damaged);
            (self.node, self.depth, self.damaged) = match branch {
                Branch::Node(node) => (node, self.depth + 1, self.damaged || !exact),
                Branch::Word(word) => {
                    let codeword = book.codeword(word as usize);
                    write_codeword(codeword, out);
                    self.completed = codeword.len as usize;
                    (Trie::ROOT, 0, false)
                }
            };
        }
        Reach {
            consumed: symbols.len(),
            refused: false,
        }
    }

    /// Counts the unfinished word as substituted, and forgets it.
    pub(crate) fn abandon(&mut self) {
        let substitutions = self.substitutions + u64::from(!self.damaged);
        *self = Self {
            substitutions,
            ..Self::START
        };
    }
}
