//! What is counted in a radix frame, which has no words.

use super::Radix;
use crate::Symbol;
use crate::family::fit::{Census, Read, WordCounts};

/// Larger alphabets share these cells among their digits.
const CELLS: usize = 1 << 10;

/// The bits of a frame that must lie above a digit for it to be as good as uniform.
const MARGIN: f64 = 40.0;

/// The last digits of a frame's number, which are uniform and independent. In a frame too short to
/// have such digits, the last one alone.
pub(super) struct Digits {
    length: usize,
    places: usize,
    /// By symbol.
    cells: Vec<u16>,
    probabilities: Vec<f64>,
}

impl Digits {
    pub fn new(radix: &Radix, alphabet: usize) -> Self {
        let (base, bits) = (radix.digits.len(), radix.size.bits);
        let places = (bits as f64 - MARGIN) / libm::log2(base as f64);
        let (numbers, width) = (1u64 << bits.min(63), base.min(CELLS));
        let mut digits = Self {
            length: radix.size.symbols,
            places: (places as usize).max(1),
            cells: vec![WordCounts::STRAY; alphabet],
            probabilities: vec![0.0; width],
        };
        for (digit, &symbol) in radix.digits.iter().enumerate() {
            let ending_so = numbers.saturating_sub(digit as u64).div_ceil(base as u64);
            if ending_so > 0 {
                digits.cells[usize::from(symbol)] = (digit % width + 1) as u16;
                digits.probabilities[digit % width] += ending_so as f64 / numbers as f64;
            }
        }
        digits
    }
}

impl<S: Symbol> Census<S> for Digits {
    fn cells(&self) -> Vec<Vec<f64>> {
        vec![self.probabilities.clone()]
    }

    fn read(&self, frames: &[S], _: usize, counts: &mut WordCounts) -> Read {
        let last = |frame| <[S]>::iter(frame).rev().take(self.places);
        for symbol in frames.chunks(self.length).flat_map(last) {
            counts.count(self.cells[symbol.index()], 1);
        }
        Read::default()
    }
}
