//! A steering by flat books alone, for every number of bits that they can hold.
//!
//! It says how many bits each row may have left, and fills in the states that the plan leaves open.

use super::members::Member;
use crate::FrameSize;

/// From the end of the span before it up to `last` bits left, a frame continues with `member`.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub last: usize,
    pub member: usize,
}

/// The spans of each row, by symbols left from 0.
pub(super) struct Cover {
    rows: Vec<Vec<Span>>,
}

impl Cover {
    /// The cover by `flats`, unless it falls short of the frame. Marks those that it relies on.
    /// The first must be a single symbol for no bits.
    pub fn new(flats: &mut [Member], size: FrameSize) -> Option<Self> {
        let mut cover = Self {
            rows: vec![Vec::new()],
        };
        for symbols_left in 1..=size.symbols {
            let (mut row, mut next) = (Vec::new(), 0);
            while let Some(span) = cover.longest_span(flats, symbols_left, next, size.bits) {
                flats[span.member].essential = true;
                next = span.last + 1;
                row.push(span);
            }
            cover.rows.push(row);
        }
        (cover.most_bits(size.symbols) == size.bits).then_some(cover)
    }

    /// The span from `first` bits left that goes furthest; of equals, that of the earliest book.
    fn longest_span(
        &self,
        flats: &[Member],
        symbols_left: usize,
        first: usize,
        frame_bits: usize,
    ) -> Option<Span> {
        let mut best: Option<Span> = None;
        for (member, flat) in flats.iter().enumerate() {
            let stride = flat.strides[0];
            if stride.symbols > symbols_left || stride.bits > first {
                continue;
            }
            let last = frame_bits.min(self.most_bits(symbols_left - stride.symbols) + stride.bits);
            if last >= best.map_or(first, |span| span.last + 1) {
                best = Some(Span { last, member });
            }
        }
        best
    }

    pub fn row(&self, symbols_left: usize) -> &[Span] {
        &self.rows[symbols_left]
    }

    pub fn most_bits(&self, symbols_left: usize) -> usize {
        self.rows[symbols_left].last().map_or(0, |span| span.last)
    }
}
