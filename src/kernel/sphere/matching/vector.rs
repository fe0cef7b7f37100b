//! Matching a batch, a frame to each lane.

use super::super::lanes::{Column, GROUP, Lookahead, TILE, frame_stride, parts};
use super::super::{LANES, SYMBOLS};
use super::{BIAS, MatchTable, tag, width};
use crate::kernel::Backend;
use crate::kernel::simd::{Simd, dispatch};
use crate::{FrameSize, Symbol};

#[derive(Clone)]
pub(super) struct Buffers {
    /// The bits of a batch, 32 to a number, and a few more.
    bits: Vec<u32>,
    /// Its frames, a byte to a symbol.
    frames: Vec<u8>,
}

impl Buffers {
    pub(super) fn new(size: FrameSize) -> Self {
        Self {
            bits: vec![0; LANES * size.bits / 32 + 4],
            frames: vec![0; LANES * frame_stride(size)],
        }
    }

    /// Does what [`WindowMatcher::run`](super::WindowMatcher::run) does.
    pub(super) fn run<S: Symbol, const QUADS: usize>(
        &mut self,
        backend: Backend,
        table: &MatchTable,
        bits: &[u8],
        start: usize,
        symbols: &mut [S],
        done: &mut [bool],
    ) {
        let size = table.records.size;
        dispatch!(baseline backend, |v| {
            let bytes = &bits[start / 8..(start + done.len() * size.bits).div_ceil(8)];
            self.batch::<_, QUADS>(v, table, bytes, start % 8, done);
            let frames = self.frames.chunks(frame_stride(size));
            for (symbols, bytes) in symbols.chunks_mut(size.symbols).zip(frames) {
                for (symbol, &byte) in symbols.iter_mut().zip(bytes) {
                    *symbol = S::from_index(byte.into());
                }
            }
            if table.is_wide {
                for symbol in symbols {
                    *symbol = S::from_index(table.symbols[symbol.index() % SYMBOLS].into());
                }
            }
        });
    }

    #[inline(always)]
    fn batch<V: Simd, const QUADS: usize>(
        &mut self,
        v: V,
        table: &MatchTable,
        bytes: &[u8],
        start: usize,
        done: &mut [bool],
    ) {
        let (size, stride) = (table.records.size, frame_stride(table.records.size));
        assert!(self.frames.len() == LANES * stride && table.quads == QUADS);
        let (fours, rest) = bytes.as_chunks();
        for (number, &four) in self.bits.iter_mut().zip(fours) {
            *number = u32::from_be_bytes(four);
        }
        self.bits[fours.len()] = (crate::kernel::bits::peek(rest, 0) >> 32) as u32;

        let mut flight = Flight::new(table, bytes, start, done.len());
        let starts = Column::multiples(stride);
        let mut groups = [Column::ZERO; TILE / GROUP];
        for first in (0..size.symbols).step_by(TILE) {
            for (group, first) in groups.iter_mut().zip((first..size.symbols).step_by(GROUP)) {
                flight.refill(v, &self.bits);
                for position in first..size.symbols.min(first + GROUP) {
                    flight.step::<V, QUADS>(v, table, position);
                }
                flight.collect::<V, QUADS>(v, table, group);
            }
            for part in parts::<V>(done.len()) {
                let [a, b, c, d] = &groups;
                let tile = [
                    v.get(a, part),
                    v.get(b, part),
                    v.get(c, part),
                    v.get(d, part),
                ];
                // SAFETY: `frames` has `stride` bytes for every lane, and these are whole tiles.
                unsafe { v.scatter4(self.frames.as_mut_ptr().add(first), &starts.0, part, tile) };
            }
        }
        for (done, least) in done.iter_mut().zip(flight.least_ahead.0) {
            *done = least != 0;
        }
    }
}

/// The frames on their way.
struct Flight {
    frames: usize,
    /// The place of the state in its row, where the sheet starts, and the sum of these.
    place: Column,
    sheet: Column,
    record: Column,
    /// After each step of a group, what is left of the rank in the window, with its tag.
    rests: [Column; GROUP],
    /// The length of the last count, and what it is taken from to find the bits after its window.
    len: Column,
    end: Column,
    /// These bits and then a one, or zero if they ran out or the window slid too far.
    ahead: Column,
    least_ahead: Column,
}

impl Flight {
    #[inline(always)]
    fn new(table: &MatchTable, bytes: &[u8], start: usize, frames: usize) -> Self {
        let mut flight = Self {
            frames,
            place: Column::ZERO,
            sheet: Column::ZERO,
            record: Column::ZERO,
            rests: [Column::ZERO; GROUP],
            len: Column::all(table.top[0]),
            end: Column::ZERO,
            ahead: Column::ZERO,
            least_ahead: Column::all(1),
        };
        let (row, bits) = (table.records.rows[0], table.records.size.bits);
        for lane in 0..frames.min(LANES) {
            let (root, rest) = table.enter(bytes, start + lane * bits);
            flight.place.0[lane] = root.state.wrapping_sub(row.first).min(row.last);
            flight.sheet.0[lane] = root.sheet;
            flight.record.0[lane] = root.sheet + flight.place.0[lane];
            flight.rests[GROUP - 1].0[lane] = rest;
            flight.end.0[lane] = (start + (lane + 1) * bits) as u32 + width(table.quads) + BIAS;
        }
        flight
    }

