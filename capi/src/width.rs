//! The two sizes of a symbol, chosen at run time.

use crate::status::{Result, Stop};

/// Something for `uint8_t` symbols, or for `uint16_t` ones.
pub(crate) enum Width<N, W> {
    Narrow(N),
    Wide(W),
}

impl<N, W> Width<N, W> {
    pub fn new(
        symbol_size: usize,
        narrow: impl FnOnce() -> dyadix::Result<N>,
        wide: impl FnOnce() -> dyadix::Result<W>,
    ) -> Result<Self> {
        match symbol_size {
            1 => Ok(Self::Narrow(narrow()?)),
            2 => Ok(Self::Wide(wide()?)),
            _ => Err(Stop::invalid(format_args!(
                "symbol_size is {symbol_size}, but must be 1 for uint8_t or 2 for uint16_t"
            ))),
        }
    }
}

/// Evaluates `$body` on whichever a [`Width`] holds.
macro_rules! either {
    ($width:expr, $inner:ident => $body:expr) => {
        match $width {
            $crate::width::Width::Narrow($inner) => $body,
            $crate::width::Width::Wide($inner) => $body,
        }
    };
}
pub(crate) use either;
