//! Amplitude-shift keying on the real Gaussian channel.

mod quadrature;
mod search;

use serde::{Deserialize, Serialize};

use super::Capacity;
use super::noise::finite_snr;
use super::scale::{self, Scalable};
use crate::bisection::bisect;
use crate::{Error, Pmf, Result};

/// The input PMFs among which [`Ask::capacity`] and [`Awgn::capacity`](super::Awgn::capacity) choose.
///
/// ```
/// use dyadix::channel::{Ask, AskInput};
///
/// let ask = Ask::new(8, 12.0)?;
/// let shaped = ask.with_input(AskInput::MaxwellBoltzmann).capacity()?;
/// let uniform = ask.with_input(AskInput::Uniform).capacity()?;
/// assert!(shaped.capacity > uniform.capacity + 0.1);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AskInput {
    /// Any PMF.
    #[default]
    Optimal,
    /// The PMFs in proportion to exp(−νx²), for any ν ≥ 0.
    #[serde(rename = "mb")]
    MaxwellBoltzmann,
    /// The uniform PMF alone.
    Uniform,
}

/// Equally spaced points on the real line, with additive white Gaussian noise.
///
/// Symbol i of M is the point Δ·(2i − M + 1). The SNR is E\[X²\]/σ², so Δ depends on the PMF: one
/// that favours the inner points can afford to space them more widely.
///
/// ```
/// use dyadix::channel::Ask;
///
/// let found = Ask::new(4, 4.818)?.capacity()?;
/// assert!((found.capacity - 1.0).abs() < 1e-4);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Ask {
    order: usize,
    snr_db: f64,
    input: AskInput,
    /// Whether it is an axis of square QAM, whose reports count per complex sample.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    qam: bool,
}

impl Ask {
    /// `order` points at a signal-to-noise ratio of `snr_db`, with [`AskInput::Optimal`].
    ///
    /// # Errors
    ///
    /// `order` is not from 2 to 64, or `snr_db` is neither from −300 to 300 nor +∞, which
    /// counts as 300.
    pub fn new(order: usize, snr_db: f64) -> Result<Self> {
        if !(2..=64).contains(&order) {
            return Err(Error::value("the ASK order", order as f64, "from 2 to 64"));
        }
        Ok(Self {
            order,
            snr_db: finite_snr(snr_db)?,
            input: AskInput::default(),
            qam: false,
        })
    }

    /// The same channel, with its input PMF chosen among `input`.
    #[must_use]
    pub fn with_input(self, input: AskInput) -> Self {
        Self { input, ..self }
    }

    pub(super) fn in_pairs(self) -> Self {
        Self { qam: true, ..self }
    }

    pub(super) fn is_in_pairs(&self) -> bool {
        self.qam
    }

    /// The number of points.
    pub fn order(&self) -> usize {
        self.order
    }

    /// E\[X²\]/σ² in decibels.
    pub fn snr_db(&self) -> f64 {
        self.snr_db
    }

    /// The input PMFs among which [`Self::capacity`] chooses.
    pub fn input(&self) -> AskInput {
        self.input
    }

    /// The variance σ² of the noise when the points have unit mean energy.
    pub fn noise_variance(&self) -> f64 {
        libm::exp10(-self.snr_db / 10.0)
    }

    /// The highest mutual information among the PMFs that [`Self::input`] allows, each with the
    /// spacing that gives it the stated SNR.
    ///
    /// Whatever the input, no PMF at any spacing exceeds `upper_bound`. For [`AskInput::Optimal`]
    /// it comes from a search over all spacings, and is close to `capacity`. For the other inputs
    /// it is the lesser of log₂ M and the Shannon limit ½·log₂(1 + SNR).
    ///
    /// # Errors
    ///
    /// None; the result has the same type for every channel.
    pub fn capacity(&self) -> Result<Capacity> {
        let mut found = match self.input {
            AskInput::Optimal if self.order == 2 => {
                let mut best = scale::maxwell_boltzmann(self);
                if best.upper_bound - best.capacity > self.effort().tolerance {
                    best.upper_bound = best.capacity;
                }
                best
            }
            AskInput::Optimal => scale::optimal(self)?,
            AskInput::MaxwellBoltzmann => scale::maxwell_boltzmann(self),
            AskInput::Uniform => self.reached_by(Pmf::uniform(self.order)?),
        };
        found.snr_db = Some(self.snr_db);
        found.bmd_rate = Some(self.bmd_rate(&found.pmf)?);
        Ok(found)
    }

