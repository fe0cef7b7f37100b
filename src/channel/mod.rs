//! Channels: their capacity, the input PMF that reaches it, and seeded noise.
//!
//! | type | channel | figures are in bits per |
//! |---|---|---|
//! | [`Dmc`] | discrete memoryless, with or without a [`CostLimit`] | symbol |
//! | [`Dnc`] | discrete noiseless, with symbols of unequal weight | unit weight |
//! | [`Ask`] | amplitude-shift keying on real Gaussian noise | symbol |

mod alias;
mod ask;
mod cost;
mod dmc;
mod dnc;
mod linear;
mod noise;
mod normal;
mod solver;

use serde::{Deserialize, Serialize};

pub(crate) use ask::ask_levels;
pub use ask::{Ask, AskInput};
pub use cost::CostLimit;
pub use dmc::Dmc;
pub use dnc::Dnc;
pub use noise::{AwgnNoise, DmcNoise, Fading};
pub(crate) use noise::{Purpose, generator, noise_variance};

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
}

impl Channel {
    /// The number of input symbols.
    pub fn alphabet(&self) -> usize {
        match self {
            Self::Dmc(dmc) => dmc.inputs(),
            Self::Dnc(dnc) => dnc.weights().len(),
            Self::Ask(ask) => ask.order(),
        }
    }

    /// Whether it is ASK with this many amplitudes, each of either sign.
    pub(crate) fn has_amplitudes(&self, amplitudes: usize) -> bool {
        matches!(self, Self::Ask(ask) if ask.order() == 2 * amplitudes)
    }

    /// The SNR in dB, for [`Ask`].
    pub fn snr_db(&self) -> Option<f64> {
        match self {
            Self::Ask(ask) => Some(ask.snr_db()),
            _ => None,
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
    /// The SNR in dB, for [`Ask`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snr_db: Option<f64>,
    /// The rate that `pmf` reaches, in bits per symbol; for a [`Dnc`], per unit weight.
    pub capacity: f64,
    /// A rate that no input exceeds. For a [`Dmc`] it is within 10⁻⁹ bit of `capacity`; for
    /// [`Ask`], see [`Ask::capacity`].
    pub upper_bound: f64,
    /// For [`Ask`], the [rate of bit-metric decoding](Ask::bmd_rate) that `pmf` reaches.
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
