//! The standard normal numbers of `rand_distr`, drawn in bulk.
//!
//! Its ziggurat makes all but one number in 70 from a single random word and one comparison. Only
//! that step is repeated here, in a loop that makes no call; the other words are left to it.

use std::convert::Infallible;
use std::sync::LazyLock;

use rand::rand_core::utils::fill_bytes_via_next_word;
use rand::{RngExt, TryRng};
use rand_distr::StandardNormal;

use crate::kernel::Backend;
use crate::kernel::chacha::{self, CHUNK, Stream};

/// The random words that are generated at a time.
const WORDS: usize = CHUNK / 8;

/// The layers of the ziggurat. The lowest bits of a word choose one.
const LAYERS: usize = 256;

/// The half width of each layer, and a last of 0. `rand_distr` keeps its table to itself, but shows
/// an entry in the number that it makes of a word near the middle of that layer.
static WIDTHS: LazyLock<[f64; LAYERS + 1]> = LazyLock::new(|| {
    const NEAR_MIDDLE: u64 = 1 << 63 | 1 << 32;
    std::array::from_fn(|layer| match layer {
        LAYERS => 0.0,
        _ => {
            let mut words = Words(|| NEAR_MIDDLE | layer as u64);
            words.sample::<f64, _>(StandardNormal) / place(NEAR_MIDDLE)
        }
    })
});

/// The place from −1 to 1 within its layer that the upper bits of a word stand for.
#[inline(always)]
fn place(word: u64) -> f64 {
    f64::from_bits(word >> 12 | 2f64.to_bits()) - 3.0
}

/// The numbers that sampling [`StandardNormal`] from the generator of a stream gives.
#[derive(Clone, Debug)]
pub(super) struct Normals {
    stream: Stream,
    backend: Backend,
    /// The chunks of the stream so far.
    chunks: u64,
    bytes: Box<[u8; CHUNK]>,
    /// The words of the latest chunk that are used up.
    used: usize,
}

impl Normals {
    pub fn new(stream: Stream, backend: Backend) -> Self {
        Self {
            stream,
            backend,
            chunks: 0,
            bytes: Box::new([0; CHUNK]),
            used: WORDS,
        }
    }

    pub fn restart(&mut self, stream: Stream) {
        (self.stream, self.chunks, self.used) = (stream, 0, WORDS);
    }

    /// Adds to each of `samples` the next number times `deviation`.
    pub fn add_to(&mut self, mut samples: &mut [f32], deviation: f64) {
        let widths = &*WIDTHS;
        let add = |sample: &mut f32, normal: f64| {
            *sample = (f64::from(*sample) + deviation * normal) as f32;
        };
        loop {
            let mut done = 0;
            for (sample, &word) in samples
                .iter_mut()
                .zip(&self.bytes.as_chunks().0[self.used..])
            {
                let word = u64::from_le_bytes(word);
                let layer = word as usize % LAYERS;
                let normal = place(word) * widths[layer];
                if normal.abs() >= widths[layer + 1] {
                    break;
                }
                add(sample, normal);
                done += 1;
            }
            self.used += done;
            let Some((sample, rest)) = samples[done..].split_first_mut() else {
                return;
            };
            add(sample, Words(|| self.next_word()).sample(StandardNormal));
            samples = rest;
        }
    }

    fn next_word(&mut self) -> u64 {
        if self.used == WORDS {
            chacha::chunk(self.stream, self.chunks, &mut self.bytes, self.backend);
            (self.chunks, self.used) = (self.chunks + 1, 0);
        }
        self.used += 1;
        u64::from_le_bytes(self.bytes.as_chunks().0[self.used - 1])
    }
}

/// A generator made of a function.
struct Words<F>(F);

impl<F: FnMut() -> u64> TryRng for Words<F> {
    type Error = Infallible;

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok((self.0)())
    }

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.0)() as u32)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_numbers_are_those_of_rand_distr_however_they_are_cut() {
        let (seed, purpose, nonce) = (3, 2, (5 << 32) + 7);
        let stream = Stream {
            seed,
            purpose,
            nonce,
        };
        for backend in Backend::available() {
            let (mut normals, mut samples) = (Normals::new(stream, backend), vec![1.0; 50_000]);
            let (head, tail) = samples.split_at_mut(5000);
            for piece in head.chunks_mut(7).chain([tail]) {
                normals.add_to(piece, 0.5);
            }
            let mut generator = stream.generator();
            for sample in samples {
                let normal: f64 = generator.sample(StandardNormal);
                assert_eq!(sample, (1.0 + 0.5 * normal) as f32);
            }
        }
    }
}
