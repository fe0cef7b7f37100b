//! Radix frames: the K bits as one number, written in N digits.
//!
//! Words lose a fraction of a bit each when the alphabet is no power of two, so steering cannot
//! fill such a frame to the brim. A radix frame can.

use super::FrameSize;
use super::list::sort_prefix_free;
use crate::{CodebookDefect, Error, Result};

/// The symbols that stand for the digits 0, 1, … of a frame, most significant digit first.
#[derive(Debug)]
pub(crate) struct Radix {
    size: FrameSize,
    digits: Vec<u16>,
}

impl Radix {
    pub(crate) fn new(alphabet: usize, size: FrameSize, digits: Vec<u16>) -> Result<Self> {
        if digits.len() < 2 {
            return Err(CodebookDefect::TooFewWords.into());
        }
        if let Some(word) = digits
            .iter()
            .position(|&digit| usize::from(digit) >= alphabet)
        {
            let symbol = digits[word].into();
            return Err(CodebookDefect::SymbolOutOfRange {
                word,
                symbol,
                alphabet,
            }
            .into());
        }
        sort_prefix_free(digits.len(), |digit| &digits[digit..=digit])
            .map_err(|(first, second)| CodebookDefect::WordsNotPrefixFree { first, second })?;
        let max_bits = Self::max_bits(digits.len(), size.symbols);
        if size.bits > max_bits {
            let FrameSize { bits, symbols } = size;
            return Err(Error::FrameOverfull {
                bits,
                symbols,
                max_bits,
            });
        }
        Ok(Self { size, digits })
    }

    /// ⌊`symbols` · log₂ `base`⌋, the most bits that any frame on `base` symbols carries.
    pub(crate) fn max_bits(base: usize, symbols: usize) -> usize {
        if base.is_power_of_two() {
            return symbols * base.ilog2() as usize;
        }
        // The leading 111 bits of the power; those cut off are far too small to change its length.
        let (mut leading, mut shifted) = (1u128, 0);
        for _ in 0..symbols {
            leading *= base as u128;
            let excess = 17u32.saturating_sub(leading.leading_zeros());
            leading >>= excess;
            shifted += excess as usize;
        }
        shifted + leading.checked_ilog2().unwrap_or(0) as usize
    }

    pub(crate) fn size(&self) -> FrameSize {
        self.size
    }

    pub(crate) fn digits(&self) -> &[u16] {
        &self.digits
    }

    /// Adds to `counts` how often each symbol is expected to occur in a frame.
    pub(super) fn count_symbols(&self, counts: &mut [f64]) {
        let base = self.digits.len() as f64;
        let mut even_places = 0.0;
        for place in 0..self.size.symbols {
            // The frame's number is uniform below 2^K, which is `span` units of this place.
            let span = libm::exp2(self.size.bits as f64 - place as f64 * libm::log2(base));
            if span > 1e15 * base {
                even_places += 1.0;
            } else if span <= 1.0 {
                counts[usize::from(self.digits[0])] += 1.0;
            } else {
                let cycles = (span / base).floor();
                for (digit, &symbol) in self.digits.iter().enumerate() {
                    let in_last_cycle = (span - cycles * base - digit as f64).clamp(0.0, 1.0);
                    counts[usize::from(symbol)] += (cycles + in_last_cycle) / span;
                }
            }
        }
        for &symbol in &self.digits {
            counts[usize::from(symbol)] += even_places / base;
        }
    }
}
