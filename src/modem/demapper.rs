//! The receiver that knows the noise and the priors.

use super::check::check_samples;
use super::slicer::Slicer;
use super::{Labels, Modem};
use crate::channel::noise_variance;
use crate::{Error, Result, Symbol};

/// Soft and hard decisions on a [`Modem`]'s samples in Gaussian noise, using its priors.
///
/// ```
/// use dyadix::Pmf;
/// use dyadix::modem::{Demapper, Modem};
///
/// // Midway between two points, only the prior speaks.
/// let modem = Modem::ask(&Pmf::new([0.8, 0.2])?)?;
/// let mut llrs = [0.0];
/// Demapper::new(&modem, 3.0)?.llrs(&[0.0], &mut llrs)?;
/// assert!((llrs[0] - 4f32.ln()).abs() < 1e-6);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Demapper {
    /// One for each symbol of positive probability.
    hypotheses: Vec<Hypothesis>,
    points: Vec<f32>,
    labels: Labels,
    variance: f64,
    likeliest: Slicer,
}

#[derive(Clone, Copy, Debug)]
struct Hypothesis {
    point: f64,
    log_prior: f64,
    label: u16,
}

impl Demapper {
    /// The largest magnitude of an LLR. It stands in for infinity, which breaks decoders.
    pub const MAX_LLR: f32 = 500.0;

    /// The demapper for the samples of `modem` at a signal-to-noise ratio of `snr_db`.
    ///
    /// # Errors
    ///
    /// `snr_db` is not from −300 to 300.
    pub fn new(modem: &Modem, snr_db: f64) -> Result<Self> {
        let variance = noise_variance(snr_db)? / if modem.is_qam { 2.0 } else { 1.0 };
        let labels = Labels::gray(modem.points.len())?;
        let priors = modem.pmf.probabilities();
        let hypothesis = |symbol: usize| Hypothesis {
            point: modem.points[symbol].into(),
            log_prior: libm::log(priors[symbol]),
            label: labels.label(symbol),
        };
        let used = (0..priors.len()).filter(|&symbol| priors[symbol] > 0.0);
        Ok(Self {
            hypotheses: used.map(hypothesis).collect(),
            points: modem.points.clone(),
            labels,
            variance,
            likeliest: Slicer::new(&modem.points, &modem.pmf, variance),
        })
    }

    /// The Gray labels whose bits the LLRs are for.
    pub fn labels(&self) -> Labels {
        self.labels
    }

    /// Writes to `symbols` the likeliest symbol (maximum a posteriori) for each of `samples`.
    ///
    /// # Errors
    ///
    /// The slices differ in length, `S` is too narrow, or a sample is not finite.
    pub fn decide<S: Symbol>(&self, samples: &[f32], symbols: &mut [S]) -> Result<()> {
        self.likeliest.decide(samples, symbols)
    }

    /// Writes ln(P(bit = 0 | sample) / P(bit = 1 | sample)) for each bit of each sample's
    /// [label](Self::labels) in turn. The sums are exact, not max-log, and the result is clipped
    /// to ±[`MAX_LLR`](Self::MAX_LLR).
    ///
    /// # Errors
    ///
    /// `llrs` does not hold one value per bit, or a sample is not finite.
    pub fn llrs(&self, samples: &[f32], llrs: &mut [f32]) -> Result<()> {
        let bits = self.labels.bits();
        Error::expect_size("places for LLRs", samples.len() * bits, llrs.len())?;
        check_samples(samples)?;
        let precision = 1.0 / self.variance;
        for (&sample, llrs) in samples.iter().zip(llrs.chunks_exact_mut(bits)) {
            // Measured from the likeliest point, the exponents neither overflow nor lose the
            // priors in rounding.
            let centre = f64::from(self.points[self.likeliest.symbol(sample)]);
            let offset = f64::from(sample) - centre;
            let exponent = |h: &Hypothesis| {
                let step = h.point - centre;
                h.log_prior + step * (offset - step / 2.0) * precision
            };
            let highest = self
                .hypotheses
                .iter()
                .map(exponent)
                .fold(f64::MIN, f64::max);
            let mut sums = [[0.0; 2]; u16::BITS as usize];
            for hypothesis in &self.hypotheses {
                let weight = libm::exp(exponent(hypothesis) - highest);
                for (place, sum) in sums[..bits].iter_mut().enumerate() {
                    sum[usize::from(hypothesis.label >> place) & 1] += weight;
                }
            }
            for (llr, [zero, one]) in llrs.iter_mut().rev().zip(sums) {
                *llr = (libm::log(zero / one) as f32).clamp(-Self::MAX_LLR, Self::MAX_LLR);
            }
        }
        Ok(())
    }
}
