//! The noise that a receiver assumes where it is not told the SNR.
//!
//! Blind estimates are poor on the short, dense frames of a shaped link. But a codeword that passes
//! its check is known, and so is its noise. Until then, the most noise that the code can bear is a
//! safe guess: with less, decoding only gets easier.

use rand::Rng;

use super::End;
use crate::Result;
use crate::channel::{Purpose, generator, noise_variance};
use crate::link::medium::{Medium, doubt, tolerance};

/// The floats that the estimate remembers, and the code bits that the first guess is made from.
const MEMORY: f64 = 1024.0;
const TRIAL_BITS: usize = 8192;

/// Variances of the noise on a sample.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    /// About the most that the link can bear.
    bearable: f64,
    /// That in use, and that which takes over at the next batch.
    current: f64,
    next: f64,
}

impl Estimate {
    pub fn new(End { chain, parts, .. }: &mut End) -> Result<Self> {
        let (n, k, mut samples) = (chain.code.n(), chain.code.k(), Vec::new());
        let frames = TRIAL_BITS.div_ceil(n);
        let mut data = vec![0; frames * chain.data_bits];
        generator(0, Purpose::Data, 0).fill_bytes(&mut data);
        data.iter_mut().for_each(|bit| *bit &= 1);
        chain.send(&data, &mut samples)?;

        let medium = Medium {
            parts: *parts,
            fading: None,
            dmc: None,
        };
        let limit_db =
            medium.shannon_limit((chain.data_bits * *parts) as f64 / chain.values as f64);
        let tolerance = frames as f64 * tolerance((n - k) as f64, 1.0);
        let count =
            |samples: &[f32], noise: crate::modem::Noise| chain.demap(samples, noise).map(doubt);
        let bearable =
            noise_variance(medium.simulated_threshold(&samples, tolerance, limit_db, count)?)?;
        Ok(Self {
            bearable,
            current: bearable,
            next: bearable,
        })
    }

    pub fn reset(&mut self) {
        (self.current, self.next) = (self.bearable, self.bearable);
    }

    /// Takes up what was learnt.
    pub fn advance(&mut self) {
        self.current = self.next.max(self.bearable / 100.0);
    }

    /// The variances to try in turn: the estimate, and then those for a channel that has changed.
    pub fn attempts(&self) -> impl Iterator<Item = f64> + use<> {
        let current = self.current;
        let others = [self.bearable, self.bearable / 4.0].into_iter();
        let is_new = move |other: &f64| !(0.9..1.1).contains(&(other / current));
        [current].into_iter().chain(others.filter(is_new))
    }

    /// Learns from the floats of a codeword, of which a sample has so many `parts`.
    pub fn learn(&mut self, sent: &[f32], received: &[f32], parts: usize) {
        let squares = sent
            .iter()
            .zip(received)
            .map(|(x, y)| f64::from(y - x).powi(2));
        // An outlier must not spoil the codewords that follow.
        let sum: f64 = squares.map(|square| square.min(25.0 * self.bearable)).sum();
        self.next = (MEMORY * self.next + parts as f64 * sum) / (MEMORY + sent.len() as f64);
    }
}
