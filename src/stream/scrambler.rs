//! Whitening: data bit i is XORed with bit i of a ChaCha8 stream.

use std::ops::Range;

use crate::kernel::Backend;
use crate::kernel::chacha::{self, CHUNK};

#[derive(Clone)]
pub(super) struct Scrambler {
    seed: u64,
    backend: Backend,
    /// The chunks of key stream so far.
    chunks: u64,
    key: Box<[u8; CHUNK]>,
    /// The bytes of `key` that are used up.
    used: usize,
}

impl Scrambler {
    pub(super) fn new(seed: u64, backend: Backend) -> Self {
        Self {
            seed,
            backend,
            chunks: 0,
            key: Box::new([0; CHUNK]),
            used: CHUNK,
        }
    }

    pub(super) fn rewind(&mut self) {
        (self.chunks, self.used) = (0, CHUNK);
    }

    /// Scrambles the next data bits, which are the bits `span` of `bytes`. They must have the same
    /// place within a byte as they have in the stream.
    pub(super) fn apply(&mut self, bytes: &mut [u8], mut span: Range<usize>) {
        while !span.is_empty() {
            if self.used == CHUNK {
                chacha::chunk(self.seed, self.chunks, &mut self.key, self.backend);
                (self.chunks, self.used) = (self.chunks + 1, 0);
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
