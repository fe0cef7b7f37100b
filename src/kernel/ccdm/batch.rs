//! The mapping of [`finite`](super::finite) on many frames side by side, in vectors of 32 bits.
//!
//! All frames have as many symbols left, so they share the reciprocal. They differ in the bits
//! that a step moves. Each has a buffer of 31, and when one runs out all are served.

use std::array::from_fn;

use super::finite::Intervals;
use super::group::{FRAMES, Group, Groups, Row, VECTORS};
use super::sum::Sum;
use super::tile::{TILE, Tile};
use crate::kernel::simd::{Column, Simd, dispatch};
use crate::kernel::{Backend, BitQueue, bits};

/// The most bits of a width.
pub(crate) const MAX_PRECISION: u32 = 31;

const TOP: u32 = 1 << 31;

/// The frames that take as long one by one as a group does, and those that fit a group.
pub(super) fn frames(backend: Backend) -> (usize, usize) {
    let is_portable = matches!(backend, Backend::Portable);
    (
        if is_portable { 12 } else { 5 },
        VECTORS * backend.bytes() / 4,
    )
}

/// For each symbol but the first, how many of those left are before it.
#[derive(Clone)]
struct Cuts {
    first: Vec<u32>,
    rows: Vec<Row>,
}

impl Cuts {
    fn new(counts: &[u32]) -> Self {
        let first: Vec<u32> = (1..counts.len())
            .map(|cut| counts[..cut].iter().sum())
            .collect();
        Self {
            rows: vec![Row::ZERO; first.len()],
            first,
        }
    }

    #[inline(always)]
    fn restart(&mut self) -> &mut [Row] {
        for (row, &first) in self.rows.iter_mut().zip(&self.first) {
            row.0.fill(first);
        }
        &mut self.rows
    }
}

/// ⌊`width`/n⌋ + 1, from the upper half of the reciprocal.
#[inline(always)]
fn share<V: Simd>(groups: Groups<V>, code: &Intervals, width: Group<V>, step: usize) -> Group<V> {
    let scale = (code.size.symbols - step - 1).max(1).ilog2();
    let factor = ((code.reciprocals[step] - 1) >> (32 - scale)) as u32;
    (width.mul_high(groups.all(factor.saturating_add(1))) >> groups.all(scale)) + groups.all(1)
}

/// How far the frames have come in their bits.
struct Progress<V: Simd> {
    /// The place at which the buffer ends.
    end: Group<V>,
    /// The bits from here to there.
    spare: Group<V>,
}

impl<V: Simd> Progress<V> {
    #[inline(always)]
    fn new(groups: Groups<V>) -> Self {
        let (end, spare) = (groups.all(0), groups.all(0));
        Self { end, spare }
    }

    /// Moves on by `shift` bits. If a buffer is too short for that, all start afresh: the result is
    /// the places at which they do, up to `most`.
    #[inline(always)]
    fn advance(&mut self, groups: Groups<V>, shift: Group<V>, most: usize) -> Option<Row> {
        self.spare = self.spare - shift;
        if !self.spare.any_negative() {
            return None;
        }
        let mut row = Row::ZERO;
        let places = (self.end - self.spare - shift).min(groups.all(most as u32));
        (self.end, self.spare) = (places + groups.all(31), groups.all(31) - shift);
        places.put(&mut row);
        Some(row)
    }
}

#[derive(Clone)]
pub(super) struct BatchMatcher {
    cuts: Cuts,
    /// The bits of each frame, with zeros after them.
    padded: Vec<u8>,
}

impl BatchMatcher {
    pub(super) fn new(code: &Intervals, counts: &[u32]) -> Self {
        Self {
            cuts: Cuts::new(counts),
            padded: vec![0; FRAMES * code.padded_bytes()],
        }
    }

    /// Fills `out`, so many `frames` that fit a group, from bit `start` of `bytes` on.
    pub(super) fn run(
        &mut self,
        backend: Backend,
        code: &Intervals,
        bytes: &[u8],
        start: usize,
        out: &mut [u8],
        frames: usize,
    ) {
        let (size, stride) = (code.size, code.padded_bytes());
        for (frame, start) in (0..frames).zip((start..).step_by(size.bits)) {
            bits::copy(
                bytes,
                start..start + size.bits,
                &mut self.padded,
                8 * stride * frame,
            );
        }
        dispatch!(backend, |simd| self.steps(Groups(simd), code, out, frames));
    }

    #[inline(always)]
    fn steps<V: Simd>(
        &mut self,
        groups: Groups<V>,
        code: &Intervals,
        out: &mut [u8],
        frames: usize,
    ) {
        let (size, stride, padded) = (code.size, code.padded_bytes(), &self.padded[..]);
        let (cuts, mut tile, zero) = (self.cuts.restart(), Tile::new(size.symbols), groups.all(0));
        let (mut offset, mut width, mut buffer, mut symbols) = (zero, groups.all(1), zero, zero);
        let (mut progress, mut loaded) = (Progress::new(groups), Row::ZERO);
        let precision = groups.all(code.precision);
        for first in (0..size.symbols).step_by(TILE) {
            for step in first..size.symbols.min(first + TILE) {
                let shift = width.lacking(precision) & groups.all(31);
                if let Some(places) = progress.advance(groups, shift, size.bits) {
                    for frame in 0..groups.frames() {
                        let position = 8 * stride * frame + places.0[frame] as usize;
                        loaded.0[frame] = (bits::peek(padded, position) >> 33) as u32;
                    }
                    buffer = groups.get(&loaded);
                }
                // With its top bit set, signed comparisons order the offset as unsigned.
                let inside = offset << shift | buffer >> (groups.all(31) - shift) | groups.all(TOP);
                (width, buffer) = (width << shift, (buffer << shift) & groups.all(!TOP));

                // As in `Urn::draw`, the distances to the cuts on both sides are the extremes.
                let (share, mut end) = (share(groups, code, width, step), inside - width);
                symbols = (symbols << groups.all(8)) + groups.all(cuts.len() as u32);
                offset = inside;
                for cut in &mut *cuts {
                    let before = groups.get(cut);
                    let distance = inside - share * before;
                    let above = distance.above(inside);
                    (offset, end) = (offset.min_signed(distance), end.max_signed(distance));
                    (before + above).put(cut);
                    symbols = symbols + above;
                }
                width = offset - end;
                if step % 4 == 3 || step + 1 == size.symbols {
                    (symbols << groups.all(24 - 8 * (step % 4) as u32))
                        .put(&mut tile.rows[step % TILE / 4]);
                }
            }
            tile.write(first, out, frames);
        }
    }
}