    /// Fetches the bits that follow each window.
    #[inline(always)]
    fn refill<V: Simd>(&mut self, v: V, bits: &[u32]) {
        let last = v.splat32(bits[2..].len() as u32);
        for part in parts::<V>(self.frames) {
            let position = v.sub32(v.get(&self.end, part), v.get(&self.len, part));
            v.set(
                &mut self.ahead,
                part,
                v.min32(v.right32(position, v.splat32(5)), last),
            );
        }
        for part in parts::<V>(self.frames) {
            // SAFETY: the places have just been cut down to the last two numbers.
            let [high, low] = unsafe { v.gather2(bits.as_ptr(), &self.ahead.0, part) };
            let position = v.sub32(v.get(&self.end, part), v.get(&self.len, part));
            let used = v.and(position, v.splat32(31));
            let low = v.right32(v.right32(low, v.splat32(1)), v.xor(used, v.splat32(31)));
            v.set(
                &mut self.ahead,
                part,
                v.or(v.or(v.left32(high, used), low), v.splat32(1)),
            );
        }
    }

    /// Finds the symbol at `position` of every frame.
    #[inline(always)]
    fn step<V: Simd, const QUADS: usize>(&mut self, v: V, table: &MatchTable, position: usize) {
        let row = &table.records.rows[position];
        let next = table.records.rows.get(position + 1).unwrap_or(row);
        let records = table.records.items[row.start..].as_ptr();
        let drift = row.first.wrapping_sub(next.first);
        // `map` is not always inlined, and its result then stalls the first load.
        let mut moves = table.steps;
        for step in &mut moves {
            *step = drift.wrapping_sub(*step);
        }
        let (last, too_far) = (v.splat32(next.last), v.splat32(table.longest_slide + 1));
        let mut coming = Lookahead::new::<V>(&table.records, Some(position + 3), self.frames);
        for part in parts::<V>(self.frames) {
            coming.fetch();
            // SAFETY: a place is the start of a record, or is cut down to the last one of its row.
            let [len, a, b, c] = unsafe { v.gather4(records, &self.record.0, part) };
            let slide = v.sub32(v.get(&self.len, part), len);
            // A slide that is too far fails the lane, so its shifts may give anything.
            let (short, ahead) = (v.and(slide, v.splat32(31)), v.get(&self.ahead, part));
            let incoming = v.right32(ahead, v.sub32(v.splat32(width(QUADS)), slide));
            let rest = v.get(&self.rests[(position + GROUP - 1) % GROUP], part);
            let kept = v.left32(v.and(rest, v.splat32(!tag(QUADS))), short);
            let window = v.or(v.or(kept, v.splat32(tag(QUADS))), incoming);
            let low = v.min32(window, v.sub32(window, a));
            let mut rest = v.min32(low, v.min32(v.sub32(window, b), v.sub32(window, c)));
            for quad in 1..QUADS {
                // SAFETY: as above; a record has `QUADS` fours.
                let [a, b, c, d] =
                    unsafe { v.gather4(records.add(4 * quad), &self.record.0, part) };
                let low = v.min32(v.sub32(window, a), v.sub32(window, b));
                let high = v.min32(v.sub32(window, c), v.sub32(window, d));
                rest = v.min32(rest, v.min32(low, high));
            }
            v.set(&mut self.rests[position % GROUP], part, rest);
            v.set(&mut self.len, part, len);
            v.set(
                &mut self.ahead,
                part,
                v.and(v.above32(too_far, slide), v.left32(ahead, short)),
            );
        }
        // On its own, this does not hold up the loads of the next part.
        for part in parts::<V>(self.frames) {
            let rest = v.get(&self.rests[position % GROUP], part);
            let place = v.add32(v.get(&self.place, part), v.pick32(&moves, QUADS > 2, rest));
            let place = v.min32(place, last);
            v.set(&mut self.place, part, place);
            v.set(
                &mut self.record,
                part,
                v.add32(place, v.get(&self.sheet, part)),
            );
        }
    }

    /// Turns the tags of a group into its symbols, and notes the lanes that failed in it.
    #[inline(always)]
    fn collect<V: Simd, const QUADS: usize>(
        &mut self,
        v: V,
        table: &MatchTable,
        group: &mut Column,
    ) {
        let symbols = v.splat128(&table.bytes);
        for part in parts::<V>(self.frames) {
            let mut tags = v.splat32(0);
            for (rest, byte) in self.rests.iter().zip(0..) {
                let tag = v.and(v.get(rest, part), v.splat32(tag(QUADS)));
                tags = v.or(tags, v.left32(tag, v.splat32(8 * byte)));
            }
            v.set(group, part, v.shuffle8(symbols, tags));
            let least = v.min32(v.get(&self.least_ahead, part), v.get(&self.ahead, part));
            v.set(&mut self.least_ahead, part, least);
        }
    }
}
