//! Channels: their capacity, the input PMF that reaches it, and seeded noise.
//!
//! | type | channel | figures are in bits per |
//! |---|---|---|
//! | [`Dmc`] | discrete memoryless, with or without a [`CostLimit`] | symbol |
//! | [`Dnc`] | discrete noiseless, with symbols of unequal weight | unit weight |
//! | [`Ask`] | amplitude-shift keying on real Gaussian noise | symbol |
//! | [`Awgn`] | any constellation on real or complex Gaussian noise | sample |

mod alias;
mod ask;
mod awgn;
mod cost;
mod dmc;
mod dnc;
mod linear;
mod noise;
mod normal;
mod scale;
mod solver;

use serde::{Deserialize, Serialize};

pub(crate) use ask::ask_levels;
pub use ask::{Ask, AskInput};
pub use awgn::Awgn;
pub use cost::CostLimit;
pub use dmc::Dmc;
pub use dnc::Dnc;
pub use noise::{AwgnNoise, DmcNoise, Fading};
pub(crate) use noise::{LEAST_VARIANCE, Purpose, finite_snr, generator, noise_variance};

use crate::{Pmf, Result};

/// A channel of any kind.
///
/// ```
/// use dyadix::channel::{Channel, Dmc};
///
/// let channel = Channel::from(Dmc::bec(0.25)?);
/// assert_eq!(channel.alphabet(), 2);
/// assert_eq!(channel.capacity()?.capacity, 0.75);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Channel {
    /// A discrete memoryless channel.
    Dmc(Dmc),
    /// A discrete noiseless channel.
    Dnc(Dnc),
    /// Amplitude-shift keying on additive white Gaussian noise.
    Ask(Ask),
    /// Any constellation on additive white Gaussian noise.
    Awgn(Awgn),
}

impl Channel {
    /// The number of input symbols.
    pub fn alphabet(&self) -> usize {
        match self {
            Self::Dmc(dmc) => dmc.inputs(),
            Self::Dnc(dnc) => dnc.weights().len(),
            Self::Ask(ask) => ask.order(),
            Self::Awgn(awgn) => awgn.signal_set().alphabet(),
        }
    }

    /// Whether it is ASK with this many amplitudes, each of either sign.
    pub(crate) fn has_amplitudes(&self, amplitudes: usize) -> bool {
        matches!(self, Self::Ask(ask) if ask.order() == 2 * amplitudes)
    }

    /// The channel that a code on `alphabet` symbols meets. On square QAM, a code for the points or
    /// the amplitudes of an axis meets that axis.
    pub(crate) fn met_by(self, alphabet: usize) -> Self {
        let axis = match &self {
            Self::Awgn(awgn) => awgn.axis(),
            _ => None,
        };
        let fits = |axis: &Ask| [alphabet, 2 * alphabet].contains(&axis.order());
        axis.filter(fits).map_or(self, Self::Ask)
    }

    /// The symbols of a code that share a sample: 2 in the report of a code for an axis of square
    /// QAM, whose rates are per sample, and otherwise 1.
    pub fn symbols_per_sample(&self) -> usize {
        1 + usize::from(matches!(self, Self::Ask(ask) if ask.is_in_pairs()))
    }

    /// The SNR in dB, for [`Ask`] and [`Awgn`].
    pub fn snr_db(&self) -> Option<f64> {
        match self {
            Self::Ask(ask) => Some(ask.snr_db()),
            Self::Awgn(awgn) => Some(awgn.snr_db()),
            _ => None,
        }
    }

    /// Whether no symbol can be mistaken for another.
    #[doc(hidden)]
    pub fn is_noiseless(&self) -> bool {
        match self {
            Self::Dmc(dmc) => (0..dmc.outputs())
                .all(|output| dmc.rows().filter(|row| row[output] > 0.0).nth(1).is_none()),
            _ => self.snr_db().is_none_or(|snr_db| snr_db >= 300.0),
        }
    }

    /// The capacity, and the input PMF that reaches it.
    ///
    /// # Errors
    ///
    /// The solver did not converge.
    pub fn capacity(&self) -> Result<Capacity> {
        match self {
            Self::Dmc(dmc) => dmc.capacity(),
            Self::Dnc(dnc) => dnc.capacity(),
            Self::Ask(ask) => ask.capacity(),
            Self::Awgn(awgn) => awgn.capacity(),
        }
    }

    /// The same, for a DMC under a cost limit if there is one.
    pub(crate) fn capacity_within(&self, limit: Option<&CostLimit>) -> Result<Capacity> {
        match (self, limit) {
            (Self::Dmc(dmc), Some(limit)) => dmc.capacity_with_cost(limit),
            _ => self.capacity(),
        }
    }
}

impl From<Dmc> for Channel {
    fn from(dmc: Dmc) -> Self {
        Self::Dmc(dmc)
    }
}

impl From<Dnc> for Channel {
    fn from(dnc: Dnc) -> Self {
        Self::Dnc(dnc)
    }
}

impl From<Ask> for Channel {
    fn from(ask: Ask) -> Self {
        Self::Ask(ask)
    }
}

impl From<Awgn> for Channel {
    fn from(awgn: Awgn) -> Self {
        Self::Awgn(awgn)
    }
}

/// The capacity of a channel, between two bounds, and the input PMF that reaches the lower one.
///
/// ```
/// let found = dyadix::channel::Dmc::z(0.5)?.capacity()?;
/// assert!((found.capacity - 1.25f64.log2()).abs() < 1e-12);
/// assert!(found.upper_bound - found.capacity <= 1e-9);
/// assert!((found.pmf.probabilities()[0] - 0.6).abs() < 1e-12);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Capacity {
    /// What the user should know, such as that the labels were found.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The SNR in dB, on Gaussian noise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snr_db: Option<f64>,
    /// The rate that `pmf` reaches, in bits per symbol; for a [`Dnc`], per unit weight.
    pub capacity: f64,
    /// A rate that no input exceeds. For a [`Dmc`] it is within 10⁻⁹ bit of `capacity`; for
    /// [`Ask`], see [`Ask::capacity`].
    pub upper_bound: f64,
    /// On Gaussian noise, the [rate of bit-metric decoding](Ask::bmd_rate) that `pmf` reaches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bmd_rate: Option<f64>,
    /// The input PMF.
    pub pmf: Pmf,
    /// The mean cost of `pmf`, if there was a cost limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_cost: Option<f64>,
    /// The bits of capacity that one more unit of cost would buy: the λ for which every used
    /// input has D(Wᵢ‖r) = `capacity` + λ·(costᵢ − `mean_cost`). Zero unless a cost limit binds,
    /// and zero too where the limit leaves only the cheapest inputs.
    #[serde(skip)]
    pub(crate) cost_multiplier: f64,
}

impl Capacity {
    fn new(capacity: f64, upper_bound: f64, pmf: Pmf) -> Self {
        Self {
            warnings: Vec::new(),
            snr_db: None,
            capacity,
            // Rounding can cross bounds that meet.
            upper_bound: upper_bound.max(capacity),
            bmd_rate: None,
            pmf,
            mean_cost: None,
            cost_multiplier: 0.0,
        }
    }
}
