//! What a code sends into a channel.

use crate::channel::{Ask, Channel};
use crate::{Codebook, Error, Pmf, Result};

pub(crate) const NOT_FOR_ASK: Error = Error::Incompatible {
    reason: "the codebook's points are not those of this ASK; design it for this channel, or send \
             amplitudes on ASK of twice their number",
};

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

impl Codebook {
    /// The points that it sends into `ask`, signs included, unless they are that channel's own.
    pub(crate) fn points_unlike(&self, ask: &Ask) -> Option<Vec<f64>> {
        let own = self.points()?;
        let negative = own.iter().rev().filter(|_| own.len() < ask.order());
        let points = Vec::from_iter(negative.map(|x| -x).chain(own.iter().copied()));
        let scale = points[0] / (1.0 - ask.order() as f64);
        let differs = |(x, level): (&f64, f64)| (x - scale * level).abs() > 1e-4 * x.abs();
        (scale <= 0.0 || points.iter().zip(ask.levels()).any(differs)).then_some(points)
    }
}