pub(super) type Alone<'a> = &'a mut dyn FnMut(usize, &mut BitQueue) -> bool;

#[derive(Clone)]
pub(super) struct BatchDematcher {
    cuts: Cuts,
    /// The most places of a sum. Only an interval that was cut very short goes beyond them.
    pub(super) places: usize,
    /// The digits of each frame's sum.
    digits: Vec<u64>,
}

impl BatchDematcher {
    pub(super) fn new(code: &Intervals, counts: &[u32]) -> Self {
        let places = code.size.symbols * counts.len().next_power_of_two().ilog2() as usize + 64;
        let digits = vec![0; FRAMES * Sum::digits(code.size.bits, places)];
        Self {
            cuts: Cuts::new(counts),
            places,
            digits,
        }
    }

    /// Appends to `out` the bits of frames that fit a group, one for each of `valid`. `alone` does
    /// the same for the frame of an index, if that has too many places.
    pub(super) fn run(
        &mut self,
        backend: Backend,
        code: &Intervals,
        symbols: &[u8],
        out: &mut BitQueue,
        valid: &mut [bool],
        alone: Alone,
    ) {
        let rows = dispatch!(backend, |simd| self.steps(
            Groups(simd),
            code,
            symbols,
            valid.len()
        ));
        let stride = self.digits.len() / FRAMES;
        let sums = self.digits.chunks_mut(stride);
        for (frame, (valid, digits)) in valid.iter_mut().zip(sums).enumerate() {
            let [buffer, low, width, places] = from_fn(|row| u64::from(rows[row].0[frame]));
            *valid = if places < self.places as u64 {
                let mut sum = Sum::new(digits, code.size.bits);
                sum.add((buffer << 31) + low, places as usize);
                sum.finish(width, places as usize, out)
            } else {
                digits.fill(0);
                alone(frame, out)
            };
        }
    }

    /// Returns the rows of the buffer, the low end, the width and their places.
    #[inline(always)]
    fn steps<V: Simd>(
        &mut self,
        groups: Groups<V>,
        code: &Intervals,
        symbols: &[u8],
        frames: usize,
    ) -> [Row; 4] {
        let (size, stride) = (code.size, self.digits.len() / FRAMES);
        let digits = &mut self.digits[..];
        let (cuts, mut tile, zero) = (self.cuts.restart(), Tile::new(size.symbols), groups.all(0));
        // `low` is the last 31 bits of the sum and a carry, and `buffer` the bits that have left it.
        let (mut low, mut buffer, mut stored) = (zero, zero, Row::ZERO);
        let mut width = groups.get(&Column(from_fn(|frame| u32::from(frame < frames))));
        let mut progress = Progress::new(groups);
        let precision = groups.all(code.precision);
        for first in (0..size.symbols).step_by(TILE) {
            tile.read(first, symbols, frames);
            for step in first..size.symbols.min(first + TILE) {
                // An interval that is empty stays so, and moves no bits.
                let shift = width.lacking(precision) & groups.all(31);
                width = width << shift;
                let shift = shift.min(width);
                if let Some(places) = progress.advance(groups, shift, self.places) {
                    std::mem::replace(&mut buffer, zero).put(&mut stored);
                    // The sums lie end to end, so one sum of all their digits reaches each.
                    let mut sums = Sum::new(digits, size.bits);
                    for frame in 0..groups.frames() {
                        let place = 32 * stride * frame + places.0[frame] as usize;
                        sums.add_above(stored.0[frame], place);
                    }
                }
                buffer = (buffer << shift) + (low >> (groups.all(31) - shift));
                low = (low << shift) & groups.all(!TOP);

                // The symbol counts down, and is negative at the cuts above it.
                let symbols = groups.get(&tile.rows[step % TILE / 4])
                    >> groups.all(24 - 8 * (step % 4) as u32);
                let mut symbol = symbols & groups.all(0xff);
                let left = groups.all((size.symbols - step) as u32);
                let (mut start, mut end) = (zero, left);
                for cut in &mut *cuts {
                    let before = groups.get(cut);
                    end = symbol.select(end, before);
                    symbol = symbol - groups.all(1);
                    start = symbol.select(start, before);
                    (before + zero.above(symbol)).put(cut);
                }
                end = symbol.select(end, left);
                start = (symbol - groups.all(1)).select(start, left);

                let share = share(groups, code, width, step);
                let start = (share * start).min(width);
                (low, width) = (low + start, (share * end).min(width) - start);
            }
        }
        let (mut rows, places) = ([Row::ZERO; 4], progress.end - progress.spare);
        for (group, row) in [buffer, low, width, places].into_iter().zip(&mut rows) {
            group.put(row);
        }
        rows
    }
}
