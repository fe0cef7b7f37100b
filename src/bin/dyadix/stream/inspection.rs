//! A look at the start of the data, for the two mistakes that give valid but useless symbols.

use bitvec::prelude::{BitSlice, BitVec, Msb0};

use super::BitFormat;
use crate::diagnostics::warn;

/// The bits that are looked at.
const SAMPLE: usize = 1 << 15;

/// Data is plainly not uniform if some model compresses it by this many bits, which has a chance
/// below 2⁻³⁰ on uniform data of any length.
const EVIDENCE: f64 = 30.0;

/// The fewest bytes of 0 and 1 that are no coincidence.
const FEWEST_UNPACKED: usize = 4;

pub struct Inspection {
    is_packed: bool,
    is_scrambled: bool,
    /// None once it has been judged.
    sample: Option<BitVec<u8, Msb0>>,
}

impl Inspection {
    pub fn new(format: BitFormat, is_scrambled: bool) -> Self {
        Self {
            is_packed: format == BitFormat::Packed,
            is_scrambled,
            sample: Some(BitVec::new()),
        }
    }

    pub fn observe(&mut self, bits: &BitSlice<u8, Msb0>) {
        if let Some(sample) = &mut self.sample {
            sample.extend_from_bitslice(&bits[..bits.len().min(SAMPLE - sample.len())]);
            if sample.len() == SAMPLE {
                self.judge();
            }
        }
    }

    /// Warns about what was seen, unless that is done.
    pub fn judge(&mut self) {
        let Some(sample) = self.sample.take() else {
            return;
        };
        let bytes = &sample.as_raw_slice()[..sample.len() / 8];
        let looks_unpacked = bytes.len() >= FEWEST_UNPACKED && bytes.iter().max() == Some(&1);
        if self.is_packed && looks_unpacked {
            warn(
                "the input starts with only the bytes 0 and 1; if each is one bit, use \
                 --bit-format unpacked",
            );
        } else if !self.is_scrambled && is_biased(&sample, bytes) {
            warn(
                "the data is plainly not uniform, so the symbols will not have the designed PMF; \
                 use --scramble at both ends",
            );
        }
    }
}

fn is_biased(bits: &BitSlice<u8, Msb0>, bytes: &[u8]) -> bool {
    let bits = bits.iter().by_vals().map(u8::from);
    let bytes = || bytes.iter().copied();
    let savings = [
        saving(bits, 2, 0.5),
        saving(bytes(), 256, 0.1),
        saving(bytes(), 256, 4.0),
    ];
    savings.iter().any(|&bits| bits > EVIDENCE)
}

/// The bits saved by coding each value with the frequencies seen before it, which start at `prior`.
fn saving(values: impl Iterator<Item = u8>, alphabet: usize, prior: f64) -> f64 {
    let mut counts = vec![prior; alphabet];
    let mut mean = prior;
    let gain = |value: u8| {
        let count = &mut counts[usize::from(value)];
        let ratio = *count / mean;
        *count += 1.0;
        mean += 1.0 / alphabet as f64;
        ratio.log2()
    };
    values.map(gain).sum()
}
