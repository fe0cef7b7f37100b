//! Finding the delay. A probe, a piece of the shorter signal, is correlated with all of the longer
//! one, block by block (overlap-save). So the time is linear, and the memory constant.

use std::ops::Range;

use rustfft::algorithm::Radix4;
use rustfft::num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftDirection};

use super::Signal;
use super::pairing::Pairing;

/// The longest probe. It finds a signal about 29 dB below the noise.
const PROBE: usize = 1 << 15;
/// Peaks with this share of the highest one's power are as good, as in a pattern that repeats.
const TIE: f32 = 0.9;

/// The one of `sent` that `received` carries, and how the two are paired. Of equals it takes the
/// `own` polarisation, then no conjugate, and then the least delay.
pub(super) fn find<'a>(
    sent: &[Signal<'a>],
    received: Signal<'a>,
    own: usize,
) -> Option<(usize, Pairing<'a>)> {
    let (pattern, capture) = (sent[0].len(), received.len());
    let length = PROBE.min(pattern).min(capture);
    let spare = pattern.min(capture) - length;
    // The signals may overlap only at one end.
    let mut starts = vec![spare / 2, 0, spare];
    starts.dedup();
    starts.into_iter().find_map(|start| {
        let (probe, mut peaks) = (start..start + length, Peaks::default());
        let is_sent = pattern <= capture;
        for (source, &sent) in sent.iter().enumerate() {
            let (short, long) = if is_sent {
                (sent, received)
            } else {
                (received, sent)
            };
            correlate(short, probe.clone(), long, |power, lag, conjugate| {
                peaks.add(power, (source != own, conjugate, lag.abs(), lag, source))
            });
        }
        let (_, conjugate, _, lag, source) = peaks.best()?;
        let (delay, shift) = if is_sent { (lag, lag) } else { (-lag, 0) };
        let pairing = Pairing {
            sent: sent[source],
            received,
            delay,
            conjugate,
        };
        let period = pairing.period(0);
        let inside =
            |at: usize| (at as i64 + shift).clamp(period.start as i64, period.end as i64) as usize;
        let trials = 6 * sent.len() * (pattern + capture);
        let pairing = pairing
            .fit(inside(probe.start)..inside(probe.end))
            .is_significant(trials)
            .then_some(pairing)?;
        Some((source, pairing))
    })
}

/// The peaks that tie with the highest, each with what decides among them.
#[derive(Default)]
struct Peaks<T> {
    floor: f32,
    all: Vec<(f32, T)>,
}

impl<T: Ord> Peaks<T> {
    fn add(&mut self, power: f32, peak: T) {
        if power > self.floor {
            self.floor = self.floor.max(TIE * power);
            self.all.push((power, peak));
        }
    }

    fn best(self) -> Option<T> {
        let ties = self.all.into_iter().filter(|peak| peak.0 > self.floor);
        ties.map(|peak| peak.1).min()
    }
}

/// Tells `each` the power of the correlation for every lag of `long` behind `short` at which the
/// `probe` meets it, and whether that is with the conjugate.
fn correlate(
    short: Signal,
    probe: Range<usize>,
    long: Signal,
    mut each: impl FnMut(f32, i64, bool),
) {
    let size = (4 * probe.len()).next_power_of_two().max(1024);
    let fft = Radix4::new(size, FftDirection::Forward);
    let mut scratch = vec![Complex32::ZERO; fft.get_inplace_scratch_len()];
    let mut transform = |block: &mut [Complex32]| fft.process_with_scratch(block, &mut scratch);

    let mut filters = Vec::new();
    let sample = standardised(short, probe.clone());
    for conjugate in [false, true].into_iter().take(short.parts.min(long.parts)) {
        let turn = |z: Complex32| if conjugate { z.conj() } else { z };
        let mut filter = Vec::from_iter(
            probe
                .clone()
                .map(|at| turn(sample(at as i64)) / size as f32),
        );
        filter.resize(size, Complex32::ZERO);
        transform(&mut filter);
        filters.push((filter, conjugate));
    }
    let (sample, step) = (standardised(long, 0..long.len()), size - probe.len() + 1);
    let (mut block, mut product) = (Vec::new(), Vec::new());
    for first in (1 - probe.len() as i64..long.len() as i64).step_by(step) {
        block.clear();
        block.extend((first..first + size as i64).map(&sample));
        transform(&mut block);
        for (filter, conjugate) in &filters {
            // The forward transform of the conjugate is the conjugate of the inverse.
            product.clear();
            product.extend(block.iter().zip(filter).map(|(y, x)| y.conj() * x));
            transform(&mut product);
            for (value, lag) in product[..step].iter().zip(first - probe.start as i64..) {
                each(value.norm_sqr(), lag, *conjugate);
            }
        }
    }
}

/// The samples of `signal` with the mean 0 and the variance 1 over `range`, and zeros beyond it.
fn standardised(signal: Signal, range: Range<usize>) -> impl Fn(i64) -> Complex32 {
    let add = |(sum, energy): (Complex64, f64), z: Complex64| (sum + z, energy + z.norm_sqr());
    let (sum, energy) = range
        .clone()
        .map(|at| signal.at(at))
        .fold(Default::default(), add);
    let mean = sum / range.len() as f64;
    let scale = (energy / range.len() as f64 - mean.norm_sqr())
        .sqrt()
        .recip();
    move |at| match usize::try_from(at) {
        Ok(at) if range.contains(&at) => {
            let z = (signal.at(at) - mean) * scale;
            Complex32::new(z.re as f32, z.im as f32)
        }
        _ => Complex32::ZERO,
    }
}
