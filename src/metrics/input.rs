//! What a code sends into a channel.

use crate::channel::Channel;
use crate::{Codebook, Error, Pmf, Result};

/// The symbols of a code as the inputs of a channel: themselves, or with signs.
pub(crate) struct Input {
    /// The frequency of each input.
    pub pmf: Pmf,
    /// The data bits per symbol, signs included.
    pub rate: f64,
    pub pas: bool,
}

impl Input {
    /// Refuses a code whose symbols are neither the channel's inputs nor its amplitudes.
    pub fn new(code: &Codebook, channel: Option<&Channel>) -> Result<Self> {
        let pas = channel.is_some_and(|channel| channel.has_amplitudes(code.alphabet()))
            && code.expect_amplitudes().is_ok();
        let pmf = match pas {
            true => code.symbol_pmf().with_signs(),
            false => code.symbol_pmf().clone(),
        };
        let inputs = channel.map_or(pmf.alphabet(), Channel::alphabet);
        Error::expect_size("symbols in the code's alphabet", inputs, pmf.alphabet())?;
        Ok(Self {
            pmf,
            rate: code.rate() + f64::from(u8::from(pas)),
            pas,
        })
    }
}
