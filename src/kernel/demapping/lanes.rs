//! The LLRs of a vector of samples.
//!
//! The metric of the point x is ln P(x) − |y − x|²/2σ², and its weight is e to that power. Metrics
//! are singles, with a small relative error. That is enough as long as the highest is near zero,
//! as it is for all samples but outliers.

use std::f32::consts::{LN_2, LOG2_E};

use super::{BitDemapper, MAX_LLR, clamp};
use crate::kernel::simd::Simd;

/// The samples that are demapped in one call.
pub(super) const BLOCK: usize = 128;

/// A value for each sample of a block.
pub(super) type Row = [f32; BLOCK];

/// A sample whose total metric is below this is an outlier. Above it, LLRs are within 3·10⁻⁵.
const OUTLIER: f32 = -50.0;

/// Lower metrics are raised to this. Their weights stay normal doubles, and are too small to show
/// in an LLR of [`MAX_LLR`].
const FLOOR: f32 = -650.0;

/// The bits of the mantissa in a single, and in the upper half of a double.
const SINGLE: i32 = 23;
const UPPER: i32 = 20;

/// How the metrics of a set of labels make one number, for each lane.
pub(super) trait Total<V: Simd>: Copy {
    fn of(v: V, metric: V::Vector) -> Self;
    fn join(self, v: V, other: Self) -> Self;
    /// The LLR between this set and `other`.
    fn against(self, v: V, other: Self) -> V::Vector;
    /// A single that rises with the total.
    fn level(self, v: V) -> V::Vector;
}

/// The highest metric, for max-log.
#[derive(Clone, Copy)]
pub(super) struct Highest<V: Simd>(V::Vector);

impl<V: Simd> Total<V> for Highest<V> {
    #[inline(always)]
    fn of(_: V, metric: V::Vector) -> Self {
        Self(metric)
    }

    #[inline(always)]
    fn join(self, v: V, other: Self) -> Self {
        Self(v.max_f32(self.0, other.0))
    }

    #[inline(always)]
    fn against(self, v: V, other: Self) -> V::Vector {
        v.sub_f32(self.0, other.0)
    }

    #[inline(always)]
    fn level(self, _: V) -> V::Vector {
        self.0
    }
}

/// The sum of the weights, times a constant. An LLR of 500 is a ratio that no single holds, so
/// sums are doubles: a vector for the even lanes, and one for the odd. They are made from and read
/// as their upper halves, which take one lane each and are good to 10⁻⁶.
#[derive(Clone, Copy)]
pub(super) struct Sum<V: Simd>(V::Vector, V::Vector);

const UPPER_HALF: u64 = u64::MAX << 32;

impl<V: Simd> Total<V> for Sum<V> {
    #[inline(always)]
    fn of(v: V, metric: V::Vector) -> Self {
        /// Adding this rounds to an integer, and leaves in the lowest bits what turns the exponent
        /// of a single into that of a double.
        const ROUNDER: f32 = ((3 << (SINGLE - 1)) + 1023 - 127) as f32;
        /// After a leading coefficient of 1, the minimax polynomial of 753.2·2ˣ from −½ to ½.
        const POWER: [f32; 5] = [7.287_735_5, 41.808_647, 180.937_53, 522.086_7, 753.212_2];

        let (scale, rounder) = (v.splat(LOG2_E), v.splat(ROUNDER));
        let rounded = v.mul_add_f32(metric, scale, rounder);
        let x = v.mul_add_f32(metric, scale, v.sub_f32(rounder, rounded));
        let mut power = v.add_f32(x, v.splat(POWER[0]));
        for &coefficient in &POWER[1..] {
            power = v.mul_add_f32(power, x, v.splat(coefficient));
        }
        let upper = v.add32(
            v.right_signed32(power, v.splat(SINGLE - UPPER)),
            v.left32(rounded, v.splat(UPPER)),
        );
        Self(
            v.left64(upper, v.splat64(32)),
            v.and(upper, v.splat64(UPPER_HALF)),
        )
    }

    #[inline(always)]
    fn join(self, v: V, other: Self) -> Self {
        Self(v.add_f64(self.0, other.0), v.add_f64(self.1, other.1))
    }

