//! The bits of each symbol: Gray labels, those of 5G NR, or any table.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::check::{check_bits, check_symbols};
use crate::symbol::check_width;
use crate::{Error, Result, Symbol, limits};

/// A rule that labels the points of a constellation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LabelKind {
    /// [`Labels::gray`].
    #[default]
    Gray,
    /// [`Labels::nr`].
    Nr,
}

impl FromStr for LabelKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "gray" => Ok(Self::Gray),
            "nr" => Ok(Self::Nr),
            _ => Err(Error::Incompatible {
                reason: "labels must be gray or nr",
            }),
        }
    }
}

/// A label of bits for each symbol.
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
    /// Whether the bits of each two symbols alternate.
    alternates: bool,
    /// The labels, unless they follow from the Gray code. An array keeps the type `Copy`.
    table: Option<[u16; limits::POINTS]>,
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
            alternates: false,
            table: None,
        })
    }

    /// The labels `table[i]` for symbol i, each read as a binary number with its first bit highest.
    ///
    /// # Errors
    ///
    /// There are fewer than two or more than [`limits::POINTS`], two are equal, or one has more
    /// bits than it takes to number them all.
    pub fn from_table(table: &[u16]) -> Result<Self> {
        limits::check("labels", table.len(), limits::POINTS)?;
        let (gray, mut padded) = (Self::gray(table.len())?, [0; limits::POINTS]);
        for (index, &label) in table.iter().enumerate() {
            let fault = match table[..index].iter().position(|&other| other == label) {
                Some(first) => format!("as is the one at index {first}"),
                None if label >> gray.bits() > 0 => {
                    format!("but must be from 0 to {}", (1 << gray.bits()) - 1)
                }
                None => continue,
            };
            return Err(Error::options(format!(
                "the label at index {index} is {label}, {fault}"
            )));
        }
        padded[..table.len()].copy_from_slice(table);
        let table = (gray.table() != table).then_some(padded);
        Ok(Self { table, ..gray })
    }

    /// The labels that a column of a file holds, in decimal or in binary digits. Three or more
    /// decimal labels that are valid cannot all look binary.
    pub(super) fn from_numbers(numbers: &[f64]) -> Result<Self> {
        let read = |radix| {
            let label = |(index, &number): (usize, &f64)| {
                let refuse =
                    |_| Error::entry("the label", index, number, "a whole number below 1024");
                u16::from_str_radix(&number.to_string(), radix).map_err(refuse)
            };
            numbers
                .iter()
                .enumerate()
                .map(label)
                .collect::<Result<Vec<_>>>()
        };
        Self::from_table(&read(2).or_else(|_| read(10))?)
    }

    /// The labels of pairs of symbols, numbered with the `second` changing fastest.
    pub(crate) fn by(self, second: Self) -> Result<Self> {
        let join = |a: usize, b: usize| match self.alternates {
            true => (0..self.bits()).fold(0, |label, bit| {
                label
                    | (self.label(a) >> bit & 1) << (2 * bit + 1)
                    | (second.label(b) >> bit & 1) << (2 * bit)
            }),
            false => self.label(a) << second.bits() | second.label(b),
        };
        let pairs = 0..self.alphabet * second.alphabet;
        Self::from_table(&Vec::from_iter(
            pairs.map(|i| join(i / second.alphabet, i % second.alphabet)),
        ))
    }

    /// The labels of 3GPP TS 38.211, section 5.1, for QAM with `alphabet` points on each axis: 2
    /// for QPSK, up to 32 for 1024-QAM. Each is the complement of the Gray label. Symbols come in
    /// pairs, the real part first, and the bits of a pair alternate.
    ///
    /// ```
    /// // In 16-QAM, the label 0110 is the point (3 − j)/√10.
    /// let mut symbols = [0u8; 2];
    /// dyadix::modem::Labels::nr(4)?.to_symbols(&[0, 1, 1, 0], &mut symbols)?;
    /// assert_eq!(symbols, [3, 1]);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `alphabet` is not 2, 4, 8, 16 or 32.
    pub fn nr(alphabet: usize) -> Result<Self> {
        if !matches!(alphabet, 2 | 4 | 8 | 16 | 32) {
            return Err(Error::value(
                "the number of points on each axis",
                alphabet as f64,
                "2, 4, 8, 16 or 32 for NR labels (QPSK to 1024-QAM)",
            ));
        }
        Ok(Self {
            alphabet,
            inverted: alphabet as u16 - 1,
            alternates: true,
            table: None,
        })
    }

    /// The same labels in reverse order, for an alphabet that is a power of two. The second half
    /// of a reflected code is the first in reverse, but for the leading bit.
    pub(crate) fn reversed(mut self) -> Self {
        self.inverted ^= 1 << (self.bits() - 1);
        self
    }

    /// The bits in the label of one symbol: log₂ of the alphabet's size, rounded up.
    pub fn bits(&self) -> usize {
        self.alphabet.next_power_of_two().ilog2() as usize
    }

    /// The label of each symbol, as [`from_table`](Self::from_table) takes them.
    pub fn table(&self) -> Vec<u16> {
        Vec::from_iter((0..self.alphabet).map(|symbol| self.label(symbol)))
    }

    #[inline]
    pub(crate) fn label(&self, symbol: usize) -> u16 {
        match &self.table {
            Some(table) => table[symbol],
            None => (symbol ^ (symbol >> 1)) as u16 ^ self.inverted,
        }
    }

    fn symbol(&self, label: u16) -> u16 {
        // Each bit of the symbol is the parity of the label's bits down to it.
        let spread = |index: u16, shift: &u32| index ^ (index >> shift);
        [1, 2, 4, 8].iter().fold(label ^ self.inverted, spread)
    }

    pub(crate) fn alternates(&self) -> bool {
        self.alternates
    }

    /// Where the bits of the label of the symbol at `index` lie among those of all symbols.
    pub(crate) fn places(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let (part, step) = match self.alternates {
            true => (index % 2, 2),
            false => (0, 1),
        };
        let first = (index - part) * self.bits() + part;
        (0..self.bits()).map(move |bit| first + bit * step)
    }

    /// Refuses half a complex sample where the labels are those of whole ones.
    pub(crate) fn check_count(&self, symbols: usize) -> Result<()> {
        if self.alternates && symbols % 2 == 1 {
            let expected = "even, as NR labels are those of complex samples";
            return Err(Error::value(
                "the number of symbols",
                symbols as f64,
                expected,
            ));
        }
        Ok(())
    }

    /// Writes the labels of `symbols`, a bit per byte: one after the other, or alternating in
    /// pairs for [NR](Self::nr).
    ///
    /// # Errors
    ///
    /// `bits` does not hold one label per symbol, a symbol is outside the alphabet, or NR labels
    /// meet an odd number of symbols.
    pub fn to_bits<S: Symbol>(&self, symbols: &[S], bits: &mut [u8]) -> Result<()> {
        Error::expect_size(
            "places for label bits",
            symbols.len() * self.bits(),
            bits.len(),
        )?;
        self.check_count(symbols.len())?;
        check_symbols(symbols, self.alphabet)?;
        for (index, symbol) in symbols.iter().enumerate() {
            let label = self.label(symbol.index());
            for (shift, place) in (0..self.bits()).rev().zip(self.places(index)) {
                bits[place] = (label >> shift) as u8 & 1;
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
        self.check_count(symbols.len())?;
        check_bits(bits)?;
        let inverse = self.table.as_ref().map(|table| {
            let mut symbols = [self.alphabet as u16; limits::POINTS];
            (0..)
                .zip(&table[..self.alphabet])
                .for_each(|(i, &label)| symbols[usize::from(label)] = i);
            symbols
        });
        for (index, symbol) in symbols.iter_mut().enumerate() {
            let append = |label, place: usize| label << 1 | u16::from(bits[place]);
            let label = self.places(index).fold(0, append);
            let found = inverse
                .as_ref()
                .map_or(self.symbol(label), |table| table[usize::from(label)]);
            *symbol = S::from_index(found.into());
        }
        check_symbols(symbols, self.alphabet)
    }
}
