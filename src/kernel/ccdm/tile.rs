//! Symbols on their way between frames and vectors.

use std::array::from_fn;

use bytemuck::{cast, cast_slice, cast_slice_mut};

use super::group::{FRAMES, Row};
use crate::Symbol;

/// The most symbols. One more byte stands for all that are beyond them.
pub(super) const MAX_ALPHABET: usize = 255;

/// The symbols of each frame that move at once.
pub(super) const TILE: usize = 64;

/// The frames are given as their bytes, so that one copy of a kernel serves both symbol types.
pub(super) struct Tile {
    /// A row holds four symbols of each frame, the first highest.
    pub(super) rows: [Row; TILE / 4],
    /// The symbols in a frame.
    length: usize,
}

impl Tile {
    #[inline(always)]
    pub(super) fn new(length: usize) -> Self {
        let rows = [Row::ZERO; TILE / 4];
        Self { rows, length }
    }

    /// Writes the symbols from `first` on of so many `frames`.
    #[inline(always)]
    pub(super) fn write(&self, first: usize, out: &mut [u8], frames: usize) {
        match out.len() == frames * self.length {
            true => self.write_as::<u8>(first, out),
            false => self.write_as::<u16>(first, cast_slice_mut(out)),
        }
    }

    /// Reads the symbols from `first` on of so many `frames`.
    #[inline(always)]
    pub(super) fn read(&mut self, first: usize, symbols: &[u8], frames: usize) {
        match symbols.len() == frames * self.length {
            true => self.read_as::<u8>(first, symbols),
            false => self.read_as::<u16>(first, cast_slice(symbols)),
        }
    }

    #[inline(always)]
    fn write_as<S: Symbol>(&self, first: usize, out: &mut [S]) {
        for (frame, out) in (0..FRAMES).zip(out.chunks_exact_mut(self.length)) {
            let words: [u32; TILE / 4] = from_fn(|row| self.rows[row].0[frame].to_be());
            let symbols = cast::<_, [u8; TILE]>(words).map(|byte| S::from_index(byte.into()));
            match out[first..].first_chunk_mut() {
                Some(whole) => *whole = symbols,
                None => out[first..].copy_from_slice(&symbols[..self.length - first]),
            }
        }
    }

    #[inline(always)]
    fn read_as<S: Symbol>(&mut self, first: usize, symbols: &[S]) {
        for (frame, symbols) in (0..FRAMES).zip(symbols.chunks_exact(self.length)) {
            let rest = &symbols[first..];
            let symbols = rest.first_chunk().copied().unwrap_or_else(|| {
                let mut whole = [S::default(); TILE];
                whole[..rest.len()].copy_from_slice(rest);
                whole
            });
            let bytes = symbols.map(|symbol| symbol.index().min(MAX_ALPHABET) as u8);
            for (row, word) in self.rows.iter_mut().zip(cast::<_, [u32; TILE / 4]>(bytes)) {
                row.0[frame] = u32::from_be(word);
            }
        }
    }
}
