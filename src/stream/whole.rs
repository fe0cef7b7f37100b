//! A whole stream in one call.

use bitvec::prelude::{BitSlice, BitVec, Msb0};

use super::{Dematcher, Matcher, StreamOptions};
use crate::{Codebook, Result, Symbol, limits};

/// The symbols for `data`. With [`Tail::None`](super::Tail::None), bits that complete no codeword are not sent.
///
/// ```
/// use dyadix::{Designer, Pmf, StreamOptions};
///
/// let code = Designer::new(Pmf::new([0.5, 0.3, 0.2])?).block(4).codebook()?;
/// let symbols: Vec<u8> = dyadix::match_bytes(&code, b"data", StreamOptions::new())?;
/// assert_eq!(dyadix::dematch_bytes(&code, &symbols, StreamOptions::new())?, b"data");
/// # Ok::<(), dyadix::Error>(())
/// ```
///
/// # Errors
///
/// The code's alphabet does not fit `S`.
pub fn match_bytes<S: Symbol>(
    code: &Codebook,
    data: &[u8],
    options: StreamOptions,
) -> Result<Vec<S>> {
    let bits = 8.0 * data.len() as f64;
    matched(code, bits, options, |matcher, out| matcher.push(data, out))
}

/// As [`match_bytes`], on any number of bits.
///
/// # Errors
///
/// The code's alphabet does not fit `S`.
pub fn match_bits<S: Symbol>(
    code: &Codebook,
    data: &BitSlice<u8, Msb0>,
    options: StreamOptions,
) -> Result<Vec<S>> {
    matched(code, data.len() as f64, options, |matcher, symbols| {
        matcher.push_bits(data, symbols)
    })
}

/// The stream of the data that `push` feeds, which has `bits` bits.
fn matched<S: Symbol>(
    code: &Codebook,
    bits: f64,
    options: StreamOptions,
    push: impl FnOnce(&mut Matcher<S>, &mut Vec<S>) -> Result<()>,
) -> Result<Vec<S>> {
    let mut matcher = Matcher::new(code, options)?;
    let mut symbols = Vec::new();
    // Only a guess, so there is no harm if it is too much.
    _ = symbols.try_reserve_exact((bits * (1.01 / options.rate(code)).min(16.0)) as usize);
    push(&mut matcher, &mut symbols)?;
    matcher.finish_into(&mut symbols);
    Ok(symbols)
}

/// The bytes that `symbols` stand for.
///
/// With [`Tail::None`](super::Tail::None) or [`OnError::Continue`](super::OnError::Continue)
/// the data may well end inside a byte, and those
/// last bits are left out; [`dematch_bits`] returns them too.
///
/// # Errors
///
/// As for [`Dematcher::process`] and [`Dematcher::finish`]; or the end mark says that the data is
/// not a whole number of bytes.
pub fn dematch_bytes<S: Symbol>(
    code: &Codebook,
    symbols: &[S],
    options: StreamOptions,
) -> Result<Vec<u8>> {
    let mut dematcher = Dematcher::new(code, options)?;
    let mut data = Vec::with_capacity(expected_bytes(options.rate(code), symbols.len()));
    dematcher.push(symbols, &mut data)?;
    dematcher.finish_into(&mut data)?;
    dematcher.expect_whole_bytes()?;
    Ok(data)
}

/// The bits that `symbols` stand for.
///
/// # Errors
///
/// As for [`Dematcher::process`] and [`Dematcher::finish`].
pub fn dematch_bits<S: Symbol>(
    code: &Codebook,
    symbols: &[S],
    options: StreamOptions,
) -> Result<BitVec<u8, Msb0>> {
    let mut dematcher = Dematcher::new(code, options)?;
    let mut data = Vec::with_capacity(expected_bytes(options.rate(code), symbols.len()));
    dematcher.push(symbols, &mut data)?;
    // Room for a last frame. Only a 32-bit machine comes near this limit.
    let most = BitSlice::<u8, Msb0>::MAX_BITS / 8 - (1 << 18);
    limits::check("bytes in a vector of bits", data.len(), most)?;
    let mut data = BitVec::from_vec(data);
    dematcher.finish_bits_into(&mut data)?;
    Ok(data)
}

fn expected_bytes(rate: f64, symbols: usize) -> usize {
    (1.01 * rate * symbols as f64 / 8.0) as usize + 8
}
