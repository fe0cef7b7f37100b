//! Intervals in floats of 64 bits.
//!
//! These hold a width of any precision, and every operation here that is not meant to round is
//! exact. Widths need no shift at each step, as their exponents fall instead. When one has become
//! small, all are scaled up again, and the frames read or write the bits that this moves.

use std::array::from_fn;

use super::finite::MAX_PRECISION;
use super::group::{Group, Groups, Reals};
use super::lanes::{Ascent, Cuts, Descent, Ends, Padded, Step, Sums, TOP};
use crate::kernel::simd::Simd;

/// The high half of the least width that takes a step, and the most bits that one scaling moves.
const LEAST_WIDTH: u32 = high(-25);
const LONGEST_SHIFT: u32 = 29;

/// The binary places of an offset, and those of a width that is scaled to at least one.
const OFFSET_PLACES: i32 = 52;
const WIDTH_PLACES: i32 = MAX_PRECISION as i32 - 1;

/// Added to a low end, so that it is above any term and the rounding error of their sum is known.
const BIAS: f64 = 6.0;

/// The high half of 2^`exponent`.
const fn high(exponent: i32) -> u32 {
    ((1023 + exponent) as u32) << 20
}

const fn two_to(exponent: i32) -> f64 {
    f64::from_bits((high(exponent) as u64) << 32)
}

/// `integers` · 2^`exponent`.
#[inline(always)]
fn real<V: Simd>(groups: Groups<V>, integers: Group<V>, exponent: i32) -> Reals<V> {
    integers.below(groups.all(high(52 + exponent))) - groups.reals(two_to(52 + exponent))
}

/// ⌊R/n⌋ + 1, in units of the last bit of each `width` R.
#[inline(always)]
fn share<V: Simd>(groups: Groups<V>, width: Reals<V>, step: Step) -> Reals<V> {
    let (left, unit) = (f64::from(step.left), two_to(1 - step.precision as i32));
    let leading = width & groups.reals(f64::INFINITY);
    // It is the integer nearest to (R + (n + 1)/2)/n, which is 1/2n or more from any tie. A sum with
    // 2⁵² units rounds to that.
    let raised = leading.mul_add(groups.reals((left + 1.0) / 2.0 * unit), width);
    let rounder = leading * groups.reals(two_to(52) * unit);
    raised.mul_add(groups.reals(1.0 / left), rounder) - rounder
}

/// The shifts that bring each `width` to at least one, or nearer to it, and their powers of two.
/// They are zero where `open` is.
#[inline(always)]
fn scaling<V: Simd>(groups: Groups<V>, width: Reals<V>, open: Group<V>) -> (Group<V>, Reals<V>) {
    let lacking = groups.all(1023) - (width.high() >> groups.all(20));
    let shift = lacking.min(groups.all(LONGEST_SHIFT) & open);
    (
        shift,
        groups
            .all(0)
            .below((shift + groups.all(1023)) << groups.all(20)),
    )
}

/// An offset lacks the bits that are yet to be read, and its quotient by a share is rounded. So
/// once in a great while a frame takes the wrong part. Its offset then leaves the interval for good.
pub(super) struct Offsets<V: Simd> {
    offset: Reals<V>,
    width: Reals<V>,
    /// The bits that have been read.
    places: Group<V>,
    /// Negative once the offset has left the interval.
    lost: Group<V>,
}

impl<V: Simd> Offsets<V> {
    /// Scales the intervals up, and reads the bits that the offsets gain room for.
    #[inline(always)]
    fn read(&mut self, groups: Groups<V>, padded: Padded) {
        let ((shift, scale), before) = (
            scaling(groups, self.width, groups.all(!0)),
            self.offset.high(),
        );
        let incoming = padded.read(groups, self.places) >> (groups.all(31) - shift);
        self.offset = self
            .offset
            .mul_add(scale, real(groups, incoming, -OFFSET_PLACES));
        (self.width, self.places) = (self.width * scale, self.places + shift);
        self.lost = self.lost | before | (groups.all(!0) - (self.offset - self.width).high());
    }
}

impl<V: Simd> Descent<V> for Offsets<V> {
    #[inline(always)]
    fn new(groups: Groups<V>, padded: Padded) -> Self {
        let mut new = Self {
            offset: groups.reals(0.0),
            width: groups.reals(two_to(-OFFSET_PLACES)),
            places: groups.all(0),
            lost: groups.all(0),
        };
        new.read(groups, padded);
        new
    }

