//! Sent and received samples side by side: the gain between them, and which of them belong together.

use std::ops::Range;

use rustfft::num_complex::Complex64;

use super::{FEWEST, Signal};

/// The received sample n goes with the sent one n − `delay`, as if the pattern went on for ever.
#[derive(Clone, Copy)]
pub(super) struct Pairing<'a> {
    pub sent: Signal<'a>,
    pub received: Signal<'a>,
    pub delay: i64,
    pub conjugate: bool,
}

/// The least-squares fit of y = gain·x + offset, where y is conjugated if the pairing says so.
pub(super) struct Fit {
    pub gain: Complex64,
    pub offset: Complex64,
    /// The mean of |x|².
    pub energy: f64,
    /// The variances of gain·x, and of what the fit leaves.
    signal: f64,
    pub noise: f64,
    /// The real degrees of freedom in that.
    freedom: f64,
}

impl Pairing<'_> {
    /// The place in the pattern, x and y, for the received samples in `range`.
    pub fn pairs(self, range: Range<usize>) -> impl Iterator<Item = (usize, Complex64, Complex64)> {
        let length = self.sent.len();
        let mut next = (range.start as i64 - self.delay).rem_euclid(length as i64) as usize;
        range.map(move |at| {
            let (place, y) = (next, self.received.at(at));
            next = if place + 1 == length { 0 } else { place + 1 };
            (
                place,
                self.sent.at(place),
                if self.conjugate { y.conj() } else { y },
            )
        })
    }

    /// The received samples on which the repetition `index` of the pattern falls.
    pub fn period(self, index: i64) -> Range<usize> {
        let start = |index: i64| {
            (self.delay + index * self.sent.len() as i64).clamp(0, self.received.len() as i64)
        };
        start(index) as usize..start(index + 1) as usize
    }

    pub fn fit(self, range: Range<usize>) -> Fit {
        let count = range.len() as f64;
        let ([mut x, mut y, mut xy], [mut xx, mut yy]) = ([Complex64::ZERO; 3], [0.0; 2]);
        for (_, sent, received) in self.pairs(range) {
            (x, y, xy) = (x + sent, y + received, xy + sent.conj() * received);
            (xx, yy) = (xx + sent.norm_sqr(), yy + received.norm_sqr());
        }
        let spread = xx - x.norm_sqr() / count;
        let gain = (xy - x.conj() * y / count) / spread;
        let signal = gain.norm_sqr() * spread;
        let noise = yy - y.norm_sqr() / count - signal;
        Fit {
            gain,
            offset: (y - gain * x) / count,
            energy: xx / count,
            signal: signal / count,
            // No less than the rounding of singles.
            noise: (noise / (count - 2.0)).max(1e-15 * yy / count),
            freedom: if count < FEWEST as f64 {
                0.0
            } else {
                (count - 2.0) * self.received.parts as f64
            },
        }
    }

    /// The received samples that carry the pattern: the repetition that was found, and as many
    /// before and after it as are likelier to be further ones than to be anything else.
    pub fn extent(self) -> Range<usize> {
        let found = self.period(0);
        let Fit {
            gain,
            offset,
            signal,
            noise,
            ..
        } = self.fit(found.clone());
        // The error at which its two likelihoods are equal, without and with the signal in it. A
        // short pattern has a rough fit, so the noise is taken as at most 20 dB below the signal.
        let snr = (signal / noise).min(100.0);
        let even = signal / snr * libm::log1p(snr) * (1.0 + snr) / snr;
        let furthest = |direction: i64| {
            let periods = (1..).map(|count| self.period(direction * count));
            let (mut evidence, mut most, mut last) = (0.0, 0.0, found.clone());
            for period in periods.take_while(|period| !period.is_empty()) {
                let errors = self
                    .pairs(period.clone())
                    .map(|(_, x, y)| (y - gain * x - offset).norm_sqr());
                evidence += errors.map(|error| even - error).sum::<f64>();
                if evidence > most {
                    (most, last) = (evidence, period);
                }
            }
            last
        };
        furthest(-1).start..furthest(1).end
    }
}

impl Fit {
    /// Whether the best of so many `trials` on unrelated Gaussian samples would fit as well less
    /// than once in a million times.
    pub fn is_significant(&self, trials: usize) -> bool {
        self.freedom / 2.0 * libm::log1p(self.signal / self.noise) > libm::log(1e6 * trials as f64)
    }
}
