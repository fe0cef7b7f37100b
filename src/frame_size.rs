//! The size of a frame.

use crate::{Error, Result, limits};

/// The bits that the longest frame carries on the largest alphabet.
pub(crate) const FRAME_BITS: usize = limits::ALPHABET.ilog2() as usize * limits::FRAME_SYMBOLS;

/// The size of a fixed frame: exactly `bits` in, exactly `symbols` out.
///
/// ```
/// let target = dyadix::Pmf::maxwell_boltzmann(4, 1.75)?;
/// let code = dyadix::Designer::new(target).frame_symbols(96).codebook()?;
/// let frame = code.frame().unwrap();
/// assert_eq!((frame.bits, frame.symbols), (168, 96));
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FrameSize {
    /// The data bits in a frame, K.
    pub bits: usize,
    /// The symbols in a frame, N.
    pub symbols: usize,
}

impl FrameSize {
    pub(crate) fn new(bits: usize, symbols: usize) -> Result<Self> {
        limits::check("symbols in a frame", symbols, limits::FRAME_SYMBOLS)?;
        limits::check("bits in a frame", bits, FRAME_BITS)?;
        match (bits, symbols) {
            (_, 0) => Err(Error::value(
                "the number of symbols in a frame",
                0.0,
                "at least 1",
            )),
            (0, _) => Err(Error::value(
                "the number of bits in a frame",
                0.0,
                "at least 1",
            )),
            _ => Ok(Self { bits, symbols }),
        }
    }

    /// Refuses a frame whose symbols carry only `max_bits`.
    pub(crate) fn expect_room(self, max_bits: usize) -> Result<Self> {
        let Self { bits, symbols } = self;
        if bits > max_bits {
            return Err(Error::FrameOverfull {
                bits,
                symbols,
                max_bits,
                precision: None,
            });
        }
        Ok(self)
    }

    /// ⌊`symbols` · log₂ `base`⌋, the most bits that any frame on `base` symbols carries.
    pub(crate) fn max_bits(base: usize, symbols: usize) -> usize {
        if base.is_power_of_two() {
            return symbols * base.ilog2() as usize;
        }
        // The leading 111 bits of the power; those cut off are far too small to change its length.
        let (mut leading, mut shifted) = (1u128, 0);
        for _ in 0..symbols {
            leading *= base as u128;
            let excess = 17u32.saturating_sub(leading.leading_zeros());
            leading >>= excess;
            shifted += excess as usize;
        }
        shifted + leading.checked_ilog2().unwrap_or(0) as usize
    }
}
