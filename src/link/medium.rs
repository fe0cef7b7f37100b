//! What lies between the two ends of a link: its noise and fading, and the rates that they allow.

use rand::RngExt;
use rand_distr::Exp1;

use crate::bisection::bisect;
use crate::channel::{Ask, AwgnNoise, Fading, Purpose, generator, noise_variance};
use crate::modem::Noise;
use crate::{Pmf, Result};

#[derive(Clone, Copy)]
pub(super) struct Medium {
    /// The real symbols in a sample.
    pub parts: usize,
    pub fading: Option<Fading>,
}

impl Medium {
    /// Adds the noise of one chunk to `samples`. With fading they are y/h, and so have a noise
    /// variance each, for which `variances` is the room.
    pub fn disturb<'a>(
        self,
        samples: &mut [f32],
        snr_db: f64,
        (seed, chunk): (u64, u64),
        variances: &'a mut Vec<f32>,
    ) -> Result<Noise<'a>> {
        let variance = noise_variance(snr_db)?;
        let mut noise = [AwgnNoise::new, AwgnNoise::complex][self.parts - 1](snr_db, seed)?;
        noise.restart(seed, chunk);
        let Some(Fading::Rayleigh) = self.fading else {
            noise.add_to(samples);
            return Ok(Noise::Even(variance));
        };
        variances.clear();
        variances.resize(samples.len(), 0.0);
        noise.add_to(variances);
        let (mut gains, count) = (
            generator(seed, Purpose::Fading, chunk),
            samples.len() / self.parts,
        );
        for (index, sample) in samples.chunks_exact_mut(self.parts).enumerate() {
            let loss = 1.0 / gains.sample::<f32, _>(Exp1).max(1e-20);
            for (part, noise) in sample.iter_mut().zip(&variances[index * self.parts..]) {
                *part += noise * loss.sqrt();
            }
            // This place's noise is used up.
            variances[index] = variance as f32 * loss;
        }
        Ok(Noise::Each(&variances[..count]))
    }

    /// The SNR at which a Gaussian input carries `rate` bits in a sample.
    pub fn shannon_limit(self, rate: f64) -> f64 {
        let capacity = |snr_db: f64| libm::log2(1.0 + libm::exp10(snr_db / 10.0)) / 2.0;
        let is_low = |snr_db| self.mean(snr_db, capacity) < rate / self.parts as f64;
        bisect([-100.0, 150.0], 40, is_low)[1]
    }

    /// The SNR, `above` some other, at which ASK with this `pmf` leaves a bit-metric decoder
    /// so many bits of a real symbol in doubt.
    pub fn threshold(self, pmf: &Pmf, equivocation: f64, above: f64) -> f64 {
        let doubt = |snr_db| {
            Ask::new(pmf.alphabet(), snr_db).map_or(f64::NAN, |ask| ask.bit_equivocation(pmf))
        };
        let is_low = |snr_db| self.mean(snr_db, doubt) > equivocation;
        bisect([above, above + 20.0], 10, is_low)[1]
    }

    /// The mean of `figure` over the SNRs that the samples have, by the trapezoidal rule in ln |h|².
    fn mean(self, snr_db: f64, figure: impl Fn(f64) -> f64) -> f64 {
        const STEP: f64 = 0.5;
        let Some(Fading::Rayleigh) = self.fading else {
            return figure(snr_db);
        };
        let term = |t: f64| {
            libm::exp(t - libm::exp(t)) * figure(snr_db + 10.0 * std::f64::consts::LOG10_E * t)
        };
        (-18..=5)
            .map(|node| STEP * term(STEP * f64::from(node)))
            .sum()
    }
}
