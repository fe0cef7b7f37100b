//! The bits that a composition carries.
//!
//! Exactly, these are ⌊log₂ T⌋ for its T arrangements. In finite precision the intervals of the
//! frames part all inputs among them, so each input has a frame, and it has that frame to itself
//! if no interval is wider than 2⁻ᴷ. With n symbols left, c of them the next, a width R ≥ 2ᴾ⁻¹
//! becomes at most c·(R/n + 1) ≤ R·(c/n)·(1 + n/2ᴾ⁻¹). The factors c/n of a frame multiply to 1/T.
//! So every input comes back if 2ᴷ ≤ T / ∏ (1 + n/2ᴾ⁻¹), over n = 1, …, N.

use std::f64::consts::LN_2;

use crate::kernel::{ccdm, long};

/// The usual precision, and the longest frame on which it costs less than a bit.
const USUAL_PRECISION: u32 = 31;
const USUAL_SYMBOLS: usize = 38_000;

/// A precision that loses at most one bit of a frame against the exact mapping.
///
/// A frame with no more inputs than symbols is exact. Only such a one can need every arrangement,
/// and only such a one can be left with no bit at all.
pub(super) fn default_precision(bits: usize, symbols: usize) -> Option<u32> {
    let precision = if symbols <= USUAL_SYMBOLS {
        USUAL_PRECISION
    } else {
        ccdm::MAX_PRECISION
    };
    (bits > symbols.ilog2() as usize).then_some(precision)
}

/// The most bits that are sure to come back. This is the proof that a code is valid, so it is in
/// integers, and rounds down.
pub(super) fn max_bits(counts: &[u32], precision: Option<u32>) -> usize {
    let Some(precision) = precision else {
        return long::bit_len(&ccdm::arrangements(counts)) - 1;
    };
    let least_width = 1u128 << (precision - 1);
    // The bound so far is `leading`·2^`exponent`.
    let (mut leading, mut exponent) = (1u128 << 63, -63i64);
    for (len, count) in (1..).zip(counts.iter().flat_map(|&count| 1..=u128::from(count))) {
        let up = (leading * len).leading_zeros();
        let quotient = ((leading * len) << up) / (count * (least_width + len));
        let down = quotient.ilog2() - 63;
        leading = quotient >> down;
        exponent += i64::from(precision - 1 + down) - i64::from(up);
    }
    (exponent + 63).max(0) as usize
}

/// The log₂ of the arrangements from which on a composition passes [`max_bits`], with a margin for
/// rounding where it is not plain that any two different symbols will do.
pub(super) fn needed(bits: usize, symbols: usize, precision: Option<u32>) -> f64 {
    const MARGIN: f64 = 1e-6;
    let loss = match precision {
        None if bits <= symbols.ilog2() as usize => return 0.5,
        None => 0.0,
        Some(precision) => {
            let step = |left: usize| libm::log1p(left as f64 / (1u64 << (precision - 1)) as f64);
            (1..=symbols).map(step).sum::<f64>() / LN_2
        }
    };
    bits as f64 + loss + MARGIN
}
