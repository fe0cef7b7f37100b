//! What a code is designed for.

use crate::channel::{Ask, Channel, CostLimit, Dmc, Dnc};
use crate::family::Mapping;
use crate::family::target::Target;
use crate::{Codebook, Error, FrameSize, Pmf, Result};

/// Where the target PMF of a design comes from: a [`Pmf`] itself, a channel whose capacity it
/// reaches, [amplitudes](Self::amplitudes) of a given entropy, or a
/// [composition](Self::composition).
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
    AmplitudesAtRate(usize),
    Composition(Vec<usize>, Pmf),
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

    /// The same, with the rate of the frames as the entropy. The design must fix that rate, by the
    /// [bits](super::Designer::frame_bits) or the [energy](super::Designer::max_energy) of a frame.
    ///
    /// # Errors
    ///
    /// There are fewer than two amplitudes, or more than the [limit](crate::limits::ALPHABET).
    pub fn amplitudes_at_rate(amplitudes: usize) -> Result<Self> {
        Pmf::maxwell_boltzmann(amplitudes, 1.0)?;
        Ok(Self(Origin::AmplitudesAtRate(amplitudes)))
    }

    /// Constant-composition frames that hold symbol i `counts[i]` times. By default they carry as
    /// many bits as they can.
    ///
    /// # Errors
    ///
    /// The counts sum to 0, or to more than a [frame](crate::limits::FRAME_SYMBOLS) holds.
    pub fn composition(counts: impl Into<Vec<usize>>) -> Result<Self> {
        let counts = counts.into();
        FrameSize::new(1, counts.iter().copied().fold(0, usize::saturating_add))?;
        let pmf = Pmf::new(Vec::from_iter(counts.iter().map(|&count| count as f64)))?;
        Ok(Self(Origin::Composition(counts, pmf)))
    }

    pub(super) fn alphabet(&self) -> usize {
        match &self.0 {
            Origin::Pmf(pmf) | Origin::Amplitudes(pmf) | Origin::Composition(_, pmf) => {
                pmf.alphabet()
            }
            Origin::AmplitudesAtRate(amplitudes) => *amplitudes,
            Origin::Channel(channel) => channel.alphabet(),
        }
    }

    pub(super) fn channel(&self) -> Option<&Channel> {
        match &self.0 {
            Origin::Channel(channel) => Some(channel),
            _ => None,
        }
    }

    pub(super) fn counts(&self) -> Option<&[usize]> {
        match &self.0 {
            Origin::Composition(counts, _) => Some(counts),
            _ => None,
        }
    }

    /// Whether the target follows from the rate of the code.
    pub(super) fn needs_rate(&self) -> bool {
        matches!(self.0, Origin::AmplitudesAtRate(_))
    }

    /// The target for a code of this `rate`. It solves the channel, if there is one.
    pub(super) fn target<'a>(
        &'a self,
        limit: Option<&'a CostLimit>,
        rate: f64,
    ) -> Result<Target<'a>> {
        let mut target = self.solve(limit, rate)?;
        let square = |level: &f64| (level * level) as u64;
        target.energies = self
            .levels()
            .map(|levels| levels.iter().map(square).collect());
        Ok(target)
    }

    fn solve<'a>(&'a self, limit: Option<&'a CostLimit>, rate: f64) -> Result<Target<'a>> {
        let refuse = |reason| Err(Error::Incompatible { reason });
        let (found, weights) = match (&self.0, limit) {
            (Origin::Pmf(pmf) | Origin::Amplitudes(pmf) | Origin::Composition(_, pmf), _) => {
                return Ok(Target::new(pmf.clone(), None, None, limit));
            }
            (&Origin::AmplitudesAtRate(amplitudes), _) => {
                let entropy = rate.min(libm::log2(amplitudes as f64));
                let pmf = Pmf::maxwell_boltzmann(amplitudes, entropy)?;
                return Ok(Target::new(pmf, None, None, limit));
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
            Origin::Amplitudes(_) | Origin::AmplitudesAtRate(_) => {
                Some((0..self.alphabet()).map(|i| (2 * i + 1) as f64).collect())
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