    /// The mutual information in bits for independent symbols drawn from `pmf`, with the points
    /// scaled to unit mean energy under `pmf`.
    ///
    /// # Errors
    ///
    /// `pmf` is not on [`Self::order`] symbols.
    pub fn mutual_information(&self, pmf: &Pmf) -> Result<f64> {
        pmf.expect_alphabet(self.order)?;
        Ok(self.rate(pmf))
    }

    /// The rate of bit-metric decoding for the same symbols, H(X) − Σᵢ H(Bᵢ|Y) and at least 0,
    /// where Bᵢ are the bits of their [Gray labels](crate::modem::Labels::gray).
    ///
    /// ```
    /// let rate = dyadix::channel::Ask::new(8, 12.721)?.bmd_rate(&dyadix::Pmf::uniform(8)?)?;
    /// assert!((rate - 2.0).abs() < 1e-3);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `pmf` is not on [`Self::order`] symbols.
    pub fn bmd_rate(&self, pmf: &Pmf) -> Result<f64> {
        let most = self.mutual_information(pmf)?;
        Ok((pmf.entropy() - self.bit_equivocation(pmf)).clamp(0.0, most))
    }

    /// How much more SNR in dB the uniform PMF needs for this BMD `rate`. At the ends of its range
    /// the rate hardly depends on the SNR, and there is no such figure.
    pub(crate) fn gain_db(&self, rate: f64) -> Option<f64> {
        let uniform = Pmf::uniform(self.order).ok()?;
        let most = uniform.entropy();
        let is_low = |snr_db| most - Self { snr_db, ..*self }.bit_equivocation(&uniform) < rate;
        let has_gain = (1e-3..most - 1e-3).contains(&rate);
        let needed = has_gain.then(|| bisect([-40.0, 60.0], 24, is_low)[0])?;
        Some(libm::round((needed - self.snr_db) * 1e4) / 1e4 + 0.0)
    }

    /// Σᵢ H(Bᵢ|Y) in bits.
    pub(crate) fn bit_equivocation(&self, pmf: &Pmf) -> f64 {
        let spacing = self.spacing(pmf.mean(&self.energies()));
        quadrature::bit_equivocation(&self.levels(), spacing, pmf)
    }

    /// The unscaled points, 2i − M + 1.
    pub(crate) fn levels(&self) -> Vec<f64> {
        ask_levels(self.order)
    }

    /// The squares of [`Self::levels`].
    pub(crate) fn energies(&self) -> Vec<f64> {
        self.levels().iter().map(|level| level * level).collect()
    }

    /// D(Wᵢ‖r) in bits for each point, where r is the output density under `pmf`, and the points
    /// are scaled so that levels of mean energy `energy` have the stated SNR.
    pub(crate) fn divergences(&self, pmf: &Pmf, energy: f64) -> Vec<f64> {
        quadrature::divergences(&self.levels(), self.spacing(energy), pmf)
    }

    /// Δ/σ for levels of mean energy `energy`.
    fn spacing(&self, energy: f64) -> f64 {
        (1.0 / (self.noise_variance() * energy)).sqrt()
    }

    fn rate(&self, pmf: &Pmf) -> f64 {
        let divergences = self.divergences(pmf, pmf.mean(&self.energies()));
        let most = self.ceiling().min(pmf.entropy());
        pmf.mean(&divergences).min(most).max(0.0)
    }
}

/// The unscaled points of `order`-ASK, 2i − M + 1.
pub(crate) fn ask_levels(order: usize) -> Vec<f64> {
    Vec::from_iter((0..order).map(|i| (2 * i + 1) as f64 - order as f64))
}

#[derive(Deserialize)]
struct Unchecked {
    order: usize,
    snr_db: f64,
    input: AskInput,
    #[serde(default)]
    qam: bool,
}

impl TryFrom<Unchecked> for Ask {
    type Error = Error;

    fn try_from(ask: Unchecked) -> Result<Self> {
        let (input, qam) = (ask.input, ask.qam);
        Ok(Self {
            input,
            qam,
            ..Self::new(ask.order, ask.snr_db)?
        })
    }
}
