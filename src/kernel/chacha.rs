//! The ChaCha8 key stream, a block for every 32 bits of a vector.
//!
//! `rand_chacha` gives the same stream, and serves where there are no vectors. It makes only four
//! blocks at a time; the benchmark has a row for each.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Backend;
use super::simd::{Simd, dispatch};

/// The bytes of key stream that one call makes.
pub(crate) const CHUNK: usize = 1024;

/// A key stream. Its key is `seed`, little-endian, then `purpose`, then zeros.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stream {
    pub seed: u64,
    pub purpose: u8,
    pub nonce: u64,
}

impl From<u64> for Stream {
    fn from(seed: u64) -> Self {
        let (purpose, nonce) = (0, 0);
        Self {
            seed,
            purpose,
            nonce,
        }
    }
}

impl Stream {
    /// The same stream, as `rand_chacha` makes it.
    pub(crate) fn generator(self) -> ChaCha8Rng {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&self.seed.to_le_bytes());
        key[8] = self.purpose;
        let mut generator = ChaCha8Rng::from_seed(key);
        generator.set_stream(self.nonce);
        generator
    }
}

/// Fills `out` with the chunk `number` of a stream.
pub(crate) fn chunk(
    stream: impl Into<Stream>,
    number: u64,
    out: &mut [u8; CHUNK],
    backend: Backend,
) {
    let stream = stream.into();
    let first = number * (CHUNK as u64 / 64);
    dispatch!(backend, |simd| blocks(simd, stream, first, out), else {
        let mut rng = stream.generator();
        rng.set_word_pos(16 * u128::from(first));
        rng.fill_bytes(out);
    });
}

#[inline(always)]
fn blocks<V: Simd>(simd: V, stream: Stream, first: u64, out: &mut [u8]) {
    const COUNT: [u32; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    let Stream {
        seed,
        purpose,
        nonce,
    } = stream;
    let mut start = [simd.splat32(0); 16];
    for (word, text) in start.iter_mut().zip([b"expa", b"nd 3", b"2-by", b"te k"]) {
        *word = simd.splat32(u32::from_le_bytes(*text));
    }
    (start[4], start[5]) = (simd.splat32(seed as u32), simd.splat32((seed >> 32) as u32));
    start[6] = simd.splat32(purpose.into());
    (start[14], start[15]) = (
        simd.splat32(nonce as u32),
        simd.splat32((nonce >> 32) as u32),
    );
    for (batch, out) in out.chunks_exact_mut(16 * V::BYTES).enumerate() {
        // A chunk starts at a multiple of its blocks, so the count carries into no other word.
        let block = first + (batch * 4 * V::LANES) as u64;
        start[12] = simd.add32(simd.splat32(block as u32), simd.load(&COUNT));
        start[13] = simd.splat32((block >> 32) as u32);
        let mut state = start;
        for _ in 0..4 {
            round(simd, &mut state, 0);
            round(simd, &mut state, 1);
        }
        let mut rows = [[start[0]; 4]; 4];
        for (row, words) in rows.iter_mut().enumerate() {
            for (column, word) in words.iter_mut().enumerate() {
                *word = simd.add32(state[4 * row + column], start[4 * row + column]);
            }
            *words = simd.transposed(*words);
        }
        // Lane i of these four vectors is now the block 4i + `block`.
        for block in 0..4 {
            let mut vectors = [
                rows[0][block],
                rows[1][block],
                rows[2][block],
                rows[3][block],
            ];
            for _ in 0..2 {
                let [a, b, c, d] = vectors;
                let ([a, b], [c, d]) = (simd.zip_lanes(a, c), simd.zip_lanes(b, d));
                vectors = [a, b, c, d];
            }
            for (part, vector) in vectors.into_iter().enumerate() {
                let (lane, at) = (part * V::BYTES / 64, part * V::BYTES % 64);
                simd.store(&mut out[64 * (4 * lane + block) + at..], vector);
            }
        }
    }
}

/// The quarter rounds on the columns, or with a `skew` of 1 on the diagonals.
#[inline(always)]
fn round<V: Simd>(simd: V, state: &mut [V::Vector; 16], skew: usize) {
    quarter_round(simd, state, 0, skew);
    quarter_round(simd, state, 1, skew);
    quarter_round(simd, state, 2, skew);
    quarter_round(simd, state, 3, skew);
}

#[inline(always)]
fn quarter_round<V: Simd>(simd: V, state: &mut [V::Vector; 16], column: usize, skew: usize) {
    let at = |row: usize| 4 * row + (column + row * skew) % 4;
    for (sum, term, mixed, bits) in [(0, 1, 3, 16), (2, 3, 1, 12), (0, 1, 3, 8), (2, 3, 1, 7)] {
        state[at(sum)] = simd.add32(state[at(sum)], state[at(term)]);
        let word = simd.xor(state[at(mixed)], state[at(sum)]);
        let (high, low) = (
            simd.left32(word, simd.splat32(bits)),
            simd.right32(word, simd.splat32(32 - bits)),
        );
        state[at(mixed)] = simd.or(high, low);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_back_end_agrees_with_rand_chacha_across_the_carry_of_the_counter() {
        for (seed, number) in [(0, 0), (u64::MAX - 7, 3), (5, (1 << 28) - 1), (5, 1 << 28)] {
            let (mut expected, mut found) = ([0; CHUNK], [0; CHUNK]);
            chunk(seed, number, &mut expected, Backend::Portable);
            for backend in Backend::available() {
                chunk(seed, number, &mut found, backend);
                assert_eq!(found, expected, "{backend:?}");
            }
        }
    }
}
