//! Dematching a batch, a frame to each lane.

use super::super::lanes::{Column, GROUP, Lookahead, TILE, frame_stride, parts};
use super::super::{LANES, Row, SYMBOLS};
use super::{DematchTable, FULLEST, LONGEST_SLIDE, Path, SLIDE, START, Sum, rank_stride};
use crate::kernel::Backend;
use crate::kernel::simd::{Simd, dispatch};

/// Does what [`WindowDematcher::run`](super::WindowDematcher::run) does.
pub(super) fn run(
    backend: Backend,
    table: &DematchTable,
    places: &mut [u8],
    ranks: &mut [u8],
    valid: &mut [Option<bool>],
) {
    dispatch!(baseline backend, |v| {
        match table.steps[SYMBOLS / 2..] != [0; SYMBOLS / 2] {
            false => batch::<_, false>(v, table, places, ranks, valid),
            true => batch::<_, true>(v, table, places, ranks, valid),
        }
    });
}

#[inline(always)]
fn batch<V: Simd, const WIDE: bool>(
    v: V,
    table: &DematchTable,
    frames: &mut [u8],
    ranks: &mut [u8],
    valid: &mut [Option<bool>],
) {
    let (stride, rank_stride) = (
        frame_stride(table.records.size),
        rank_stride(table.records.size),
    );
    assert!(frames.len() == LANES * stride && ranks.len() == LANES * rank_stride);
    let (starts, steps) = (Column::multiples(stride), table.steps);
    let mut flight = Flight {
        frames: valid.len(),
        state: Column::ZERO,
        sheet: Column::ZERO,
        window: Column::ZERO,
        below: Column::ZERO,
        position: Column::all(START),
        good: Column::all(u32::MAX),
        valid: Column::all(u32::MAX),
        places: [Column::ZERO; GROUP],
        rank_starts: Column::multiples(rank_stride),
    };

    for part in parts::<V>(valid.len()) {
        let mut total = v.splat32(0);
        for first in (0..table.records.size.symbols).step_by(TILE) {
            // SAFETY: `frames` has `stride` bytes for every lane, and these are whole tiles.
            for group in unsafe { v.gather4(frames.as_ptr().add(first), &starts.0, part) } {
                for shift in [0, 8, 16, 24] {
                    total = v.add32(
                        total,
                        v.pick32(&steps, WIDE, v.right32(group, v.splat32(shift))),
                    );
                }
            }
        }
        v.set(&mut flight.state, part, total);
    }
    let mut paths = [Path::default(); LANES];
    for (lane, path) in paths[..valid.len()].iter_mut().enumerate() {
        *path = table.path(flight.state.0[lane], &mut frames[lane * stride..]);
        (flight.sheet.0[lane], flight.state.0[lane]) = (path.sheet, path.end);
    }

    let mut groups = [Column::ZERO; TILE / GROUP];
    for (index, rows) in table.records.rows.chunks(TILE).enumerate().rev() {
        for part in parts::<V>(valid.len()) {
            // SAFETY: as above.
            let tile = unsafe { v.gather4(frames.as_ptr().add(index * TILE), &starts.0, part) };
            for (group, vector) in groups.iter_mut().zip(tile) {
                v.set(group, part, vector);
            }
        }
        for (number, (rows, group)) in rows.chunks(GROUP).zip(&groups).enumerate().rev() {
            let first = index * TILE + number * GROUP;
            // Whole groups get loops of a known length.
            match rows.first_chunk::<GROUP>() {
                Some(&rows) => flight.add::<V, WIDE>(v, table, &rows, group, ranks, first),
                None => flight.add::<V, WIDE>(v, table, rows, group, ranks, first),
            }
        }
    }

    for (lane, (valid, rank)) in valid
        .iter_mut()
        .zip(ranks.chunks_mut(rank_stride))
        .enumerate()
    {
        let sum = Sum {
            bits: u64::from(flight.window.0[lane]) << 32 | u64::from(flight.below.0[lane]),
            position: flight.position.0[lane],
            is_valid: flight.valid.0[lane] != 0,
        };
        *valid = sum
            .finish(paths[lane], rank)
            .filter(|_| flight.good.0[lane] != 0);
    }
}

