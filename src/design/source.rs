//! What a code is designed for.

use crate::channel::{Ask, Awgn, Channel, CostLimit, Dmc, Dnc};
use crate::family::Mapping;
use crate::family::target::Target;
use crate::signal::SignalSet;
use crate::{Codebook, Error, FrameSize, Pmf, Result};

/// Where the target PMF of a design comes from: a [`Pmf`] itself, a channel whose capacity it
/// reaches, [amplitudes](Self::amplitudes) of a given entropy, the priors of a [`SignalSet`], or a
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
pub struct Source {
    origin: Origin,
    /// The channel that a given target is sent through.
    carrier: Option<Channel>,
    /// The constellation of a given target that has no channel, and whether its peak is limited.
    set: Option<(SignalSet, bool)>,
    pas: bool,
    /// Whether its amplitudes are those of square QAM.
    is_paired: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Origin {
    Pmf(Pmf),
    /// With their entropy.
    Amplitudes(Pmf, f64),
    AmplitudesAtRate(usize),
    /// Maxwell-Boltzmann on a constellation, likewise.
    Shaped(Pmf, f64),
    Composition(Vec<usize>, Pmf),
    Channel(Channel),
}

impl Source {
    fn new(origin: Origin) -> Self {
        Self {
            origin,
            carrier: None,
            set: None,
            pas: false,
            is_paired: false,
        }
    }

    /// The [Maxwell-Boltzmann PMF](Pmf::maxwell_boltzmann) on the amplitudes 1, 3, 5, … with the
    /// given entropy in bits. Its codebooks carry those amplitudes as their
    /// [points](crate::Codebook::points), scaled to unit energy.
    ///
    /// # Errors
    ///
    /// As for [`Pmf::maxwell_boltzmann`].
    pub fn amplitudes(amplitudes: usize, entropy: f64) -> Result<Self> {
        let pmf = Pmf::maxwell_boltzmann(amplitudes, entropy)?;
        Ok(Self::new(Origin::Amplitudes(pmf, entropy)))
    }

    /// The same, with the rate of the frames as the entropy. The design must fix that rate, by the
    /// [bits](super::Designer::frame_bits) or the [energy](super::Designer::max_energy) of a frame.
    ///
    /// # Errors
    ///
    /// There are fewer than two amplitudes, or more than the [limit](crate::limits::ALPHABET).
    pub fn amplitudes_at_rate(amplitudes: usize) -> Result<Self> {
        Pmf::maxwell_boltzmann(amplitudes, 1.0)?;
        Ok(Self::new(Origin::AmplitudesAtRate(amplitudes)))
    }

    /// The [Maxwell-Boltzmann priors](SignalSet::with_entropy) of `set` with the given entropy in
    /// bits. Its codebooks carry the constellation.
    ///
    /// # Errors
    ///
    /// As for [`SignalSet::with_entropy`].
    pub fn maxwell_boltzmann(set: SignalSet, entropy: f64) -> Result<Self> {
        let priors = set.clone().with_entropy(entropy)?.pmf();
        Self::new(Origin::Shaped(priors, entropy)).with_set(set, false)
    }

    /// The amplitudes of the same, for square QAM with `side` points on an axis.
    pub(crate) fn qam_amplitudes(side: usize, entropy: f64) -> Result<Self> {
        let pmf = Pmf::maxwell_boltzmann(side / 2, entropy / 2.0 - 1.0)?;
        Ok(Self::new(Origin::Amplitudes(pmf, entropy)))
    }

    /// This target on the points of `set`, or on an axis of square QAM.
    pub(crate) fn with_set(mut self, set: SignalSet, peak: bool) -> Result<Self> {
        match Channel::from(Awgn::new(set.clone(), 0.0)?).met_by(self.alphabet()) {
            axis if axis.has_amplitudes(self.alphabet()) && !peak => {
                (self.pas, self.is_paired) = (true, true)
            }
            _ => {
                Error::expect_size("symbols in the target", set.alphabet(), self.alphabet())?;
                self.set = Some((set, peak));
            }
        }
        Ok(self)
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
        Ok(Self::new(Origin::Composition(counts, pmf)))
    }

