//! The numbers of the states of a frame, by which their books are looked up.
//!
//! A state is the symbols that a frame has done times a *pitch*, plus the bits that it has done. So
//! a word adds the same to any state. In a short frame the pitch is more than the bits. A long one
//! has states only for a *band* around the straight line from its start to its end, which is as
//! wide as the pitch. The edges of the band stall, and no word of the tables leaps them.
//! Its rows are cut into *cells*. Most cells are alike, so the few that differ stay in the cache.

use std::array::from_fn;
use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::{INDEX_BITS, NO_BOOK, WIDTH};
use crate::FrameSize;
use crate::book::steering::Steering;

/// The most states of a frame without a band.
const DENSE_STATES: usize = 1 << 23;

/// The pitch of a band. Designs keep within about 200 bits of the line.
const BAND: usize = 1024;

/// The cells in a row, and the most states in one: a symbol has at most 16 bits.
const CELLS: u64 = 8;
const CELL: usize = (BAND + 16) / CELLS as usize + 2;

/// The binary places of a reciprocal.
const PLACES: u32 = 38;

#[derive(Clone, Copy)]
pub(super) struct States {
    size: FrameSize,
    /// The pitch is 2^`shift`.
    shift: u32,
    /// The first and the last state. The first is zero unless there is a band.
    pub start: u64,
    pub end: u64,
    /// The symbols for each unit of a state.
    reciprocal: u64,
    /// How far from the line the states do not stall.
    reach: usize,
}

impl States {
    pub(super) fn new(steering: &Steering) -> Self {
        let size = steering.size();
        let whole = (size.bits + 1).next_power_of_two().max(64);
        let is_band = size.symbols >= DENSE_STATES / whole && whole > BAND;
        let (pitch, start) = if is_band {
            (BAND, BAND / 2)
        } else {
            (whole, 0)
        };
        let span = (size.symbols * pitch + size.bits) as u64;
        Self {
            size,
            shift: pitch.ilog2(),
            start: start as u64,
            end: start as u64 + span,
            reciprocal: match is_band {
                true => ((size.symbols as u64) << PLACES) / span,
                false => 1 << (PLACES - pitch.ilog2()),
            },
            reach: match is_band {
                // A word moves away by its bits, or by those of its symbols. Three are for rounding.
                true => start - INDEX_BITS.max((WIDTH * size.bits).div_ceil(size.symbols)) - 3,
                false => size.bits,
            },
        }
    }

    pub(super) fn is_band(&self) -> bool {
        self.start > 0
    }

    /// What so many bits and symbols add to a state.
    #[inline(always)]
    pub(super) fn stride(&self, bits: usize, symbols: usize) -> u64 {
        ((symbols as u64) << self.shift) + bits as u64
    }

    /// The bits and the symbols that a state has done. `BAND` may be false if there is none.
    #[inline(always)]
    pub(super) fn done<const BAND: bool>(&self, state: u64) -> (usize, usize) {
        if !BAND {
            return (
                (state % (1 << self.shift)) as usize,
                (state >> self.shift) as usize,
            );
        }
        let symbols = (state * self.reciprocal) >> PLACES;
        (
            (state - self.start - (symbols << self.shift)) as usize,
            symbols as usize,
        )
    }

    #[inline(always)]
    pub(super) fn cell(&self, state: u64) -> usize {
        ((state * self.reciprocal) >> (PLACES - CELLS.ilog2())) as usize
    }

    /// The bits that the states with so many symbols have done, but for those at the edges.
    fn inside(&self, symbols: usize) -> RangeInclusive<usize> {
        let line = (symbols as u64 * self.size.bits as u64 / self.size.symbols as u64) as usize;
        line.saturating_sub(self.reach)..=line + self.reach
    }

    /// The state that has done so many bits and symbols, unless it is at an edge or beyond.
    pub(super) fn state(&self, bits: usize, symbols: usize) -> Option<u64> {
        (self.inside(symbols).contains(&bits)).then(|| self.start + self.stride(bits, symbols))
    }

    /// Writes the books of the states with so many `symbols` to `books`, which starts at `first`.
    fn fill(&self, steering: &Steering, symbols: usize, books: &mut [u8], first: u64) {
        let (size, inside) = (self.size, self.inside(symbols));
        let place = |bits| (self.start + self.stride(bits, symbols) - first) as usize;
        for (left, book) in steering.runs(size.symbols - symbols) {
            let least = (size.bits - left.end()).max(*inside.start());
            let most = (size.bits - left.start()).min(*inside.end());
            if least <= most {
                books[place(least)..=place(most)].fill(book as u8);
            }
        }
    }

    /// The books of the states. In a band, a state is first moved by the entry for its cell.
    pub(super) fn books(&self, steering: &Steering) -> (Vec<u8>, Vec<u32>) {
        if !self.is_band() {
            let mut books = vec![NO_BOOK; self.end as usize + 1];
            (0..self.size.symbols).for_each(|symbols| self.fill(steering, symbols, &mut books, 0));
            return (books, Vec::new());
        }
        let first = |cell: u64| (cell << (PLACES - CELLS.ilog2())).div_ceil(self.reciprocal);
        let (mut books, mut moves, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        for symbols in 0..=self.size.symbols {
            let (cell, mut row) = (symbols as u64 * CELLS, [NO_BOOK; BAND + 2 * CELL]);
            if symbols < self.size.symbols {
                self.fill(steering, symbols, &mut row, first(cell));
            }
            for state in (cell..cell + CELLS).map(first) {
                let rest = &row[(state - first(cell)) as usize..][..CELL];
                let cell: [u8; CELL] = from_fn(|at| rest[at]);
                let place = known.entry(cell).or_insert_with(|| {
                    books.extend(cell);
                    books.len() - CELL
                });
                moves.push((*place as u32).wrapping_sub(state as u32));
            }
        }
        (books, moves)
    }
}