    #[inline(always)]
    fn against(self, v: V, other: Self) -> V::Vector {
        let (a, b) = (self.level(v), other.level(v));
        // The ratio is 2^exponent times that of two singles within a factor of 1.5 of each other.
        let gap = v.sub32(a, b);
        let rounded = v.add32(gap, v.splat(1i32 << (UPPER - 1)));
        let exponent = v.right_signed32(rounded, v.splat(UPPER));
        let gap = v.sub32(gap, v.left32(exponent, v.splat(UPPER)));
        let widen = v.splat(SINGLE - UPPER);
        let mantissa = v.and(v.left32(b, widen), v.splat((1i32 << SINGLE) - 1));
        let b = v.add32(mantissa, v.splat(1f32));
        let a = v.add32(b, v.left32(gap, widen));
        // ln(a/b) = 2·artanh((a − b)/(a + b)), by its series.
        let x = v.div_f32(v.sub_f32(a, b), v.add_f32(a, b));
        let (square, mut series) = (v.mul_f32(x, x), v.splat(2f32 / 7.0));
        for coefficient in [2f32 / 5.0, 2.0 / 3.0, 2.0] {
            series = v.mul_add_f32(series, square, v.splat(coefficient));
        }
        v.mul_add_f32(v.to_f32(exponent), v.splat(LN_2), v.mul_f32(x, series))
    }

    /// The upper halves.
    #[inline(always)]
    fn level(self, v: V) -> V::Vector {
        let even = v.right64(self.0, v.splat64(32));
        v.add32(even, v.and(self.1, v.splat64(UPPER_HALF)))
    }
}

/// A block of samples on its way through the demapper.
#[repr(align(64))]
pub(super) struct Block {
    /// A row for each axis.
    pub(super) samples: [Row; 2],
    /// 1/σ² on each axis of each sample.
    pub(super) precisions: Row,
    /// Negative for the outliers, whose LLRs are not to be trusted.
    pub(super) margins: Row,
    /// The LLRs of each bit, first bit first.
    pub(super) planes: [Row; super::MOST_BITS],
}

impl Block {
    /// Demaps the first `count` samples. `totals` is room for a total for each label.
    #[inline(always)]
    pub(super) fn demap<V: Simd, T: Total<V>>(
        &mut self,
        v: V,
        demapper: &BitDemapper,
        count: usize,
        totals: &mut [T],
    ) {
        let (hypotheses, bits) = (&demapper.hypotheses, demapper.bits());
        let (least, totals) = (
            T::of(v, v.splat(OUTLIER)).level(v),
            &mut totals[..hypotheses.len()],
        );
        for lane in (0..count.min(BLOCK)).step_by(V::WIDTH) {
            match demapper.is_planar {
                true => self.weigh::<V, T, 2>(v, demapper, lane, totals),
                false => self.weigh::<V, T, 1>(v, demapper, lane, totals),
            }
            // The two halves of the labels give the first bit. Folded onto each other, they are
            // the labels without that bit, so all bits together take three joins for a label.
            for (bit, plane) in self.planes[..bits].iter_mut().enumerate() {
                let half = 1 << (bits - 1 - bit);
                let (mut zero, mut one) = (totals[0], totals[half]);
                totals[0] = zero.join(v, one);
                for label in 1..half {
                    let (low, high) = (totals[label], totals[half + label]);
                    (zero, one) = (zero.join(v, low), one.join(v, high));
                    totals[label] = low.join(v, high);
                }
                let llr = clamp(v, zero.against(v, one), [-MAX_LLR, MAX_LLR]);
                v.store(&mut plane[lane..], llr);
            }
            v.store(
                &mut self.margins[lane..],
                v.sub_f32(totals[0].level(v), least),
            );
        }
    }

    /// Starts the total of each label with its own metric, for the samples from `lane` on.
    #[inline(always)]
    fn weigh<V: Simd, T: Total<V>, const AXES: usize>(
        &self,
        v: V,
        demapper: &BitDemapper,
        lane: usize,
        totals: &mut [T],
    ) {
        // The square of a sample's overshoot beyond the outermost point is common to all its
        // metrics. Without it, a far sample is no outlier.
        let precision = v.load(&self.precisions[lane..]);
        let mut axes = [(precision, precision); AXES];
        for (axis, (inside, slope)) in axes.iter_mut().enumerate() {
            let sample = v.load(&self.samples[axis][lane..]);
            *inside = clamp(v, sample, demapper.span[axis]);
            let overshoot = v.mul_f32(v.sub_f32(*inside, sample), precision);
            *slope = clamp(v, overshoot, [f32::MIN, f32::MAX]);
        }
        let curvature = v.mul_f32(precision, v.splat(-0.5f32));
        for (total, hypothesis) in totals.iter_mut().zip(&demapper.hypotheses) {
            let mut metric = v.splat(hypothesis.log_prior as f32);
            for (axis, &(inside, slope)) in axes.iter().enumerate() {
                let distance = v.sub_f32(inside, v.splat(hypothesis.point[axis]));
                metric = v.mul_add_f32(distance, v.mul_add_f32(distance, curvature, slope), metric);
            }
            *total = T::of(v, v.max_f32(metric, v.splat(FLOOR)));
        }
    }
}
