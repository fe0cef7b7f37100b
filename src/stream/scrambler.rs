//! Whitening: data bit i is XORed with bit i of a ChaCha8 stream.

use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::kernel::Backend;

const CHUNK: usize = 512;

#[derive(Clone)]
pub(super) struct Scrambler {
    rng: ChaCha8Rng,
    key: [u8; CHUNK],
    /// The bytes of `key` that are used up.
    used: usize,
}

impl Scrambler {
    pub(super) fn new(seed: u64, _: Backend) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self {
            rng: ChaCha8Rng::from_seed(key),
            key: [0; CHUNK],
            used: CHUNK,
        }
    }

    pub(super) fn rewind(&mut self) {
        self.rng.set_word_pos(0);
        self.used = CHUNK;
    }

    /// Scrambles the next data bits, which are the bits `span` of `bytes`. They must have the same
    /// place within a byte as they have in the stream.
    pub(super) fn apply(&mut self, bytes: &mut [u8], mut span: Range<usize>) {
        while !span.is_empty() {
            if self.used == CHUNK {
                self.rng.fill_bytes(&mut self.key);
                self.used = 0;
            }
            let (byte, offset) = (span.start / 8, span.start % 8);
            if offset > 0 || span.len() < 8 {
                let end = (offset + span.len()).min(8);
                bytes[byte] ^= self.key[self.used] & (0xff >> offset) & (0xff00u16 >> end) as u8;
                self.used += end / 8;
                span.start += end - offset;
            } else {
                let count = (span.len() / 8).min(CHUNK - self.used);
                let pairs = bytes[byte..][..count]
                    .iter_mut()
                    .zip(&self.key[self.used..]);
                pairs.for_each(|(byte, key)| *byte ^= key);
                self.used += count;
                span.start += 8 * count;
            }
        }
    }
}
