//! What the two kinds of intervals of a [`batch`](super::batch) share.

use super::finite::Intervals;
use super::group::{GROUP, Group, Groups, Row};
use super::sum::Sum;
use crate::kernel::bits;
use crate::kernel::simd::{Simd, prefetch};

pub(super) const TOP: u32 = 1 << 31;

/// What all frames have in common before a symbol.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub left: u32,
    pub reciprocal: u64,
    pub precision: u32,
}

impl Step {
    #[inline(always)]
    pub(super) fn new(code: &Intervals, index: usize) -> Self {
        Self {
            left: (code.size.symbols - index) as u32,
            reciprocal: code.reciprocals[index],
            precision: code.precision,
        }
    }
}

/// The intervals of frames on their way to symbols.
pub(super) trait Descent<V: Simd> {
    fn new(groups: Groups<V>, padded: Padded) -> Self;

    /// Draws a symbol for each frame.
    fn step(&mut self, groups: Groups<V>, padded: Padded, step: Step, cuts: &mut Cuts) -> Group<V>;

    /// Negative for the frames that went wrong.
    fn finish(&mut self, groups: Groups<V>, padded: Padded) -> Group<V>;
}

/// The intervals of frames on their way to bits.
pub(super) trait Ascent<V: Simd> {
    /// Their `width` is one, or zero where there is no frame.
    fn new(groups: Groups<V>, width: Group<V>) -> Self;

    /// Makes room for a step. An interval that is empty stays so, and soon moves no more bits.
    fn prepare(&mut self, groups: Groups<V>, step: Step, sums: &mut Sums);

    /// Narrows each interval to the shares from the start to the end of its `part`.
    fn step(&mut self, groups: Groups<V>, step: Step, part: [Group<V>; 2]);

    fn finish(&mut self, groups: Groups<V>, sums: &mut Sums) -> Ends;
}

/// For each frame the last term of its sum, its width, and their places.
pub(super) type Ends<const FRAMES: usize = GROUP> = [(i64, u64, usize); FRAMES];

/// A code, and the bits of each frame with zeros after them.
#[derive(Clone, Copy)]
pub(super) struct Padded<'a>(pub &'a Intervals, pub &'a [u8]);

impl Padded<'_> {
    /// The 31 bits of each frame from its place on.
    #[inline(always)]
    pub(super) fn read<V: Simd>(self, groups: Groups<V>, places: Group<V>) -> Group<V> {
        let mut row = places.min(groups.all(self.0.size.bits as u32)).row();
        for (frame, item) in row.0[..groups.frames()].iter_mut().enumerate() {
            let position = 8 * self.0.padded_bytes() * frame + *item as usize;
            prefetch(self.1.as_ptr().wrapping_add(position / 8 + 64));
            *item = (bits::peek(self.1, position) >> 33) as u32;
        }
        groups.get(&row)
    }
}

/// The sums of the frames. They lie end to end, so one sum of `all` their digits reaches each.
pub(super) struct Sums<'a> {
    pub all: Sum<'a>,
    pub stride: usize,
    /// The places at which a sum is given up.
    pub most: usize,
}

impl Sums<'_> {
    /// Calls `add` with each of `terms` and its places.
    #[inline(always)]
    pub(super) fn add<V: Simd>(
        &mut self,
        groups: Groups<V>,
        [terms, places]: [Group<V>; 2],
        add: impl Fn(&mut Sum, u32, usize),
    ) {
        let (terms, places) = (terms.row(), places.min(groups.all(self.most as u32)).row());
        for frame in 0..groups.frames() {
            let place = 32 * self.stride * frame + places.0[frame] as usize;
            add(&mut self.all, terms.0[frame], place);
        }
    }
}

/// For each symbol but the first, how many of those left are before it.
#[derive(Clone)]
pub(super) struct Cuts {
    first: Vec<u32>,
    rows: Vec<Row>,
}

impl Cuts {
    pub(super) fn new(counts: &[u32]) -> Self {
        let first: Vec<u32> = (1..counts.len())
            .map(|cut| counts[..cut].iter().sum())
            .collect();
        Self {
            rows: vec![Row::ZERO; first.len()],
            first,
        }
    }

    #[inline(always)]
    pub(super) fn restart(&mut self) {
        for (row, &first) in self.rows.iter_mut().zip(&self.first) {
            row.0.fill(first);
        }
    }

    /// As [`Urn::draw`](super::urn::Urn::draw). The `offset` has its top bit set, so that signed
    /// comparisons order distances from it as unsigned. Returns the symbol, and the distances to
    /// the start and the end of its part.
    #[inline(always)]
    pub(super) fn draw<V: Simd>(
        &mut self,
        groups: Groups<V>,
        [offset, width, share]: [Group<V>; 3],
    ) -> [Group<V>; 3] {
        let (mut symbol, mut start, mut end) =
            (groups.all(self.rows.len() as u32), offset, offset - width);
        for cut in &mut self.rows {
            let before = groups.get(cut);
            let distance = offset - share * before;
            let above = distance.above(offset);
            (start, end) = (start.min_signed(distance), end.max_signed(distance));
            (before + above).put(cut);
            symbol = symbol + above;
        }
        [symbol, start, end]
    }

    /// Takes out a `symbol` of those `left`. Returns how many were before it, and not after it.
    #[inline(always)]
    pub(super) fn take<V: Simd>(
        &mut self,
        groups: Groups<V>,
        mut symbol: Group<V>,
        left: u32,
    ) -> [Group<V>; 2] {
        let (zero, left) = (groups.all(0), groups.all(left));
        let (mut start, mut end) = (zero, left);
        // The symbol counts down, and is negative at the cuts above it.
        for cut in &mut self.rows {
            let before = groups.get(cut);
            end = symbol.select(end, before);
            symbol = symbol - groups.all(1);
            start = symbol.select(start, before);
            (before + zero.above(symbol)).put(cut);
        }
        [
            (symbol - groups.all(1)).select(start, left),
            symbol.select(end, left),
        ]
    }
}
