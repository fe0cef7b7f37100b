//! Canonical codewords of any length, from the number of codewords of each length.

use std::fmt;

use crate::CodebookDefect;

/// One depth of the code tree. Its nodes are the last `nodes` bit strings of that length, and the
/// first `leaves` of them are codewords.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Level {
    pub(crate) nodes: u32,
    pub(crate) leaves: u32,
    /// The number of shorter codewords.
    pub(crate) first_word: u32,
}

/// The levels of the full code tree that has these codeword lengths, from the root down.
pub(crate) fn levels(
    lengths: impl ExactSizeIterator<Item = u32>,
) -> Result<Vec<Level>, CodebookDefect> {
    let words = lengths.len() as u32;
    let mut levels = vec![Level::default()];
    for length in lengths.map(|length| length as usize) {
        if levels.len() <= length {
            levels.resize(length + 1, Level::default());
        }
        levels[length].leaves += 1;
    }
    let (mut nodes, mut placed) = (1, 0);
    for level in &mut levels {
        if level.leaves > nodes {
            return Err(CodebookDefect::Overfull);
        }
        // Every node needs a word below it. This also keeps `nodes` small at any depth.
        if nodes > words - placed {
            return Err(CodebookDefect::NotFull);
        }
        (level.nodes, level.first_word) = (nodes, placed);
        nodes = 2 * (nodes - level.leaves);
        placed += level.leaves;
    }
    Ok(levels)
}

/// A codeword. No level has 2³² nodes, so all but the last 32 bits of a codeword are ones, and two
/// small integers describe it however long it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Codeword {
    pub(crate) len: u32,
    /// 2^`len` minus the codeword read as a number.
    pub(crate) from_end: u32,
}

impl Codeword {
    /// The codeword as a number, if it has at most 64 bits; else its last 64 bits.
    #[inline]
    pub(crate) fn value(self) -> u64 {
        let mask = u64::MAX
            .checked_shl(self.len)
            .map_or(u64::MAX, |high| !high);
        u64::from(self.from_end).wrapping_neg() & mask
    }

    pub(crate) fn bits(self) -> impl ExactSizeIterator<Item = bool> {
        let value = self.value();
        (0..self.len)
            .rev()
            .map(move |place| place >= 64 || value >> place & 1 == 1)
    }
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let last = self.len.min(64) as usize;
        f.write_str(&"1".repeat(self.len as usize - last))?;
        f.write_str(&format!("{:064b}", self.value())[64 - last..])
    }
}