    /// This source for probabilistic amplitude shaping: the symbols of the code are the amplitudes
    /// 1, 3, 5, …, and their signs are left uniform. For ASK and square QAM, the target is the PMF
    /// of the amplitudes of its best input.
    ///
    /// ```
    /// use dyadix::{Designer, channel::Ask, design::Source};
    ///
    /// let source = Source::from(Ask::new(8, 12.0)?).pas()?;
    /// assert_eq!(Designer::new(source).block(4).codebook()?.alphabet(), 4);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// There is a channel, and it is not ASK of twice as many points as there are amplitudes, of
    /// which there must be two or more.
    pub fn pas(mut self) -> Result<Self> {
        if let Origin::Channel(channel @ Channel::Awgn(_)) = &mut self.origin {
            *channel = channel.clone().met_by(channel.alphabet().isqrt());
        }
        self.pas = true;
        let amplitudes = self.alphabet();
        match self.channel() {
            _ if self.signal_set().is_some() => Err(Error::Incompatible {
                reason: "PAS shapes the amplitudes of ASK or of square QAM under a mean power limit; \
                         other constellations and their priors are shaped point by point, without it",
            }),
            Some(channel) if amplitudes < 2 || !channel.has_amplitudes(amplitudes) => {
                Err(Error::Incompatible {
                    reason: "PAS needs ASK of an even order from 4, which has half as many amplitudes as points",
                })
            }
            _ => Ok(self),
        }
    }

    /// This target, with a channel that the report judges its code on. The mapping stays the same.
    /// A target on M symbols is that of the amplitudes of 2M-ASK, as with [`pas`](Self::pas).
    ///
    /// # Errors
    ///
    /// The source is a channel already, or its symbols are neither the channel's inputs nor its
    /// amplitudes.
    pub fn on(mut self, channel: impl Into<Channel>) -> Result<Self> {
        let alphabet = self.alphabet();
        let channel = channel.into().met_by(alphabet);
        if self.channel().is_some() {
            let reason = "the source has a channel already";
            return Err(Error::Incompatible { reason });
        }
        let is_ask = matches!(channel, Channel::Ask(_));
        let pas = self.pas || channel.has_amplitudes(alphabet) || is_ask && self.levels().is_some();
        if !pas {
            Error::expect_size("symbols in the target", channel.alphabet(), alphabet)?;
        }
        self.carrier = Some(channel);
        if pas { self.pas() } else { Ok(self) }
    }

    pub(crate) fn alphabet(&self) -> usize {
        match &self.origin {
            Origin::Pmf(pmf)
            | Origin::Amplitudes(pmf, _)
            | Origin::Shaped(pmf, _)
            | Origin::Composition(_, pmf) => pmf.alphabet(),
            Origin::AmplitudesAtRate(amplitudes) => *amplitudes,
            Origin::Channel(channel) => channel.alphabet() >> u8::from(self.pas),
        }
    }

    pub(super) fn channel(&self) -> Option<&Channel> {
        match &self.origin {
            Origin::Channel(channel) => Some(channel),
            _ => self.carrier.as_ref(),
        }
    }

    /// The capacity of the channel that a given target is sent through.
    pub(super) fn carrier_capacity(&self, limit: Option<&CostLimit>) -> Result<Option<f64>> {
        let capacity = |channel: &Channel| Ok(channel.capacity_within(limit)?.capacity);
        self.carrier.as_ref().map(capacity).transpose()
    }

    /// The entropy that the target was given.
    pub(super) fn entropy(&self) -> Option<f64> {
        match self.origin {
            Origin::Amplitudes(_, entropy) | Origin::Shaped(_, entropy) => Some(entropy),
            _ => None,
        }
    }

    /// The constellation, and whether its peak is limited.
    fn signal_set(&self) -> Option<(&SignalSet, bool)> {
        match self.channel() {
            Some(Channel::Awgn(awgn)) => Some((awgn.signal_set(), awgn.is_peak())),
            _ => self.set.as_ref().map(|(set, peak)| (set, *peak)),
        }
    }

    /// On a constellation, the symbols that share a sample.
    pub(super) fn symbols_per_sample(&self) -> Option<usize> {
        let is_paired = self.is_paired
            || self
                .channel()
                .is_some_and(|it| it.symbols_per_sample() == 2);
        (is_paired || self.signal_set().is_some()).then_some(1 + usize::from(is_paired))
    }

    /// The same as a factor for its figures.
    pub(super) fn parts(&self) -> f64 {
        self.symbols_per_sample().unwrap_or(1) as f64
    }

