//! Whitening: data bit i is XORed with bit offset + i of a ChaCha8 stream.

use std::ops::Range;

use super::options::StreamOptions;
use crate::kernel::Backend;
use crate::kernel::chacha::{self, CHUNK};

#[derive(Clone)]
pub(crate) struct Scrambler {
    seed: u64,
    offset: u128,
    backend: Backend,
    /// The chunks of key stream so far.
    chunks: u64,
    /// The latest, delayed by up to seven bits so that the offset falls on a byte.
    key: Box<[u8; CHUNK]>,
    /// Its last byte before the delay.
    carry: u8,
    /// The bytes of `key` that are used up.
    used: usize,
}

impl Scrambler {
    /// The scrambler of a stream, if it has one.
    pub(crate) fn new(options: StreamOptions, backend: Backend) -> Option<Self> {
        let mut scrambler = Self {
            seed: options.scramble?,
            offset: options.scramble_offset,
            backend,
            chunks: 0,
            key: Box::new([0; CHUNK]),
            carry: 0,
            used: 0,
        };
        scrambler.rewind();
        Some(scrambler)
    }

    pub(crate) fn rewind(&mut self) {
        const BITS: u128 = 8 * CHUNK as u128;
        self.chunks = (self.offset / BITS) as u64;
        self.refill();
        self.used = (self.offset % BITS).div_ceil(8) as usize;
    }

    fn refill(&mut self) {
        chacha::chunk(self.seed, self.chunks, &mut self.key, self.backend);
        (self.chunks, self.used) = (self.chunks + 1, 0);
        let delay = (self.offset.wrapping_neg() % 8) as u32;
        if delay > 0 {
            for byte in self.key.iter_mut() {
                let pair = u16::from_be_bytes([self.carry, *byte]);
                (self.carry, *byte) = (*byte, (pair >> delay) as u8);
            }
        }
    }

    /// Scrambles the next data bits, which are the bits `span` of `bytes`. They must have the same
    /// place within a byte as they have in the stream.
    pub(crate) fn apply(&mut self, bytes: &mut [u8], mut span: Range<usize>) {
        while !span.is_empty() {
            if self.used == CHUNK {
                self.refill();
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
