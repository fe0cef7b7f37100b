//! Matching on a window of the rank.
//!
//! A state's record holds the length of its count, and the offset of each step but the first, at
//! the scale of the window. The step to take is the one whose offset leaves the least rest: a
//! larger offset wraps around. The lowest bits of the window are a *tag*. They are all ones, and an
//! offset has its place there, so the rest also says which step it came from.

mod vector;

use std::hint::select_unpredictable;
use std::sync::Arc;

use super::lanes::fitted;
use super::{Corridor, Float, Root, SYMBOLS, Table, offsets};
use crate::Symbol;
use crate::kernel::Backend;
use crate::kernel::bits::peek;
use crate::kernel::simd::prefetch;

/// Added to the length in a record. One that is left out then slides the window too far.
const BIAS: u32 = 32;

/// The fours of numbers in a record.
pub(super) fn quads(steps: usize) -> usize {
    steps.div_ceil(4).next_power_of_two()
}

/// The bits of the window above the tag.
const fn width(quads: usize) -> u32 {
    30 - quads.ilog2()
}

/// The bits of the tag.
const fn tag(quads: usize) -> u32 {
    4 * quads as u32 - 1
}

pub(crate) struct MatchTable {
    records: Table,
    quads: usize,
    /// For each tag, the step and the symbol.
    steps: [u32; SYMBOLS],
    symbols: [u16; SYMBOLS],
    /// For each tag its symbol, or if any is too wide for a byte, the tag itself.
    bytes: [u8; SYMBOLS],
    is_wide: bool,
    /// The slide beyond which the digits of a count do not fit the window before it.
    longest_slide: u32,
    /// The record that chooses between the roots.
    top: [u32; 2],
}

impl MatchTable {
    pub(crate) fn new(corridor: &Corridor) -> Self {
        let quads = quads(corridor.steps.len());
        let places: [usize; SYMBOLS] =
            std::array::from_fn(|tag| (!tag % (4 * quads)).min(corridor.steps.len() - 1));
        let symbols = places.map(|place| corridor.symbols[place]);
        let is_wide = symbols.iter().any(|&symbol| symbol > 0xff);
        let mut top = [0; 2];
        fill(&mut top, corridor.top_len(), quads, corridor.root_counts());
        Self {
            records: corridor.table(4 * quads, |record, count, next| {
                fill(record, count.len(), quads, next);
            }),
            quads,
            steps: places.map(|place| (corridor.level(corridor.steps[place]) * 4 * quads) as u32),
            symbols,
            bytes: std::array::from_fn(|tag| {
                if is_wide {
                    tag as u8
                } else {
                    symbols[tag] as u8
                }
            }),
            is_wide,
            longest_slide: width(quads) - corridor.precision,
            top,
        }
    }

    /// The root of the frame whose bits begin at `start`, and the window of its rank there.
    #[inline(always)]
    fn enter(&self, bits: &[u8], start: usize) -> (Root, u32) {
        let zeros = self.top[0] - BIAS - self.records.size.bits as u32;
        let window = (peek(bits, start) >> 32 >> zeros) as u32 | tag(self.quads);
        let rest = window.min(window.wrapping_sub(self.top[1]));
        (self.records.roots[(!rest & 1) as usize], rest)
    }

    /// Matches one frame, unless it needs the plain mapping. Each symbol waits for the one before,
    /// so the work between two records is kept short.
    #[inline(always)]
    fn match_frame<S: Symbol, const QUADS: usize>(
        &self,
        bits: &[u8],
        start: usize,
        frame: &mut [S],
    ) -> bool {
        let (
            Table {
                size, items, rows, ..
            },
            tag,
        ) = (&self.records, tag(QUADS));
        let end = start + size.bits + (width(QUADS) + BIAS) as usize;
        let (root, mut rest) = self.enter(bits, start);
        let (items, mut state, mut len) = (&items[root.sheet as usize..], root.state, self.top[0]);
        for (position, (row, symbol)) in rows.iter().zip(frame).enumerate() {
            let place = state.wrapping_sub(row.first);
            if place >= row.last {
                return false;
            }
            // The corridor follows the mean, so a frame keeps near its place.
            let later = rows.get(position + 4).unwrap_or(row).start + place as usize;
            for line in -(QUADS as isize)..=QUADS as isize {
                prefetch(
                    items
                        .as_ptr()
                        .wrapping_add(later)
                        .wrapping_offset(16 * line)
                        .cast(),
                );
            }
            let record = &items[row.start + place as usize..][..4 * QUADS];
            let ahead = peek(bits, end - len as usize) >> (64 - width(QUADS));
            let slide = len - record[0];
            if slide > self.longest_slide {
                return false;
            }
            let long = u64::from(rest & !tag) << width(QUADS) | ahead << (32 - width(QUADS));
            let window = (long << slide >> width(QUADS)) as u32 | tag;
            let before = state;
            (rest, len) = (window, record[0]);
            for (place, &offset) in record.iter().enumerate().skip(1) {
                let next = before.wrapping_sub(self.steps[tag as usize - place]);
                let is_passed = offset.wrapping_sub(1) < window;
                state = select_unpredictable(is_passed, next, state);
                rest = select_unpredictable(is_passed, window.wrapping_sub(offset), rest);
            }
            *symbol = S::from_index(self.symbols[(rest & tag) as usize].into());
        }
        true
    }
}

/// An offset that the window cannot hold stays zero, and so is never chosen. The step before it is
/// chosen in its stead, and that one slides too far.
fn fill(record: &mut [u32], len: u32, quads: usize, counts: impl Iterator<Item = Float>) {
    for (place, (offset, _)) in offsets(counts, len, width(quads)).enumerate() {
        record[place] = offset << (32 - width(quads)) | place as u32;
    }
    record[0] = len + BIAS;
}

#[derive(Clone)]
pub(crate) struct WindowMatcher {
    table: Arc<MatchTable>,
    backend: Backend,
    buffers: vector::Buffers,
}

impl WindowMatcher {
    pub(crate) fn new(table: Arc<MatchTable>, backend: Backend) -> Self {
        Self {
            buffers: vector::Buffers::new(table.records.size),
            table,
            backend,
        }
    }

    /// Fills `symbols`, at most [`LANES`](super::LANES) frames, from bit `start` of `bits` on. Only the frames
    /// that `done` marks are right.
    pub(crate) fn run<S: Symbol>(
        &mut self,
        bits: &[u8],
        start: usize,
        symbols: &mut [S],
        done: &mut [bool],
    ) {
        match self.table.quads {
            1 => self.run_with::<S, 1>(bits, start, symbols, done),
            2 => self.run_with::<S, 2>(bits, start, symbols, done),
            _ => self.run_with::<S, 4>(bits, start, symbols, done),
        }
    }

    fn run_with<S: Symbol, const QUADS: usize>(
        &mut self,
        bits: &[u8],
        start: usize,
        symbols: &mut [S],
        done: &mut [bool],
    ) {
        let (table, size) = (&*self.table, self.table.records.size);
        if let Some(backend) = fitted(self.backend, done.len()) {
            return (self.buffers).run::<S, QUADS>(backend, table, bits, start, symbols, done);
        }
        let frames = symbols
            .chunks_mut(size.symbols)
            .zip((start..).step_by(size.bits));
        self.backend.run(
            #[inline(always)]
            || {
                for ((frame, start), done) in frames.zip(done) {
                    *done = table.match_frame::<S, QUADS>(bits, start, frame);
                }
            },
        );
    }
}
