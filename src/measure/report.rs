//! What a measurement reports.

use rustfft::num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::Signal;

/// What was found in one received polarisation: `received[n] = gain·exp(j·phase)·sent[n − delay] +
/// offset + noise`, with the conjugate of the sent sample if `conjugate` says so.
///
/// Rates are in bits per sample, and intervals are at 95 %.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each interval is that of the figure before it")]
pub struct Measurement {
    /// The received polarisation, from 0.
    pub polarisation: usize,
    /// The sent one that it carries.
    pub sent_polarisation: usize,
    /// The received samples that carry the pattern, and so were counted.
    pub samples: usize,
    /// The index of the first of them.
    pub first_sample: usize,
    /// How many samples the received signal lags.
    pub delay: i64,
    /// The ratio of the amplitudes.
    pub gain: f64,
    /// In radians, from −π to π.
    pub phase: f64,
    /// Whether the spectrum is inverted, as when I and Q are swapped.
    pub conjugate: bool,
    /// The constant in the received samples: its real and its imaginary part.
    pub offset: [f64; 2],
    /// The points of the constellation.
    pub points: usize,
    /// The bits of a label, m.
    pub label_bits: usize,
    /// The effective SNR: the mean energy sent, over that of all that the model leaves.
    pub snr_db: f64,
    pub snr_db_interval: [f64; 2],
    /// The root mean square of the error over that of the signal, as a ratio.
    pub evm: f64,
    pub evm_interval: [f64; 2],
    /// Of the likeliest points, given the priors.
    pub symbol_error_rate: f64,
    pub symbol_error_rate_interval: [f64; 2],
    /// Of the labels of those points, before any FEC.
    pub bit_error_rate: f64,
    pub bit_error_rate_interval: [f64; 2],
    /// H, that of the priors.
    pub entropy: f64,
    pub entropy_interval: [f64; 2],
    /// The rate that a symbol-wise decoder for Gaussian noise achieves.
    pub mutual_information: f64,
    pub mutual_information_interval: [f64; 2],
    /// The rate that a bit-wise decoder for Gaussian noise achieves.
    pub gmi: f64,
    pub gmi_interval: [f64; 2],
    /// 1 − (H − GMI)/m, to be compared with the threshold of an FEC code.
    pub ngmi: f64,
    pub ngmi_interval: [f64; 2],
    /// Why the figures may not be what the user wants.
    pub warnings: Vec<String>,
}

impl Measurement {
    /// The counted samples of `received`, the signal that was measured, with the offset, gain, phase
    /// and conjugate undone. They scatter around the sent samples.
    pub fn corrected(&self, received: Signal) -> impl Iterator<Item = [f64; 2]> {
        let start =
            received.len() / received.polarisations.max(1) * self.polarisation + self.first_sample;
        let (inverse, offset) = (
            Complex64::from_polar(1.0 / self.gain, -self.phase),
            Complex64::new(self.offset[0], self.offset[1]),
        );
        (start..received.len()).take(self.samples).map(move |at| {
            let sample = (received.at(at) - offset) * inverse;
            [
                sample.re,
                if self.conjugate {
                    -sample.im
                } else {
                    sample.im
                },
            ]
        })
    }
}
