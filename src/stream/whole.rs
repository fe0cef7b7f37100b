//! A whole stream in one call.

use bitvec::prelude::{BitSlice, BitVec, Msb0};

use super::{Dematcher, Matcher, StreamOptions};
use crate::{Codebook, Result, Symbol};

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
    match_bits(code, BitSlice::from_slice(data), options)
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
    let mut matcher = Matcher::new(code, options)?;
    let expected = 1.01 * data.len() as f64 / options.rate(code);
    let mut symbols = Vec::with_capacity((expected as usize).min(data.len().saturating_mul(16)));
    matcher.push_bits(data, &mut symbols)?;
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
    let mut data = BitVec::from_vec(data);
    dematcher.finish_bits_into(&mut data)?;
    Ok(data)
}

fn expected_bytes(rate: f64, symbols: usize) -> usize {
    (1.01 * rate * symbols as f64 / 8.0) as usize + 8
}