    /// The energies of symbols that stand for signal points. Those of a composition count as amplitudes.
    pub(super) fn energies(&self) -> Option<Vec<f64>> {
        let are_amplitudes = self.levels().is_some() || self.counts().is_some();
        let of_set = self.signal_set().map(|(set, _)| set.points().energies());
        of_set.or_else(|| are_amplitudes.then(|| Pmf::amplitude_energies(self.alphabet())))
    }

    pub(super) fn counts(&self) -> Option<&[usize]> {
        match &self.origin {
            Origin::Composition(counts, _) => Some(counts),
            _ => None,
        }
    }

    /// Whether the target follows from the rate of the code.
    pub(super) fn needs_rate(&self) -> bool {
        matches!(self.origin, Origin::AmplitudesAtRate(_))
    }

    /// The target for a code of this `rate`. It solves the channel, if there is one.
    pub(super) fn target<'a>(
        &'a self,
        limit: Option<&'a CostLimit>,
        rate: f64,
    ) -> Result<Target<'a>> {
        let mut target = self.solve(limit, rate)?;
        let square = |level: &f64| (level * level) as u64;
        // A PMF that is given stays the target, even if its symbols are amplitudes.
        let is_given = matches!(self.origin, Origin::Pmf(_) | Origin::Composition(..));
        let levels = self.levels().filter(|_| !is_given);
        target.energies = levels.map(|levels| levels.iter().map(square).collect());
        // So are the energies of QAM integers, and its best input nearly Maxwell-Boltzmann.
        if let Some((set, false)) = self.signal_set().filter(|_| !is_given) {
            let energies = set.points().energies();
            let is_lattice =
                set.points().is_complex() && energies.iter().all(|e| e.fract() == 0.0 && *e < 1e4);
            target.energies = is_lattice.then(|| energies.iter().map(|&e| e as u64).collect());
        }
        Ok(target)
    }

    fn solve<'a>(&'a self, limit: Option<&'a CostLimit>, rate: f64) -> Result<Target<'a>> {
        let refuse = |reason| Err(Error::Incompatible { reason });
        let (found, weights) = match (&self.origin, limit) {
            (
                Origin::Pmf(pmf)
                | Origin::Amplitudes(pmf, _)
                | Origin::Shaped(pmf, _)
                | Origin::Composition(_, pmf),
                _,
            ) => {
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
            (Origin::Channel(Channel::Awgn(_)), _) => {
                return refuse(
                    "a constellation takes no cost limit: its SNR already limits the energy",
                );
            }
            _ => return refuse("ASK takes no cost limit: its SNR already limits the energy"),
        };
        let pmf = match self.pas {
            true => found.pmf.without_signs(),
            false => found.pmf.clone(),
        };
        Ok(Target::new(pmf, Some(found), weights, limit))
    }

    /// The codebook of a mapping, with its signal points.
    pub(super) fn finish(&self, mapping: Mapping) -> Result<Codebook> {
        let code = Codebook::new(mapping);
        match (self.signal_set(), self.levels()) {
            (Some((set, peak)), _) => set
                .as_sent(code.symbol_pmf(), peak)
                .and_then(|set| code.with_set(set)),
            (_, Some(levels)) => code.with_levels(&levels),
            _ => Ok(code),
        }
    }

    /// The unscaled signal point of each symbol, if symbols stand for points.
    fn levels(&self) -> Option<Vec<f64>> {
        let amplitudes = || Vec::from_iter((0..self.alphabet()).map(|i| (2 * i + 1) as f64));
        match &self.origin {
            Origin::Amplitudes(..) | Origin::AmplitudesAtRate(_) => Some(amplitudes()),
            _ if self.pas => Some(amplitudes()),
            Origin::Channel(Channel::Ask(ask)) => Some(ask.levels()),
            _ => None,
        }
    }
}

impl From<Pmf> for Source {
    fn from(pmf: Pmf) -> Self {
        Self::new(Origin::Pmf(pmf))
    }
}

impl From<Channel> for Source {
    fn from(channel: Channel) -> Self {
        Self::new(Origin::Channel(channel))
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

impl From<Awgn> for Source {
    fn from(awgn: Awgn) -> Self {
        Channel::from(awgn).into()
    }
}

/// The target is the priors of the constellation, or without any the uniform PMF.
impl From<SignalSet> for Source {
    fn from(set: SignalSet) -> Self {
        let target = set.pmf().into();
        Self {
            set: Some((set, false)),
            ..target
        }
    }
}

impl From<Ask> for Source {
    fn from(ask: Ask) -> Self {
        Channel::from(ask).into()
    }
}
