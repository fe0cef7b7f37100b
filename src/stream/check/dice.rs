//! The choices that make a test case.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Choices that follow a script while it lasts, so that a fuzzer can steer each, and are random
/// from there on, so that a short script makes a long stream.
pub struct Dice<'a> {
    script: &'a [u8],
    /// For bulk data, which would use up any script.
    pub(crate) rng: ChaCha8Rng,
    /// Whether the case is to be small, and so quick.
    is_small: bool,
}

impl<'a> Dice<'a> {
    /// The first eight bytes are the seed, and the others the script. One script in 256 makes a
    /// large case. That hangs on all its bytes, so a fuzzer cannot come to prefer those.
    #[cfg(fuzzing)]
    pub fn new(bytes: &'a [u8]) -> Self {
        let (seed, script) = bytes.split_first_chunk().unwrap_or((&[0; 8], bytes));
        let rng = ChaCha8Rng::seed_from_u64(u64::from_le_bytes(*seed));
        let is_small = bytes
            .iter()
            .fold(1, |sum: u8, &byte| sum.wrapping_add(byte))
            != 0;
        Self {
            script,
            rng,
            is_small,
        }
    }

    pub fn seeded(seed: u64) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self {
            script: &[],
            rng,
            is_small: false,
        }
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        let width = (bound - 1).checked_ilog2().map_or(0, |top| top / 8 + 1);
        match self.script.split_off(..width as usize) {
            Some(bytes) => bytes.iter().fold(0, |sum, &b| sum << 8 | usize::from(b)) % bound,
            None => self.rng.random_range(0..bound),
        }
    }

    /// The bound on a size, which is much lower in a small case.
    pub(crate) fn most(&self, large: usize) -> usize {
        if self.is_small { large / 32 } else { large }
    }

    /// A number below 2^`bits`, or in a small case its root, as often low as high.
    pub(crate) fn size(&mut self, bits: usize) -> usize {
        let bits = bits.div_ceil(1 + usize::from(self.is_small));
        self.below(1 << bits) >> self.below(bits)
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
