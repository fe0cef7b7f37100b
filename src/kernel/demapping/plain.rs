//! The LLRs of one sample by their definition, for any sample and any noise.

use super::{BitDemapper, Hypothesis, MAX_LLR, MOST_BITS, Point};

/// The LLRs of `sample` under noise of variance 1/`precision`, first bit first.
pub(super) fn llrs(demapper: &BitDemapper, sample: Point, precision: f32) -> [f32; MOST_BITS] {
    // The log-likelihood ratio of two points.
    let gain = |point: Point, over: Point| {
        let on = |axis: usize| {
            let (centre, step) = (
                f64::from(over[axis]),
                f64::from(point[axis]) - f64::from(over[axis]),
            );
            step * (f64::from(sample[axis]) - centre - step / 2.0)
        };
        on(0) + on(1)
    };
    // Measured from the nearest point, the metrics neither overflow nor lose the priors in
    // rounding.
    let hypotheses = &demapper.hypotheses;
    let sent = hypotheses.iter().filter(|h| h.log_prior.is_finite());
    let nearer = |a, b| if gain(b, a) > 0.0 { b } else { a };
    let centre = sent.map(|h| h.point).reduce(nearer).unwrap_or_default();
    let metric = |h: &Hypothesis| h.log_prior + gain(h.point, centre) * f64::from(precision);
    let highest = hypotheses.iter().map(metric).fold(f64::MIN, f64::max);

    let mut sums = [[0.0f64; 2]; MOST_BITS];
    for (label, hypothesis) in hypotheses.iter().enumerate() {
        let weight = libm::exp(metric(hypothesis) - highest);
        for (place, sums) in sums[..demapper.bits()].iter_mut().rev().enumerate() {
            let sum = &mut sums[label >> place & 1];
            *sum = match demapper.is_max_log {
                true => sum.max(weight),
                false => *sum + weight,
            };
        }
    }
    let mut llrs = [0.0; MOST_BITS];
    for (llr, [zero, one]) in llrs[..demapper.bits()].iter_mut().zip(sums) {
        *llr = (libm::log(zero / one) as f32).clamp(-MAX_LLR, MAX_LLR);
    }
    llrs
}
