//! Trees of tables, on 64 frames side by side.
//!
//! A *row* holds one byte of each frame. Packed frames are transposed into rows and back, 16 bytes at
//! a time. In between a [`Program`] moves bit fields from row to row, and looks rows up in tables.

mod packing;
mod program;
mod rows;

use std::sync::Arc;

pub(crate) use program::Layer;
pub(crate) use rows::FRAMES;

use super::coder::{DematchFrames, MatchFrames};
use super::simd::dispatch;
use super::{Backend, BitQueue, bits};
use crate::{FrameSize, Symbol};
use packing::{pack, respace, unpack};
use program::Program;
use rows::{Row, TILE};

/// One direction of a tree.
#[derive(Clone)]
pub(crate) struct TreeCoder {
    program: Arc<Program>,
    size: FrameSize,
    /// The bits of a symbol in a leaf, and those that it takes when packed.
    symbol_bits: usize,
    width: usize,
    backend: Backend,
    rows: Vec<Row>,
    /// A batch of each side, packed.
    data: Vec<u8>,
    symbols: Vec<u8>,
    /// The data without gaps between frames, and room for the passes of packing.
    joined: Vec<u8>,
    spare: Vec<u8>,
}

impl TreeCoder {
    /// `layers` run from the top down, and are those of a valid tree of this `size`.
    pub(crate) fn new(layers: &[Layer], size: FrameSize, inverse: bool, backend: Backend) -> Self {
        let symbol_bits = layers[layers.len() - 1].field_bits;
        let width = packing::width(symbol_bits, size.symbols);
        let program = Program::new(layers, size, width, inverse);
        let batch = |bits: usize| vec![0; FRAMES * bits.div_ceil(8) + TILE];
        Self {
            size,
            symbol_bits,
            width,
            backend,
            rows: vec![Row::ZERO; program.rows],
            data: batch(size.bits),
            symbols: batch(size.symbols * width),
            joined: batch(size.bits),
            spare: vec![0; 2 * FRAMES * size.symbols],
            program: program.into(),
        }
    }

    /// The memory of a matcher's tables and moves.
    pub(crate) fn bytes(layers: &[Layer], size: FrameSize) -> usize {
        let width = packing::width(layers[layers.len() - 1].field_bits, size.symbols);
        Program::new(layers, size, width, false).bytes()
    }
}

impl<S: Symbol> MatchFrames<S> for TreeCoder {
    fn run(&mut self, bits: &[u8], start: usize, symbols: &mut [S]) {
        let (k, n, backend) = (self.size.bits, self.size.symbols, self.backend);
        for (out, start) in symbols
            .chunks_mut(FRAMES * n)
            .zip((start..).step_by(FRAMES * k))
        {
            let (data, frames) = (&mut self.data[..], out.len() / n);
            if k % 8 == 0 {
                bits::copy(bits, start..start + frames * k, data, 0);
            } else {
                let (from, to) = ((bits, start, k), (&mut *data, k.next_multiple_of(8)));
                backend.run(
                    #[inline(always)]
                    || respace(from, to, k, frames),
                );
            }
            self.program
                .run(backend, &mut self.rows, data, &mut self.symbols);
            dispatch!(backend, |_simd| unpack(
                &self.symbols,
                self.width,
                out,
                &mut self.spare
            ));
        }
    }
}

impl<S: Symbol> DematchFrames<S> for TreeCoder {
    fn run(&mut self, symbols: &[S], out: &mut BitQueue, valid: &mut [bool]) {
        let (k, n, backend) = (self.size.bits, self.size.symbols, self.backend);
        for (symbols, valid) in symbols.chunks(FRAMES * n).zip(valid.chunks_mut(FRAMES)) {
            let (mut data, frames) = (&mut self.data[..], valid.len());
            let any = dispatch!(backend, |_simd| pack(
                symbols,
                self.width,
                &mut self.symbols,
                &mut self.spare
            ));
            let flags = self
                .program
                .run(backend, &mut self.rows, &self.symbols, data);
            valid.copy_from_slice(&flags[..frames]);
            if any >> self.symbol_bits > 0 {
                for (frame, valid) in symbols.chunks(n).zip(valid) {
                    *valid &= frame
                        .iter()
                        .all(|symbol| symbol.index() >> self.symbol_bits == 0);
                }
            }
            if k % 8 > 0 {
                let joined = &mut self.joined[..];
                let (from, to) = ((&*data, 0, k.next_multiple_of(8)), (&mut *joined, k));
                backend.run(
                    #[inline(always)]
                    || respace(from, to, k, frames),
                );
                data = joined;
            }
            out.extend(data, 0..frames * k);
        }
    }
}
