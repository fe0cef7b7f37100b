//! Symbols on their way between frames and vectors.

use bytemuck::{cast, cast_slice, cast_slice_mut};

use super::group::{GROUP, Row, VECTORS};
use crate::Symbol;
use crate::kernel::simd::{Simd, prefetch};

/// The most symbols. One more byte stands for all that are beyond them.
pub(crate) const MAX_ALPHABET: usize = 255;

/// The symbols of each frame that move at once.
pub(super) const TILE: usize = 64;

/// The frames are given as their bytes, so that one copy of a kernel serves both symbol types.
pub(super) struct Tile {
    /// A row holds four symbols of each frame, the first lowest.
    pub(super) rows: [Row; TILE / 4],
    /// The same numbers frame by frame, and the byte at which each frame starts there.
    frames: [[u32; TILE / 4]; GROUP],
    starts: Row,
    /// The symbols in a frame, and their bytes.
    length: usize,
    bytes: usize,
}

impl Tile {
    #[inline(always)]
    pub(super) fn new(length: usize, bytes: usize) -> Self {
        Self {
            rows: [Row::ZERO; TILE / 4],
            frames: [[0; TILE / 4]; GROUP],
            starts: Row::multiples(TILE),
            length,
            bytes,
        }
    }

    /// Writes the symbols from `first` on of each frame.
    #[inline(always)]
    pub(super) fn write<V: Simd>(&mut self, v: V, first: usize, out: &mut [u8]) {
        for (quarter, [a, b, c, d]) in self.rows.as_chunks().0.iter().enumerate() {
            for part in 0..VECTORS {
                let four = [
                    v.get(a, part),
                    v.get(b, part),
                    v.get(c, part),
                    v.get(d, part),
                ];
                let base = self.frames.as_mut_ptr().cast::<u8>();
                // SAFETY: each start is that of a frame, which has four quarters of 16 bytes.
                unsafe { v.scatter4(base.add(16 * quarter), &self.starts.0, part, four) };
            }
        }
        match self.bytes == self.length {
            true => self.write_as::<u8>(first, out),
            false => self.write_as::<u16>(first, cast_slice_mut(out)),
        }
    }

    /// Reads the symbols from `first` on of each frame.
    #[inline(always)]
    pub(super) fn read<V: Simd>(&mut self, v: V, first: usize, symbols: &[u8]) {
        match self.bytes == self.length {
            true => self.read_as::<u8>(first, symbols),
            false => self.read_as::<u16>(first, cast_slice(symbols)),
        }
        for (quarter, rows) in self.rows.chunks_exact_mut(4).enumerate() {
            for part in 0..VECTORS {
                let base = self.frames.as_ptr().cast::<u8>();
                // SAFETY: as above.
                let four = unsafe { v.gather4(base.add(16 * quarter), &self.starts.0, part) };
                for (row, vector) in rows.iter_mut().zip(four) {
                    v.set(row, part, vector);
                }
            }
        }
    }

    #[inline(always)]
    fn write_as<S: Symbol>(&self, first: usize, out: &mut [S]) {
        for (words, out) in self.frames.iter().zip(out.chunks_exact_mut(self.length)) {
            prefetch(out.as_ptr().wrapping_add(first + 2 * TILE).cast());
            let bytes: [u8; TILE] = cast(words.map(u32::to_le));
            let symbols = bytes.map(|byte| S::from_index(byte.into()));
            match out[first..].first_chunk_mut() {
                Some(whole) => *whole = symbols,
                None => out[first..].copy_from_slice(&symbols[..self.length - first]),
            }
        }
    }

    #[inline(always)]
    fn read_as<S: Symbol>(&mut self, first: usize, symbols: &[S]) {
        for (words, symbols) in self
            .frames
            .iter_mut()
            .zip(symbols.chunks_exact(self.length))
        {
            let rest = &symbols[first..];
            prefetch(rest.as_ptr().wrapping_add(2 * TILE).cast());
            let symbols = rest.first_chunk().copied().unwrap_or_else(|| {
                let mut whole = [S::default(); TILE];
                whole[..rest.len()].copy_from_slice(rest);
                whole
            });
            let bytes = symbols.map(|symbol| symbol.index().min(MAX_ALPHABET) as u8);
            *words = cast::<_, [u32; TILE / 4]>(bytes).map(u32::from_le);
        }
    }
}
