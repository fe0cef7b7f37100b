//! The LLRs of a vector of samples.
//!
//! The metric of the point x is ln P(x) − (y − x)²/2σ², and its weight is e to that power. Metrics
//! are singles, with a small relative error. That is enough as long as the highest is near zero,
//! as it is for all samples but outliers.

use std::f32::consts::{LN_2, LOG2_E};

use super::floats::Floats;
use super::{BitDemapper, MAX_LLR};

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
pub(super) trait Total<F: Floats>: Copy {
    fn of(cpu: F, metric: F::Vector) -> Self;
    fn join(self, cpu: F, other: Self) -> Self;
    /// The LLR between this set and `other`.
    fn against(self, cpu: F, other: Self) -> F::Vector;
    /// A single that rises with the total.
    fn level(self, cpu: F) -> F::Vector;
}

/// The highest metric, for max-log.
#[derive(Clone, Copy)]
pub(super) struct Highest<F: Floats>(F::Vector);

impl<F: Floats> Total<F> for Highest<F> {
    #[inline(always)]
    fn of(_: F, metric: F::Vector) -> Self {
        Self(metric)
    }

    #[inline(always)]
    fn join(self, cpu: F, other: Self) -> Self {
        Self(cpu.max(self.0, other.0))
    }

    #[inline(always)]
    fn against(self, cpu: F, other: Self) -> F::Vector {
        cpu.sub(self.0, other.0)
    }

    #[inline(always)]
    fn level(self, _: F) -> F::Vector {
        self.0
    }
}

/// The sum of the weights, times a constant. An LLR of 500 is a ratio that no single holds, so
/// sums are doubles: a vector for the even lanes, and one for the odd. They are made from and read
/// as their upper halves, which take one lane each and are good to 10⁻⁶.
#[derive(Clone, Copy)]
pub(super) struct Sum<F: Floats>(F::Vector, F::Vector);

const UPPER_HALF: u64 = u64::MAX << 32;

impl<F: Floats> Total<F> for Sum<F> {
    #[inline(always)]
    fn of(cpu: F, metric: F::Vector) -> Self {
        /// Adding this rounds to an integer, and leaves in the lowest bits what turns the exponent
        /// of a single into that of a double.
        const ROUNDER: f32 = ((3 << (SINGLE - 1)) + 1023 - 127) as f32;
        /// After a leading coefficient of 1, the minimax polynomial of 753.2·2ˣ from −½ to ½.
        const POWER: [f32; 5] = [7.287_735_5, 41.808_647, 180.937_53, 522.086_7, 753.212_2];

        let (scale, rounder) = (cpu.splat(LOG2_E), cpu.splat(ROUNDER));
        let rounded = cpu.mul_add(metric, scale, rounder);
        let x = cpu.mul_add(metric, scale, cpu.sub(rounder, rounded));
        let mut power = cpu.add(x, cpu.splat(POWER[0]));
        for &coefficient in &POWER[1..] {
            power = cpu.mul_add(power, x, cpu.splat(coefficient));
        }
        let upper = cpu.add_i32(
            cpu.right_i32(power, cpu.splat(SINGLE - UPPER)),
            cpu.left_i32(rounded, cpu.splat(UPPER)),
        );
        Self(
            cpu.left_u64(upper, cpu.splat(32u64)),
            cpu.and_i32(upper, cpu.splat(UPPER_HALF)),
        )
    }

    #[inline(always)]
    fn join(self, cpu: F, other: Self) -> Self {
        Self(cpu.add_f64(self.0, other.0), cpu.add_f64(self.1, other.1))
    }

