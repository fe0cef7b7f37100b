//! The point at which a condition ceases to hold. Designs turn on these very steps.

use std::convert::Infallible;
use std::ops::Range;

/// Halves the interval between `ends` so many times, and keeps the upper half if `is_low`.
pub(crate) fn bisect(
    ends: [f64; 2],
    rounds: usize,
    mut is_low: impl FnMut(f64) -> bool,
) -> [f64; 2] {
    let Ok(ends) = try_bisect::<Infallible>(ends, rounds, |middle| Ok(is_low(middle)));
    ends
}

pub(crate) fn try_bisect<E>(
    mut ends: [f64; 2],
    rounds: usize,
    mut is_low: impl FnMut(f64) -> Result<bool, E>,
) -> Result<[f64; 2], E> {
    for _ in 0..rounds {
        let middle = (ends[0] + ends[1]) / 2.0;
        ends[usize::from(!is_low(middle)?)] = middle;
    }
    Ok(ends)
}

/// The last of `numbers` for which `holds`, which does so for a run of them from the first on.
pub(crate) fn last_where(mut numbers: Range<u64>, holds: impl Fn(u64) -> bool) -> u64 {
    while numbers.end - numbers.start > 1 {
        match numbers.start.midpoint(numbers.end) {
            middle if holds(middle) => numbers.start = middle,
            middle => numbers.end = middle,
        }
    }
    numbers.start
}
