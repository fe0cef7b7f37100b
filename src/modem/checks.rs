//! Checks that a modem is given what it expects: signed symbols, and samples of unit energy.

use std::f64::consts::LN_2;

use super::Modem;
use crate::Symbol;
use crate::error::Number;

/// The floats that are looked at.
pub const CHECKED_FLOATS: usize = 1 << 16;

impl Modem {
    /// A warning if the first `symbols` look like amplitudes, which this modem needs with signs.
    pub fn symbol_warning<S: Symbol>(&self, symbols: &[S]) -> Option<String> {
        let (priors, first) = (self.pmf.probabilities(), symbols.get(..64)?);
        let (half, indices) = (
            priors.len() / 2,
            symbols.iter().map(|symbol| symbol.index()),
        );
        let is_low = indices
            .clone()
            .take(CHECKED_FLOATS)
            .all(|index| index < half);
        // Signs that are all negative, as in padding, make the upper ones the likeliest instead.
        let favours_zero =
            || 2 * indices.take(first.len()).sum::<usize>() < first.len() * (half - 1);
        let is_signed = || self.values_per_symbol() == 1 && priors.iter().eq(priors.iter().rev());
        let is_varied = first.iter().any(|&symbol| symbol != first[0]);
        (is_low && is_varied && favours_zero() && is_signed()).then(|| {
            format!(
                "the symbols are all below {half}, so they look like amplitudes without signs, but the \
                 modem has {} signed points; give the matcher the option pas",
                priors.len()
            )
        })
    }

    /// A warning if the first `samples` for this receiver are more than 1.5 dB from unit energy,
    /// and further than noise and chance explain. Under a peak limit their energy may be any.
    ///
    /// `noise_variance` is that of the noisiest sample. If it is not known, as for
    /// [`decide`](Self::decide), noise may at most have doubled the energy.
    ///
    /// ```
    /// let modem = dyadix::modem::Modem::ask(&dyadix::Pmf::uniform(4)?)?;
    /// let unscaled = [1.0, -3.0].repeat(100);
    /// assert!(modem.energy_warning(&unscaled, Some(0.1)).unwrap().contains("+7.0 dB"));
    /// assert_eq!(modem.energy_warning(&unscaled, Some(4.0)), None);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    pub fn energy_warning(&self, samples: &[f32], noise_variance: Option<f64>) -> Option<String> {
        energy_warning(samples, self.is_qam, noise_variance).filter(|_| self.mean_energy() > 0.99)
    }
}

/// [`Modem::energy_warning`] for any samples. Complex ones are given as their two parts in turn.
pub fn energy_warning(
    samples: &[f32],
    is_complex: bool,
    noise: impl Into<Option<f64>>,
) -> Option<String> {
    let samples = &samples[..samples.len().min(CHECKED_FLOATS)];
    let (count, power) = (samples.len() as f64, mean(samples, |square| square));
    let energy = power * if is_complex { 2.0 } else { 1.0 };
    // The padding of a last frame has little energy, and silence is how to ask for noise alone.
    let is_low = energy > 0.0 && energy < 0.7 && samples.len() >= 512;
    // Gaussian noise raises the kurtosis towards 3, from at least 1. That bounds its share.
    let possible = || {
        let kurtosis = mean(samples, |square| square * square) / (power * power);
        (energy * (1.0 - libm::sqrt((3.0 - kurtosis).max(0.0) / 2.0))).min(1.0)
    };
    let ratio = match energy {
        _ if is_low => energy,
        ..=1.4 => return None,
        _ => energy / (1.0 + noise.into().unwrap_or_else(possible)),
    };
    // Chernoff's bound on the energy of Gaussian samples, which varies more than that of points.
    let evidence = count / 2.0 * (ratio - 1.0 - libm::log(ratio));
    ((is_low || ratio > 1.4) && evidence > 30.0 * LN_2).then(|| {
        // No data moves the energy of a constellation further than this.
        let scramble = if (0.01..20.0).contains(&ratio) {
            ", and scramble data that is not uniform"
        } else {
            ""
        };
        format!(
            "the samples have a mean energy of {:.3} ({:+.1} dB), but noise levels and decisions \
             assume a signal of unit energy; scale them{scramble}",
            Number(energy),
            10.0 * libm::log10(energy)
        )
    })
}

/// The mean `term` of the squares of the samples. An erasure, which is not finite, counts as 0.
fn mean(samples: &[f32], term: impl Fn(f64) -> f64) -> f64 {
    let term = |x: f32| term(f64::from(if x.is_finite() { x } else { 0.0 }).powi(2));
    // Several sums vectorise.
    let (mut sums, (groups, rest)) = ([0.0; 8], samples.as_chunks::<8>());
    for group in groups {
        sums = std::array::from_fn(|lane| sums[lane] + term(group[lane]));
    }
    let terms = sums.into_iter().chain(rest.iter().copied().map(term));
    terms.sum::<f64>() / samples.len().max(1) as f64
}
