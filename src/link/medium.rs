//! What lies between the two ends of a link: its noise and fading, and the rates that they allow.

use rand::RngExt;
use rand_distr::Exp1;

use crate::bisection::{bisect, try_bisect};
use crate::channel::{Ask, AwgnNoise, DmcNoise, Fading, Purpose, generator, noise_variance};
use crate::modem::Noise;
use crate::pas::whole;
use crate::{Pmf, Result};

/// What stands for the SNR of a DMC.
pub(super) const NO_SNR: f64 = f64::INFINITY;

#[derive(Clone)]
pub(super) struct Medium {
    /// The real symbols in a sample.
    pub parts: usize,
    pub fading: Option<Fading>,
    /// In place of Gaussian noise.
    pub dmc: Option<DmcNoise>,
}

impl Medium {
    /// Adds the noise of one chunk to `samples`. With fading they are y/h, and so have a noise
    /// variance each, for which `variances` is the room.
    pub fn disturb<'a>(
        &self,
        samples: &mut [f32],
        snr_db: f64,
        (seed, chunk): (u64, u64),
        variances: &'a mut Vec<f32>,
    ) -> Result<Noise<'a>> {
        if let Some(mut noise) = self.dmc.clone() {
            noise.restart(seed, chunk);
            for samples in samples.chunks_mut(1024) {
                let (mut sent, mut received) = ([0u16; 1024], [0u16; 1024]);
                sent.iter_mut()
                    .zip(&*samples)
                    .for_each(|(x, &sample)| *x = whole(sample));
                noise.transmit(&sent[..samples.len()], &mut received[..samples.len()])?;
                samples
                    .iter_mut()
                    .zip(received)
                    .for_each(|(sample, y)| *sample = y.into());
            }
            return Ok(Noise::Even(0.0));
        }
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
    pub fn shannon_limit(&self, rate: f64) -> f64 {
        if self.dmc.is_some() {
            return NO_SNR;
        }
        let capacity = |snr_db: f64| libm::log2(1.0 + libm::exp10(snr_db / 10.0)) / 2.0;
        let is_low = |snr_db| self.mean(snr_db, capacity) < rate / self.parts as f64;
        bisect([-100.0, 150.0], 40, is_low)[1]
    }

    /// The SNR, `above` some other, at which ASK with this `pmf` leaves a bit-metric decoder
    /// so many bits of a real symbol in doubt.
    pub fn threshold(&self, pmf: &Pmf, equivocation: f64, above: f64) -> f64 {
        let doubt = |snr_db| {
            Ask::new(pmf.alphabet(), snr_db).map_or(f64::NAN, |ask| ask.bit_equivocation(pmf))
        };
        let is_low = |snr_db| self.mean(snr_db, doubt) > equivocation;
        bisect([above, above + 20.0], 10, is_low)[1]
    }

    /// The same for any `samples`, from a simulation, with the bits in doubt of them all. `doubt`
    /// counts those. On a DMC, by how many dB they exceed the `equivocation`.
    pub fn simulated_threshold(
        &self,
        samples: &[f32],
        equivocation: f64,
        above: f64,
        mut doubt: impl FnMut(&[f32], Noise) -> Result<f64>,
    ) -> Result<f64> {
        let mut excess_db = |snr_db| {
            let (mut samples, mut variances) = (samples.to_vec(), Vec::new());
            let noise = self.disturb(&mut samples, snr_db, (u64::MAX, 0), &mut variances)?;
            Ok(10.0 * libm::log10(doubt(&samples, noise)? / equivocation))
        };
        if self.dmc.is_some() {
            return excess_db(NO_SNR);
        }
        let is_low = |snr_db| excess_db(snr_db).map(|excess: f64| excess > 0.0);
        Ok(try_bisect([above, above + 40.0], 10, is_low)?[1])
    }

    /// The mean of `figure` over the SNRs that the samples have, by the trapezoidal rule in ln |h|².
    fn mean(&self, snr_db: f64, figure: impl Fn(f64) -> f64) -> f64 {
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

/// About the most bits that the demapper may leave in doubt, if a decoder is to succeed with so many
/// `parity` bits in each of so many `symbols`. The margin grows as frames get shorter.
pub(super) fn tolerance(parity: f64, symbols: f64) -> f64 {
    const EFFICIENCY: f64 = 0.9;
    const DEVIATIONS: f64 = 3.0;
    // The equivocation e solves e + DEVIATIONS·√(e/N) = EFFICIENCY·parity.
    let spread = DEVIATIONS / 2.0 / symbols.sqrt();
    let root = (EFFICIENCY * parity + spread * spread).sqrt() - spread;
    root * root
}

/// The bits that exact `llrs` leave in doubt: the sum of their entropies.
pub(super) fn doubt(llrs: &[f32]) -> f64 {
    let entropy = |size: f32| {
        let odds = libm::expf(-size);
        f64::from(libm::log1pf(odds) + size * odds / (1.0 + odds))
    };
    let sizes = llrs.iter().map(|llr| llr.abs()).filter(|&size| size < 20.0);
    sizes.map(entropy).sum::<f64>() * std::f64::consts::LOG2_E
}
