//! The figures by which shaping is judged. `docs/metrics.md` has their formulas.

mod input;

use serde::{Deserialize, Serialize};

pub(crate) use input::{Input, NOT_FOR_ASK};

use crate::channel::Channel;
use crate::{Codebook, Pmf, Result};

/// The shaping figures of a code, computed for uniform data. In the JSON of a report they stand
/// beside its other keys.
///
/// Energies are those of the unscaled points ±1, ±3, ±5, …, and rates are per real symbol. On a
/// [constellation](crate::channel::Awgn) both are per sample, and the points are as they were given.
///
/// ```
/// use dyadix::{Designer, channel::Ask, design::Source};
///
/// let source = Source::amplitudes(4, 1.75)?.on(Ask::new(8, 12.0)?)?;
/// let metrics = Designer::new(source).frame_symbols(96).design()?.report.metrics;
/// assert!(metrics.pas && metrics.rate_loss < 0.1);
/// assert!((1.9..2.0).contains(&metrics.bmd_rate.unwrap()));
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Metrics {
    /// Whether the code's M symbols are the amplitudes of 2M-ASK, whose signs carry one more bit.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pas: bool,
    /// The entropy of the code's symbol PMF less its rate; on a noiseless channel, per unit weight.
    pub rate_loss: f64,
    /// E\[A²\], if the symbols are amplitudes or signal points.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_energy: Option<f64>,
    /// The mean energy over that of the Maxwell-Boltzmann PMF whose entropy is the code's rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub energy_gap_db: Option<f64>,
    /// E\[A⁴\]/E\[A²\]².
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kurtosis: Option<f64>,
    /// On Gaussian noise, the rate of bit-metric decoding: the data bits of a symbol less
    /// Σᵢ H(Bᵢ|Y), and at least 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bmd_rate: Option<f64>,
    /// On Gaussian noise, 1 − Σᵢ H(Bᵢ|Y)/m for labels of m bits: the highest rate of an FEC code that can work.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ngmi: Option<f64>,
}

impl Metrics {
    /// The figures of `code`. Its symbols have these `energies`, unless the channel has points, and
    /// `parts` of them make a sample.
    pub(crate) fn new(
        code: &Codebook,
        channel: Option<&Channel>,
        energies: Option<Vec<f64>>,
        parts: f64,
    ) -> Result<Self> {
        let Input { pmf, rate, pas } = Input::new(code, channel)?;
        let (energies, equivocation) = match channel {
            Some(Channel::Ask(ask)) => (Some(ask.energies()), Some(ask.bit_equivocation(&pmf))),
            Some(Channel::Awgn(awgn)) => (
                Some(awgn.signal_set().points().energies()),
                Some(awgn.bit_equivocation(&pmf)),
            ),
            _ => (energies, None),
        };
        let weight = match channel {
            Some(Channel::Dnc(dnc)) => pmf.mean(dnc.weights()),
            _ => 1.0,
        };
        let moments = energies.map(|energies| Moments::new(&pmf, rate, &energies));
        let label_bits = f64::from(pmf.alphabet().next_power_of_two().ilog2());
        Ok(Self {
            pas,
            rate_loss: parts * (pmf.entropy() - rate).max(0.0) / weight,
            mean_energy: moments.map(|moments| parts * moments.energy),
            energy_gap_db: moments.map(|moments| moments.gap_db),
            kurtosis: moments.map(|moments| (moments.kurtosis + (parts - 1.0)) / parts),
            bmd_rate: equivocation.map(|lost| parts * (rate - lost).max(0.0)),
            ngmi: equivocation.map(|lost| (1.0 - lost / label_bits).max(0.0)),
        })
    }
}

#[derive(Clone, Copy)]
struct Moments {
    energy: f64,
    gap_db: f64,
    kurtosis: f64,
}

impl Moments {
    fn new(pmf: &Pmf, rate: f64, energies: &[f64]) -> Self {
        let energy = pmf.mean(energies);
        let least = Pmf::gibbs(energies, Pmf::gibbs_power(energies, rate)).mean(energies);
        let squares = Vec::from_iter(energies.iter().map(|energy| energy * energy));
        Self {
            energy,
            gap_db: (10.0 * libm::log10(energy / least)).max(0.0),
            kurtosis: pmf.mean(&squares) / (energy * energy),
        }
    }
}
