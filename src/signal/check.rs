//! Checks of whole slices, so that the loops that follow them need none.

use crate::{Error, Result, Symbol};

/// Refuses symbols outside the alphabet.
pub(crate) fn check_symbols<S: Symbol>(symbols: &[S], alphabet: usize) -> Result<()> {
    let last = S::from_index((alphabet - 1).min((1 << (8 * size_of::<S>())) - 1));
    first_bad(symbols, |&symbol| symbol > last).map_or(Ok(()), |offset| {
        Err(Error::InvalidSymbol {
            offset: offset as u64,
            symbol: symbols[offset].index(),
            alphabet,
        })
    })
}

/// Refuses bytes other than 0 and 1.
pub(crate) fn check_bits(bits: &[u8]) -> Result<()> {
    let refuse = |index: usize| Err(Error::entry("the bit", index, bits[index].into(), "0 or 1"));
    first_bad(bits, |&bit| bit > 1).map_or(Ok(()), refuse)
}

/// Refuses samples that are NaN or infinite.
pub(crate) fn check_samples(samples: &[f32]) -> Result<()> {
    let refuse = |at: usize| Err(Error::entry("the sample", at, samples[at].into(), "finite"));
    first_bad(samples, |sample| !sample.is_finite()).map_or(Ok(()), refuse)
}

/// Refuses noise variances that are negative or NaN.
pub(crate) fn check_variances(variances: &[f32]) -> Result<()> {
    let name = "the noise variance";
    let refuse = |at: usize| Err(Error::entry(name, at, variances[at].into(), "at least 0"));
    first_bad(variances, |variance| !(0.0..).contains(variance)).map_or(Ok(()), refuse)
}

fn first_bad<T>(values: &[T], is_bad: impl Fn(&T) -> bool) -> Option<usize> {
    // Without an early exit, the usual case vectorises.
    let any = values.iter().fold(false, |any, value| any | is_bad(value));
    any.then(|| values.iter().position(is_bad))?
}
