//! The LLRs of one sample by their definition, for any sample and any noise.

use super::{BitDemapper, Hypothesis, MAX_LLR, MOST_BITS};

/// The LLRs of `sample` under noise of variance 1/`precision`, first bit first.
pub(super) fn llrs(demapper: &BitDemapper, sample: f32, precision: f32) -> [f32; MOST_BITS] {
    let (hypotheses, [low, high]) = (&demapper.hypotheses, demapper.span);
    // Measured from the nearest point, the metrics neither overflow nor lose the priors in
    // rounding.
    let distance = |point: &f64| (point - f64::from(sample.clamp(low, high))).abs();
    let sent = hypotheses.iter().filter(|h| h.log_prior.is_finite());
    let nearest = sent
        .map(|h| f64::from(h.point))
        .min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let centre = nearest.unwrap_or(0.0);
    let metric = |h: &Hypothesis| {
        let step = f64::from(h.point) - centre;
        h.log_prior + step * (f64::from(sample) - centre - step / 2.0) * f64::from(precision)
    };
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
