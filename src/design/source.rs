//! What a code is designed for.

use crate::channel::{Ask, Channel, CostLimit, Dmc, Dnc};
use crate::family::Mapping;
use crate::family::target::Target;
use crate::{Codebook, Error, Pmf, Result};

/// Where the target PMF of a design comes from: a [`Pmf`] itself, a channel whose capacity it
/// reaches, or [amplitudes](Self::amplitudes) of a given entropy.
///
/// ```
/// use dyadix::design::Source;
/// use dyadix::{Designer, Pmf, channel::Dmc};
///
/// let sources = [Pmf::new([3.0, 2.0])?.into(), Dmc::z(0.3)?.into(), Source::amplitudes(2, 0.9)?];
/// for source in sources {
///     assert_eq!(Designer::new(source).block(4).codebook()?.alphabet(), 2);
/// }
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Source(Origin);

#[derive(Clone, Debug, PartialEq)]
enum Origin {
    Pmf(Pmf),
    Amplitudes(Pmf),
    Channel(Channel),
}

impl Source {
    /// The [Maxwell-Boltzmann PMF](Pmf::maxwell_boltzmann) on the amplitudes 1, 3, 5, … with the
    /// given entropy in bits. Its codebooks carry those amplitudes as their
    /// [points](crate::Codebook::points), scaled to unit energy.
    ///
    /// # Errors
    ///
    /// As for [`Pmf::maxwell_boltzmann`].
    pub fn amplitudes(amplitudes: usize, entropy: f64) -> Result<Self> {
        let pmf = Pmf::maxwell_boltzmann(amplitudes, entropy)?;
        Ok(Self(Origin::Amplitudes(pmf)))
    }

    pub(super) fn alphabet(&self) -> usize {
        match &self.0 {
            Origin::Pmf(pmf) | Origin::Amplitudes(pmf) => pmf.alphabet(),
            Origin::Channel(channel) => channel.alphabet(),
        }
    }

    pub(super) fn channel(&self) -> Option<&Channel> {
        match &self.0 {
            Origin::Channel(channel) => Some(channel),
            _ => None,
        }
    }

    /// Solves the channel, if there is one.
    pub(super) fn target<'a>(&'a self, limit: Option<&'a CostLimit>) -> Result<Target<'a>> {
        let refuse = |reason| Err(Error::Incompatible { reason });
        let (found, weights) = match (&self.0, limit) {
            (Origin::Pmf(pmf) | Origin::Amplitudes(pmf), _) => {
                return Ok(Target::new(pmf.clone(), None, None, limit));
            }
            (Origin::Channel(Channel::Dnc(dnc)), None) => (dnc.capacity()?, Some(dnc.weights())),
            (Origin::Channel(channel), None) => (channel.capacity()?, None),
            (Origin::Channel(Channel::Dmc(dmc)), Some(limit)) => {
                (dmc.capacity_with_cost(limit)?, None)
            }
            (Origin::Channel(Channel::Dnc(_)), _) => {
                return refuse(
                    "a noiseless channel takes no cost limit: its weights are its costs",
                );
            }
            _ => return refuse("ASK takes no cost limit: its SNR already limits the energy"),
        };
        Ok(Target::new(found.pmf.clone(), Some(found), weights, limit))
    }

    /// The codebook of a mapping, with its signal points.
    pub(super) fn finish(&self, mapping: Mapping) -> Result<Codebook> {
        match self.levels() {
            Some(levels) => Codebook::new(mapping).with_levels(&levels),
            None => Ok(Codebook::new(mapping)),
        }
    }

    /// The unscaled signal point of each symbol, if symbols stand for points.
    fn levels(&self) -> Option<Vec<f64>> {
        match &self.0 {
            Origin::Amplitudes(pmf) => {
                Some((0..pmf.alphabet()).map(|i| (2 * i + 1) as f64).collect())
            }
            Origin::Channel(Channel::Ask(ask)) => Some(ask.levels()),
            _ => None,
        }
    }
}

impl From<Pmf> for Source {
    fn from(pmf: Pmf) -> Self {
        Self(Origin::Pmf(pmf))
    }
}

impl From<Channel> for Source {
    fn from(channel: Channel) -> Self {
        Self(Origin::Channel(channel))
    }
}

impl From<Dmc> for Source {
    fn from(dmc: Dmc) -> Self {
        Channel::from(dmc).into()
    }
}

impl From<Dnc> for Source {
    fn from(dnc: Dnc) -> Self {
        Channel::from(dnc).into()
    }
}

impl From<Ask> for Source {
    fn from(ask: Ask) -> Self {
        Channel::from(ask).into()
    }
}
