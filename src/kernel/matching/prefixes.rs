//! What the first bits of a codeword tell about it.

use std::ops::RangeInclusive;

use crate::family::prefix::book::Book;
use crate::kernel::bits::WINDOW;
use crate::kernel::reference;

/// The bits that index a table.
pub(super) const INDEX_BITS: usize = 12;
pub(super) const INDICES: usize = 1 << INDEX_BITS;

/// The longest codeword that is found by its rank: two fit a window.
pub(super) const RANKED_BITS: usize = WINDOW / 2;

/// Canonical codewords of one length are consecutive numbers, and so are their words. So a prefix
/// that settles the length leads to the word by one addition, and all but a few prefixes do.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Prefix {
    /// The length of every codeword with this prefix; 0 if they differ, or are too long.
    pub(super) len: u32,
    /// A word's index minus its codeword, modulo 2³².
    pub(super) offset: u32,
}

impl Prefix {
    pub(super) fn table(book: &Book) -> Box<[Self; INDICES]> {
        let mut table = Box::new([Self::default(); INDICES]);
        for (index, prefix) in table.iter_mut().enumerate() {
            let word =
                |window: u64| reference::read_word(book, &window.to_be_bytes(), 0..RANKED_BITS);
            let (lowest, highest) = windows(index).into_inner();
            if let (Some(first), Some(last)) = (word(lowest), word(highest))
                && book.words().bits(first) == book.words().bits(last)
            {
                let codeword = book.codeword(first);
                let offset = (first as u32).wrapping_sub(codeword.value() as u32);
                *prefix = Self {
                    len: codeword.len,
                    offset,
                };
            }
        }
        table
    }

    /// The word that `window` begins with; just the offset if the length is 0.
    #[inline(always)]
    pub(super) fn word(self, window: u64) -> usize {
        ((window >> 32 << self.len >> 32) as u32).wrapping_add(self.offset) as usize
    }
}

/// The index that a window begins with.
#[inline(always)]
pub(super) fn index(window: u64) -> usize {
    (window >> (64 - INDEX_BITS)) as usize
}

/// The windows that begin with `index`.
pub(super) fn windows(index: usize) -> RangeInclusive<u64> {
    let lowest = (index as u64) << (64 - INDEX_BITS);
    lowest..=lowest | u64::MAX >> INDEX_BITS
}
