//! Looks at data, for the mistakes that give valid but useless results.

use std::f64::consts::LN_2;

use crate::once::Once;
use crate::pas::PasLayout;
use crate::{Codebook, StreamOptions, pack_bits};

/// The bits that are looked at.
const SAMPLE: usize = 1 << 15;

/// Data is plainly not uniform if some model compresses it by this many nats, which has a chance
/// below 2⁻³⁰ on uniform data of any length.
const EVIDENCE: f64 = 30.0 * LN_2;

/// The count that each value starts with, in the models of bytes: for few values, and for many.
const PRIORS: [f64; 2] = [0.1, 4.0];

/// The fewest bytes of 0 and 1 that are no coincidence.
const FEWEST_UNPACKED: u16 = 4;

/// What is suspect about the data of a stream. A front end adds the remedy in its own terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Suspicion {
    /// Packed data looks like one bit to a byte.
    #[error("the input starts with only the bytes 0 and 1")]
    Unpacked,
    /// Data that is not scrambled is plainly not uniform.
    #[error("the data is plainly not uniform, so the symbols will not have the designed PMF")]
    NotUniform,
}

/// A look at the first 4096 bytes of the data of a stream.
///
/// ```
/// use dyadix::spec::{Inspection, Suspicion};
///
/// let code = dyadix::Codebook::from_lengths(&[Some(1), Some(1)]).unwrap();
/// let mut inspection = Inspection::new(&code, Default::default());
/// assert_eq!(inspection.observe(&[0; 20], 160, true, false), None);
/// assert_eq!(inspection.observe(&[], 0, true, true), Some(Suspicion::NotUniform));
/// ```
#[derive(Clone, Debug)]
pub struct Inspection {
    must_be_uniform: bool,
    is_packed: bool,
    is_judged: bool,
    bits: usize,
    ones: u32,
    bytes: [u16; 256],
}

impl Inspection {
    /// An inspection of the data for `code`, before any scrambler.
    pub fn new(code: &Codebook, options: StreamOptions) -> Self {
        Self {
            must_be_uniform: options.needs_uniform_data(code),
            is_packed: true,
            is_judged: false,
            bits: 0,
            ones: 0,
            bytes: [0; 256],
        }
    }

    /// Takes in the first `bits` of `bytes`, which the user gave as bytes if `is_packed`. Returns
    /// the verdict, once: when the sample is complete, or the data `is_last`.
    pub fn observe(
        &mut self,
        bytes: &[u8],
        bits: usize,
        is_packed: bool,
        is_last: bool,
    ) -> Option<Suspicion> {
        let bits = bits
            .min(8 * bytes.len().min(SAMPLE))
            .min(SAMPLE - self.bits);
        let (whole, rest) = bytes.split_at(bits / 8);
        for &byte in whole {
            self.bytes[usize::from(byte)] += 1;
        }
        let last = rest.first().map_or(0, |byte| byte & !(0xff >> (bits % 8)));
        self.ones += last.count_ones() + whole.iter().map(|byte| byte.count_ones()).sum::<u32>();
        self.bits += bits;
        self.is_packed &= is_packed || bits == 0;
        if self.bits < SAMPLE && !is_last || std::mem::replace(&mut self.is_judged, true) {
            return None;
        }
        let [zeros, ones, ..] = self.bytes;
        let bytes: u16 = self.bytes.iter().sum();
        if self.is_packed && ones > 0 && zeros + ones == bytes && bytes >= FEWEST_UNPACKED {
            return Some(Suspicion::Unpacked);
        }
        (self.must_be_uniform && self.is_biased(bytes.into())).then_some(Suspicion::NotUniform)
    }

    /// Whether it saves much to code each value with the frequencies seen before it.
    fn is_biased(&self, bytes: f64) -> bool {
        // A table, as short streams may be many.
        static RISES: Once<Vec<[f64; 2]>> = Once::new();
        let rises = RISES.get_or_init(|| {
            let rises = |count| PRIORS.map(|prior| rise(prior, count as f64));
            (0..=SAMPLE / 8).map(rises).collect()
        });
        let (bits, ones) = (self.bits as f64, f64::from(self.ones));
        let on_bits = rise(0.5, ones) + rise(0.5, bits - ones) - rise(1.0, bits) + bits * LN_2;
        let mut on_bytes = PRIORS.map(|prior| 8.0 * bytes * LN_2 - rise(256.0 * prior, bytes));
        for [a, b] in self.bytes.map(|count| rises[usize::from(count)]) {
            on_bytes = [on_bytes[0] + a, on_bytes[1] + b];
        }
        on_bits.max(on_bytes[0]).max(on_bytes[1]) > EVIDENCE
    }
}

/// The logarithm of `first` · (`first` + 1) ⋯, with `count` factors.
fn rise(first: f64, count: f64) -> f64 {
    libm::lgamma(first + count) - libm::lgamma(first)
}

impl PasLayout {
    /// A warning if the first `data` for [`shape`](Self::shape), a bit in each byte, is plainly not
    /// uniform.
    pub fn data_warning(&self, data: &[u8]) -> Option<String> {
        let mut inspection = Inspection::new(self.frames().next()?, StreamOptions::new());
        let (data, mut packed) = (&data[..data.len().min(SAMPLE)], [0; SAMPLE / 8]);
        let packed = &mut packed[..data.len().div_ceil(8)];
        pack_bits(data, packed).ok()?;
        let found = inspection.observe(packed, data.len(), false, true)?;
        Some(format!(
            "{found}, nor the samples unit energy; scramble it first"
        ))
    }
}