/// The frames on their way.
struct Flight {
    frames: usize,
    state: Column,
    sheet: Column,
    /// The parts of a [`Sum`].
    window: Column,
    below: Column,
    position: Column,
    /// Zero once the lane needs the plain mapping, and once its frame is invalid.
    good: Column,
    valid: Column,
    /// The places of the entries of a group.
    places: [Column; GROUP],
    rank_starts: Column,
}

impl Flight {
    /// Adds the offsets of a `group` of symbols, which lie in `rows` from `first` on, and stores the bits that this
    /// finishes. `ranks` has room for every lane.
    #[inline(always)]
    fn add<V: Simd, const WIDE: bool>(
        &mut self,
        v: V,
        table: &DematchTable,
        rows: &[Row],
        group: &Column,
        ranks: &mut [u8],
        first: usize,
    ) {
        let steps = table.steps;
        let ahead = |index: usize| {
            Lookahead::new::<V>(&table.records, first.checked_sub(index + 1), self.frames)
        };
        let mut coming: [_; GROUP] = std::array::from_fn(ahead);
        for part in parts::<V>(self.frames) {
            let (mut state, symbols) = (v.get(&self.state, part), v.get(group, part));
            for (index, row) in rows.iter().enumerate().rev() {
                let symbol = v.and(
                    v.right32(symbols, v.splat32(8 * index as u32)),
                    v.splat32(0xff),
                );
                state = v.add32(state, v.pick32(&steps, WIDE, symbol));
                let place = v.add32(state, v.sub32(symbol, v.splat32(row.first)));
                let place = v.min32(place, v.splat32(row.last));
                v.set(
                    &mut self.places[index],
                    part,
                    v.add32(place, v.get(&self.sheet, part)),
                );
            }
            v.set(&mut self.state, part, state);
        }
        let last_target = v.splat32(rank_stride(table.records.size) as u32 - 4);
        for part in parts::<V>(self.frames) {
            coming.iter_mut().for_each(Lookahead::fetch);
            let (mut window, mut below) = (v.get(&self.window, part), v.get(&self.below, part));
            let (mut position, mut good) = (v.get(&self.position, part), v.get(&self.good, part));
            let mut valid = v.get(&self.valid, part);
            let too_far = v.add32(position, v.splat32(LONGEST_SLIDE + 1));
            for (index, row) in rows.iter().enumerate().rev() {
                // SAFETY: a place is cut down to the last record of its row, which has two items.
                let [offset, bound] = unsafe {
                    v.gather2(
                        table.records.items.as_ptr().add(row.start),
                        &self.places[index].0,
                        part,
                    )
                };
                let slide = v.and(bound, v.splat32((1 << SLIDE) - 1));
                let leaving = v.left32(window, v.sub32(v.splat32(32), slide));
                below = v.or(v.right32(below, slide), leaving);
                window = v.add32(
                    v.right32(window, slide),
                    v.right32(offset, v.splat32(SLIDE)),
                );
                position = v.add32(position, slide);
                valid = v.and(v.above32(v.right32(bound, v.splat32(SLIDE)), window), valid);
                good = v.min32(good, bound);
            }
            good = v.and(v.above32(v.splat32(FULLEST + 1), window), good);
            v.set(&mut self.valid, part, valid);
            v.set(&mut self.window, part, window);
            v.set(&mut self.below, part, below);
            v.set(&mut self.position, part, position);
            v.set(
                &mut self.good,
                part,
                v.and(v.above32(too_far, position), good),
            );
            // The places have served, and now hold the finished bits and the byte that they go to.
            let odd_bits = v.and(v.sub32(v.splat32(0), position), v.splat32(7));
            let byte = v.min32(
                v.right32(v.add32(position, odd_bits), v.splat32(3)),
                last_target,
            );
            v.set(&mut self.places[0], part, v.right32(below, odd_bits));
            v.set(
                &mut self.places[1],
                part,
                v.add32(byte, v.get(&self.rank_starts, part)),
            );
        }
        let [finished, bytes, ..] = &self.places;
        for (&bits, &byte) in finished.0.iter().zip(&bytes.0[..self.frames]) {
            // SAFETY: the byte is cut down to the last four of its lane's rank.
            unsafe { (ranks.as_mut_ptr().add(byte as usize).cast::<u32>()).write_unaligned(bits) };
        }
    }
}