    #[inline(always)]
    fn against(self, cpu: F, other: Self) -> F::Vector {
        let (a, b) = (self.level(cpu), other.level(cpu));
        // The ratio is 2^exponent times that of two singles within a factor of 1.5 of each other.
        let gap = cpu.sub_i32(a, b);
        let rounded = cpu.add_i32(gap, cpu.splat(1i32 << (UPPER - 1)));
        let exponent = cpu.right_i32(rounded, cpu.splat(UPPER));
        let gap = cpu.sub_i32(gap, cpu.left_i32(exponent, cpu.splat(UPPER)));
        let widen = cpu.splat(SINGLE - UPPER);
        let mantissa = cpu.and_i32(cpu.left_i32(b, widen), cpu.splat((1i32 << SINGLE) - 1));
        let b = cpu.add_i32(mantissa, cpu.splat(1f32));
        let a = cpu.add_i32(b, cpu.left_i32(gap, widen));
        // ln(a/b) = 2·artanh((a − b)/(a + b)), by its series.
        let x = cpu.div(cpu.sub(a, b), cpu.add(a, b));
        let (square, mut series) = (cpu.mul(x, x), cpu.splat(2f32 / 7.0));
        for coefficient in [2f32 / 5.0, 2.0 / 3.0, 2.0] {
            series = cpu.mul_add(series, square, cpu.splat(coefficient));
        }
        cpu.mul_add(
            cpu.convert_i32(exponent),
            cpu.splat(LN_2),
            cpu.mul(x, series),
        )
    }

    /// The upper halves.
    #[inline(always)]
    fn level(self, cpu: F) -> F::Vector {
        let even = cpu.right_u64(self.0, cpu.splat(32u64));
        cpu.add_i32(even, cpu.and_i32(self.1, cpu.splat(UPPER_HALF)))
    }
}

/// A block of samples on its way through the demapper.
#[repr(align(64))]
pub(super) struct Block {
    pub(super) samples: Row,
    /// 1/σ² of each sample.
    pub(super) precisions: Row,
    /// Negative for the outliers, whose LLRs are not to be trusted.
    pub(super) margins: Row,
    /// The LLRs of each bit, first bit first.
    pub(super) planes: [Row; super::MOST_BITS],
}

impl Block {
    /// Demaps the first `count` samples. `totals` is room for a total for each label.
    #[inline(always)]
    pub(super) fn demap<F: Floats, T: Total<F>>(
        &mut self,
        cpu: F,
        demapper: &BitDemapper,
        count: usize,
        totals: &mut Vec<T>,
    ) {
        let (hypotheses, bits) = (&demapper.hypotheses, demapper.bits());
        let least = T::of(cpu, cpu.splat(OUTLIER));
        totals.resize(hypotheses.len(), least);
        let (least, totals) = (least.level(cpu), &mut totals[..]);
        for lane in (0..count.min(BLOCK)).step_by(F::LANES) {
            // The square of a sample's overshoot beyond the outermost point is common to all its
            // metrics. Without it, a far sample is no outlier.
            let sample = cpu.load(&self.samples[lane..]);
            let precision = cpu.load(&self.precisions[lane..]);
            let inside = clamp(cpu, sample, demapper.span);
            let slope = cpu.mul(cpu.sub(inside, sample), precision);
            let slope = clamp(cpu, slope, [f32::MIN, f32::MAX]);
            let curvature = cpu.mul(precision, cpu.splat(-0.5f32));
            for (total, hypothesis) in totals.iter_mut().zip(hypotheses) {
                let distance = cpu.sub(inside, cpu.splat(hypothesis.point));
                let slope = cpu.mul_add(distance, curvature, slope);
                let metric = cpu.mul_add(distance, slope, cpu.splat(hypothesis.log_prior as f32));
                *total = T::of(cpu, cpu.max(metric, cpu.splat(FLOOR)));
            }
            // The two halves of the labels give the first bit. Folded onto each other, they are
            // the labels without that bit, so all bits together take three joins for a label.
            for (bit, plane) in self.planes[..bits].iter_mut().enumerate() {
                let half = 1 << (bits - 1 - bit);
                let (mut zero, mut one) = (totals[0], totals[half]);
                totals[0] = zero.join(cpu, one);
                for label in 1..half {
                    let (low, high) = (totals[label], totals[half + label]);
                    (zero, one) = (zero.join(cpu, low), one.join(cpu, high));
                    totals[label] = low.join(cpu, high);
                }
                let llr = clamp(cpu, zero.against(cpu, one), [-MAX_LLR, MAX_LLR]);
                cpu.store(&mut plane[lane..], llr);
            }
            cpu.store(
                &mut self.margins[lane..],
                cpu.sub(totals[0].level(cpu), least),
            );
        }
    }
}

/// NaN gives `low`.
#[inline(always)]
fn clamp<F: Floats>(cpu: F, value: F::Vector, [low, high]: [f32; 2]) -> F::Vector {
    cpu.min(cpu.max(value, cpu.splat(low)), cpu.splat(high))
}
