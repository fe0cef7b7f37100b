//! Gray labels.

use super::check::{check_bits, check_symbols};
use crate::symbol::check_width;
use crate::{Error, Result, Symbol, limits};

/// A label of bits for each symbol, such that neighbouring symbols differ in one bit.
///
/// ```
/// let labels = dyadix::modem::Labels::gray(8)?;
/// let mut bits = [0; 6];
/// labels.to_bits(&[3u8, 4], &mut bits)?;
/// assert_eq!(bits, [0, 1, 0, 1, 1, 0]);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Labels {
    alphabet: usize,
    /// The bits that are inverted in every label.
    inverted: u16,
}

impl Labels {
    /// The binary reflected Gray code: symbol i has the label i XOR ⌊i/2⌋.
    ///
    /// # Errors
    ///
    /// `alphabet` is below 2 or above [`limits::ALPHABET`].
    pub fn gray(alphabet: usize) -> Result<Self> {
        limits::check("symbols in the alphabet", alphabet, limits::ALPHABET)?;
        if alphabet < 2 {
            return Err(Error::value(
                "the number of symbols",
                alphabet as f64,
                "at least 2",
            ));
        }
        Ok(Self {
            alphabet,
            inverted: 0,
        })
    }

    /// The same labels in reverse order, for an alphabet that is a power of two. The second half
    /// of a reflected code is the first in reverse, but for the leading bit.
    pub(super) fn reversed(mut self) -> Self {
        self.inverted ^= 1 << (self.bits() - 1);
        self
    }

    /// The bits in a label: log₂ of the alphabet's size, rounded up.
    pub fn bits(&self) -> usize {
        self.alphabet.next_power_of_two().ilog2() as usize
    }

    pub(super) fn label(&self, symbol: usize) -> u16 {
        (symbol ^ (symbol >> 1)) as u16 ^ self.inverted
    }

    /// Writes the labels of `symbols` one after the other, a bit per byte.
    ///
    /// # Errors
    ///
    /// `bits` does not hold one label per symbol, or a symbol is outside the alphabet.
    pub fn to_bits<S: Symbol>(&self, symbols: &[S], bits: &mut [u8]) -> Result<()> {
        Error::expect_size(
            "places for label bits",
            symbols.len() * self.bits(),
            bits.len(),
        )?;
        check_symbols(symbols, self.alphabet)?;
        for (symbol, bits) in symbols.iter().zip(bits.chunks_exact_mut(self.bits())) {
            let label = self.label(symbol.index());
            for (place, bit) in bits.iter_mut().rev().enumerate() {
                *bit = (label >> place) as u8 & 1;
            }
        }
        Ok(())
    }

    /// Writes the symbols whose labels are `bits`, given a bit per byte.
    ///
    /// # Errors
    ///
    /// `bits` does not hold one label per symbol, `S` is too narrow, or a bit is not 0 or 1. In an
    /// alphabet that is no power of two, a label that no symbol has is [`Error::InvalidSymbol`].
    pub fn to_symbols<S: Symbol>(&self, bits: &[u8], symbols: &mut [S]) -> Result<()> {
        check_width::<S>(self.alphabet)?;
        Error::expect_size("label bits", symbols.len() * self.bits(), bits.len())?;
        check_bits(bits)?;
        for (symbol, bits) in symbols.iter_mut().zip(bits.chunks_exact(self.bits())) {
            let label = bits
                .iter()
                .fold(0, |label, &bit| label << 1 | u16::from(bit));
            // Each bit of the symbol is the parity of the label's bits down to it.
            let spread = |index: u16, shift: &u32| index ^ (index >> shift);
            let index = [1, 2, 4, 8].iter().fold(label ^ self.inverted, spread);
            *symbol = S::from_index(index.into());
        }
        check_symbols(symbols, self.alphabet)
    }
}
