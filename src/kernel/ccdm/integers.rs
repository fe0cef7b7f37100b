//! Intervals in integers of 32 bits.
//!
//! Frames differ in the bits that a step moves. Each has a buffer of 31, and when one runs out all
//! are served.

use std::array::from_fn;

use super::group::{Group, Groups};
use super::lanes::{Ascent, Cuts, Descent, Ends, Padded, Step, Sums, TOP};
use crate::kernel::simd::Simd;

/// The most bits of a width.
pub(super) const MAX_PRECISION: u32 = 31;

/// ⌊`width`/n⌋ + 1, from the upper half of the reciprocal.
#[inline(always)]
fn share<V: Simd>(groups: Groups<V>, width: Group<V>, step: Step) -> Group<V> {
    let scale = (step.left - 1).max(1).ilog2();
    let factor = ((step.reciprocal - 1) >> (32 - scale)) as u32;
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
    /// the places at which they do.
    #[inline(always)]
    fn advance(&mut self, groups: Groups<V>, shift: Group<V>) -> Option<Group<V>> {
        self.spare = self.spare - shift;
        if !self.spare.any_negative() {
            return None;
        }
        let places = self.end - self.spare - shift;
        (self.end, self.spare) = (places + groups.all(31), groups.all(31) - shift);
        Some(places)
    }
}

pub(super) struct Offsets<V: Simd> {
    offset: Group<V>,
    width: Group<V>,
    buffer: Group<V>,
    progress: Progress<V>,
}

impl<V: Simd> Descent<V> for Offsets<V> {
    #[inline(always)]
    fn new(groups: Groups<V>, _: Padded) -> Self {
        Self {
            offset: groups.all(0),
            width: groups.all(1),
            buffer: groups.all(0),
            progress: Progress::new(groups),
        }
    }

    #[inline(always)]
    fn step(&mut self, groups: Groups<V>, padded: Padded, step: Step, cuts: &mut Cuts) -> Group<V> {
        let shift = self.width.lacking(groups.all(step.precision)) & groups.all(31);
        if let Some(places) = self.progress.advance(groups, shift) {
            self.buffer = padded.read(groups, places);
        }
        let incoming = self.buffer >> (groups.all(31) - shift);
        let (offset, width) = (
            self.offset << shift | incoming | groups.all(TOP),
            self.width << shift,
        );
        self.buffer = (self.buffer << shift) & groups.all(!TOP);
        let share = share(groups, width, step);
        let [symbol, start, end] = cuts.draw(groups, [offset, width, share]);
        (self.offset, self.width) = (start, start - end);
        symbol
    }

    #[inline(always)]
    fn finish(&mut self, groups: Groups<V>, _: Padded) -> Group<V> {
        groups.all(0)
    }
}

pub(super) struct Lows<V: Simd> {
    /// The last 31 bits of the sum and a carry, and the bits that have left these.
    low: Group<V>,
    buffer: Group<V>,
    width: Group<V>,
    progress: Progress<V>,
}

impl<V: Simd> Ascent<V> for Lows<V> {
    #[inline(always)]
    fn new(groups: Groups<V>, width: Group<V>) -> Self {
        Self {
            low: groups.all(0),
            buffer: groups.all(0),
            width,
            progress: Progress::new(groups),
        }
    }

    #[inline(always)]
    fn prepare(&mut self, groups: Groups<V>, step: Step, sums: &mut Sums) {
        let shift = self.width.lacking(groups.all(step.precision)) & groups.all(31);
        self.width = self.width << shift;
        let shift = shift.min(self.width);
        if let Some(places) = self.progress.advance(groups, shift) {
            let terms = std::mem::replace(&mut self.buffer, groups.all(0));
            sums.add(groups, [terms, places], |sum, term, places| {
                sum.add_short(term.into(), places, 31)
            });
        }
        self.buffer = (self.buffer << shift) + (self.low >> (groups.all(31) - shift));
        self.low = (self.low << shift) & groups.all(!TOP);
    }

    #[inline(always)]
    fn step(&mut self, groups: Groups<V>, step: Step, [start, end]: [Group<V>; 2]) {
        let share = share(groups, self.width, step);
        let start = (share * start).min(self.width);
        (self.low, self.width) = (self.low + start, (share * end).min(self.width) - start);
    }

    #[inline(always)]
    fn finish(&mut self, _: Groups<V>, _: &mut Sums) -> Ends {
        let (buffer, low, width) = (self.buffer.row().0, self.low.row().0, self.width.row().0);
        let places = (self.progress.end - self.progress.spare).row().0;
        from_fn(|frame| {
            let term = (i64::from(buffer[frame]) << 31) + i64::from(low[frame]);
            (term, width[frame].into(), places[frame] as usize)
        })
    }
}
