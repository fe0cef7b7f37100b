//! What a look-up yields.

use bytemuck::{Pod, Zeroable};

/// Some whole words. The lowest six bits hold the length of their codewords, so that a shift can
/// take the entry as its count. The top 24 say what the words are, as the table's shape lays down.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub(super) struct Entry(pub(super) u32);

// SAFETY: an entry is a `u32`.
unsafe impl Zeroable for Entry {}
// SAFETY: as above.
unsafe impl Pod for Entry {}

impl Entry {
    /// In a table, where a look-up cannot serve. Its length empties any window.
    pub(super) const STALL: Self = Self(63);

    /// Marks an entry that holds only the number of a word, which must be read from the book.
    const ESCAPE: u32 = 1 << 7;

    pub(super) fn new(len: usize, content: u32) -> Self {
        Self(content << 8 | len as u32)
    }

    pub(super) fn escape(word: usize) -> Self {
        const { assert!(crate::limits::WORDS <= 1 << 24) };
        Self((word as u32) << 8 | Self::ESCAPE)
    }

    /// The bits that it takes, or 0 for an escape.
    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.0 as usize % 64
    }

    #[inline(always)]
    pub(super) fn content(self) -> usize {
        self.0 as usize >> 8
    }

    #[inline(always)]
    pub(super) fn stalls(self) -> bool {
        self.len() == Self::STALL.len()
    }

    #[inline(always)]
    pub(super) fn any_escape<const N: usize>(entries: &[Self; N]) -> bool {
        let flags = entries
            .iter()
            .fold(0, |flags, entry| flags | entry.0 & Self::ESCAPE);
        flags != 0
    }

    #[inline(always)]
    pub(super) fn is_escape(self) -> bool {
        self.0 & Self::ESCAPE != 0
    }
}