    #[inline(always)]
    fn step(&mut self, groups: Groups<V>, padded: Padded, step: Step, cuts: &mut Cuts) -> Group<V> {
        if groups
            .all(LEAST_WIDTH)
            .above(self.width.high())
            .any_negative()
        {
            self.read(groups, padded);
        }
        let share = share(groups, self.width, step);
        // The high half of a sum with 2²⁰ ends with its integer part.
        let sum = self.offset / share + groups.reals(two_to(20));
        let index = sum.high() + groups.all(TOP - high(20));
        let left = groups.all(step.left);
        let [symbol, start, end] = cuts.draw(groups, [index, left, groups.all(1)]);
        let start = share * real(groups, index - start, 0);
        let end = share * real(groups, index - end, 0);
        (self.offset, self.width) = (self.offset - start, end.min(self.width) - start);
        symbol
    }

    #[inline(always)]
    fn finish(&mut self, groups: Groups<V>, padded: Padded) -> Group<V> {
        self.read(groups, padded);
        self.lost | (self.places - groups.all(padded.0.size.bits as u32))
    }
}

pub(super) struct Lows<V: Simd> {
    /// What the low end has beyond its sum is `low` + `error` − [`BIAS`]. It may be negative.
    low: Reals<V>,
    error: Reals<V>,
    width: Reals<V>,
    places: Group<V>,
    /// All ones until an interval is found empty.
    open: Group<V>,
}

impl<V: Simd> Lows<V> {
    /// Scales the intervals up, and moves the integer nearest to each low end into its sum.
    #[inline(always)]
    fn write(&mut self, groups: Groups<V>, sums: &mut Sums) {
        let (shift, scale) = scaling(groups, self.width, self.open);
        let (low, rounder) = (
            (self.low - groups.reals(BIAS)) * scale,
            groups.reals(1.5 * two_to(52)),
        );
        let rounded = low + rounder;
        self.low = self.error.mul_add(scale, low - (rounded - rounder)) + groups.reals(BIAS);
        (self.error, self.width) = (groups.reals(0.0), self.width * scale);
        (self.places, self.open) = (self.places + shift, self.width.high().above(groups.all(0)));
        sums.add(
            groups,
            [rounded.halves()[0], self.places],
            |sum, term, places| {
                sum.add_short((term as i32).into(), places, 0);
            },
        );
    }
}

impl<V: Simd> Ascent<V> for Lows<V> {
    #[inline(always)]
    fn new(groups: Groups<V>, width: Group<V>) -> Self {
        Self {
            low: groups.reals(BIAS),
            error: groups.reals(0.0),
            width: real(groups, width, 0),
            places: groups.all(0),
            open: width.above(groups.all(0)),
        }
    }

    #[inline(always)]
    fn prepare(&mut self, groups: Groups<V>, _: Step, sums: &mut Sums) {
        while ((self.width.high() - groups.all(LEAST_WIDTH)) & self.open).any_negative() {
            self.write(groups, sums);
        }
    }

    #[inline(always)]
    fn step(&mut self, groups: Groups<V>, step: Step, [start, end]: [Group<V>; 2]) {
        let share = share(groups, self.width, step);
        let start = (share * real(groups, start, 0)).min(self.width);
        self.width = (share * real(groups, end, 0)).min(self.width) - start;
        let low = self.low + start;
        (self.low, self.error) = (low, self.error + (start - (low - self.low)));
    }

    #[inline(always)]
    fn finish(&mut self, groups: Groups<V>, sums: &mut Sums) -> Ends {
        self.write(groups, sums);
        // In a sum with 96 the last bit is that of a width, and the low bits are a signed integer.
        let rounder = 1.5 * two_to(52 - WIDTH_PLACES);
        let [a, b] = (self.low + groups.reals(rounder - BIAS)).halves();
        let [c, d] = (self.width + groups.reals(rounder)).halves();
        let (rows, places) = ([a.row(), b.row(), c.row(), d.row()], self.places.row());
        from_fn(|frame| {
            let half = |row: usize| i64::from(rows[row].0[frame]);
            let integer = |row| (half(row) | half(row + 1) << 32) - rounder.to_bits() as i64;
            (
                integer(0),
                integer(2) as u64,
                places.0[frame] as usize + WIDTH_PLACES as usize,
            )
        })
    }
}
