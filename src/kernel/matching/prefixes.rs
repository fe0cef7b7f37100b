//! What the first bits of a codeword tell about it.

use std::ops::RangeInclusive;

use super::entry::Entry;
use crate::book::Book;
use crate::kernel::bits::WINDOW;
use crate::kernel::reference;

/// The bits that index a table.
pub(super) const INDEX_BITS: usize = 12;
pub(super) const INDICES: usize = 1 << INDEX_BITS;

/// Canonical codewords of one length are consecutive numbers, and so are their words. So a prefix
/// that settles the length leads to the word by one addition, and all but a few prefixes do.
///
/// The content of each entry is the word's number minus its codeword, modulo 2²⁴.
pub(super) fn table(book: &Book) -> Box<[Entry; INDICES]> {
    let mut table = Box::new([Entry::STALL; INDICES]);
    for (index, prefix) in table.iter_mut().enumerate() {
        let word = |window: u64| reference::read_word(book, &window.to_be_bytes(), 0..WINDOW);
        let (lowest, highest) = windows(index).into_inner();
        if let (Some(first), Some(last)) = (word(lowest), word(highest))
            && book.words().bits(first) == book.words().bits(last)
        {
            let codeword = book.codeword(first);
            let offset = (first as u32).wrapping_sub(codeword.value() as u32);
            *prefix = Entry::new(codeword.len as usize, offset);
        }
    }
    table
}

/// The length and the number of the word that `window` begins with, unless `prefix` stalls.
#[inline(always)]
pub(super) fn ranked(prefix: Entry, window: u64) -> Entry {
    let codeword = window.wrapping_shr(prefix.0.wrapping_neg()) as u32;
    Entry(prefix.0.wrapping_add(codeword << 8))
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
