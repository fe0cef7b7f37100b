//! The choices that make a test case.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Choices that follow a script while it lasts, so that a fuzzer can steer each, and are random
/// from there on, so that a short script makes a long stream.
pub struct Dice<'a> {
    script: &'a [u8],
    /// For bulk data, which would use up any script.
    pub(crate) rng: ChaCha8Rng,
}

impl<'a> Dice<'a> {
    /// The first eight bytes are the seed, and the others the script.
    #[cfg(fuzzing)]
    pub fn new(bytes: &'a [u8]) -> Self {
        let (seed, script) = bytes.split_first_chunk().unwrap_or((&[0; 8], bytes));
        let rng = ChaCha8Rng::seed_from_u64(u64::from_le_bytes(*seed));
        Self { script, rng }
    }

    pub fn seeded(seed: u64) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { script: &[], rng }
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        let width = (bound - 1).checked_ilog2().map_or(0, |top| top / 8 + 1);
        match self.script.split_off(..width as usize) {
            Some(bytes) => bytes.iter().fold(0, |sum, &b| sum << 8 | usize::from(b)) % bound,
            None => self.rng.random_range(0..bound),
        }
    }

    /// A number below 2^`bits`, as often small as large.
    pub(crate) fn size(&mut self, bits: usize) -> usize {
        self.below(1 << bits) >> self.below(bits)
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
