//! The figures of one polarisation. Their intervals come from how batches of samples scatter, so
//! they hold for noise that comes in bursts too.

use std::ops::{ControlFlow, Range};

use rustfft::num_complex::Complex64;

use super::Measurement;
use super::pairing::Pairing;
use super::points::{Sent, coordinates};
use crate::modem::{Demapper, Modem};
use crate::sim::Moments;
use crate::sim::runner::Runner;
use crate::{Pmf, Result};

const BATCHES: usize = 128;
/// Sums that are no counts are added up in whole multiples of the inverse of this.
const UNIT: f64 = (1 << 24) as f64;

/// Sums over the samples of a batch.
#[derive(Default)]
struct Batch {
    samples: f64,
    energy: f64,
    noise: f64,
    symbol_errors: f64,
    bit_errors: f64,
    /// Of −log₂ p for the points sent.
    surprise: f64,
    information: f64,
    equivocation: f64,
}

impl Measurement {
    pub(super) fn new(
        sent: &Sent,
        pairing: Pairing,
        [polarisation, sent_polarisation]: [usize; 2],
    ) -> Result<Self> {
        let range = pairing.extent();
        let fit = pairing.fit(range.clone());
        let mut counts = vec![0.0; sent.set.points().coordinates().len()];
        for (place, ..) in pairing.pairs(range.clone()) {
            counts[usize::from(sent.symbols[place])] += 1.0;
        }
        let seen = Pmf::new(counts)?;
        let priors = sent.set.priors().unwrap_or(&seen);
        let modem = Modem::from_set(&sent.set.clone().with_priors(priors.clone())?)?;
        let energies = Vec::from_iter(coordinates(&sent.set).iter().map(Complex64::norm_sqr));
        let to_modem = sent.scale / priors.mean(&energies).sqrt() / fit.gain;
        let demapper_snr_db = -10.0 * libm::log10(fit.noise * to_modem.norm_sqr());
        let (demapper, densities) = (
            Demapper::new(&modem, demapper_snr_db)?,
            modem.densities(demapper_snr_db)?,
        );
        let (labels, entropy) = (modem.labels(), priors.entropy());
        // Priors that are given have an entropy that does not depend on what was sent.
        let surprise = |&p: &f64| sent.set.priors().map_or(-libm::log2(p), |_| entropy);
        let surprises = Vec::from_iter(seen.probabilities().iter().map(surprise));

        let sum = |range: Range<usize>| {
            let mut batch = Batch {
                samples: range.len() as f64,
                ..Batch::default()
            };
            let (mut symbols, mut samples) = (Vec::new(), Vec::new());
            for (place, x, y) in pairing.pairs(range) {
                batch.energy += x.norm_sqr();
                batch.noise += (y - fit.offset - fit.gain * x).norm_sqr();
                let sample = (y - fit.offset) * to_modem;
                samples.push(sample.re as f32);
                samples.extend((pairing.received.parts == 2).then_some(sample.im as f32));
                symbols.push(sent.symbols[place]);
            }
            let mut decided = vec![0u16; symbols.len()];
            demapper.decide(&samples, &mut decided)?;
            for (&symbol, &decided) in symbols.iter().zip(&decided) {
                let wrong = labels.label(symbol.into()) ^ labels.label(decided.into());
                batch.symbol_errors += f64::from(wrong != 0);
                batch.bit_errors += f64::from(wrong.count_ones());
                batch.surprise += surprises[usize::from(symbol)];
            }
            let sums = densities.sums(&symbols, &samples);
            Ok(Batch {
                information: sums.information,
                equivocation: sums.equivocation,
                ..batch
            })
        };
        let (parts, mut batches) = (BATCHES.min(range.len()) as u64, Vec::new());
        let border = |part: u64| range.start + (range.len() as u64 * part / parts) as usize;
        let job = |_: &mut (), part| sum(border(part)..border(part + 1));
        Runner::default().run(&mut vec![()], 0..parts, job, |batch, _| {
            batches.push(batch);
            Ok(ControlFlow::Continue(()))
        })?;

        let bits = labels.bits() as f64;
        let moments = |events: &dyn Fn(&Batch) -> f64, trials: f64| {
            let mut moments = Moments::default();
            for batch in &batches {
                moments.push(
                    events(batch).round() as i64,
                    (batch.samples * trials) as i64,
                );
            }
            moments
        };
        // The mean, and its interval as if one more sample had the term `outlier`.
        let mean = |term: &dyn Fn(&Batch) -> f64, outlier: f64| {
            let moments = moments(&|batch| term(batch) * UNIT, UNIT);
            (moments.ratio(), moments.mean_interval(outlier * UNIT))
        };
        let rate = |term: &dyn Fn(&Batch) -> f64| {
            let (rate, interval) = mean(term, bits);
            (
                rate.clamp(0.0, entropy),
                interval.map(|end| end.clamp(0.0, bits)),
            )
        };
        let (mutual_information, mutual_information_interval) = rate(&|it| it.information);
        let (gmi, gmi_interval) = rate(&|it| it.surprise - it.equivocation);
        let [least, most] = mean(&|it| it.equivocation, bits)
            .1
            .map(|end| end.clamp(0.0, entropy));
        let [low, high] = mean(&|it| it.noise / fit.noise - it.energy / fit.energy, 0.0).1;
        let margin = libm::exp((high - low) / 4.0);
        let [low, high] = mean(&|it| it.surprise, 0.0).1;
        let doubt = if sent.set.priors().is_some() {
            0.0
        } else {
            entropy.min((high - low) / 2.0)
        };
        let evm = (fit.noise / fit.energy / fit.gain.norm_sqr()).sqrt();
        let in_db = |evm: f64| -20.0 * libm::log10(evm);
        let (symbol_errors, bit_errors) = (
            moments(&|it| it.symbol_errors, 1.0),
            moments(&|it| it.bit_errors, bits),
        );

        let mut warnings = Vec::from_iter(sent.set.warning().map(String::from));
        warnings.extend(
            doubts(pairing, &batches, &seen, priors)
                .map(|doubt| format!("polarisation {polarisation}: {doubt}")),
        );
        let turn = |z: Complex64| if pairing.conjugate { z.conj() } else { z };
        let (gain, offset) = (turn(fit.gain), turn(fit.offset));
        // Any repetition could be called the first; it is the one that starts the run or is nearest.
        let (period, start) = (pairing.sent.len() as i64, range.start as i64);
        let delay = match start {
            0 if range == pairing.period(0) => pairing.delay,
            0 => (pairing.delay + (period - 1) / 2).rem_euclid(period) - (period - 1) / 2,
            _ => start,
        };
        Ok(Self {
            polarisation,
            sent_polarisation,
            samples: range.len(),
            first_sample: range.start,
            delay,
            gain: gain.norm_sqr().sqrt(),
            phase: libm::atan2(gain.im + 0.0, gain.re),
            conjugate: pairing.conjugate,
            offset: [offset.re, offset.im],
            points: priors.alphabet(),
            label_bits: labels.bits(),
            snr_db: in_db(evm),
            snr_db_interval: [evm * margin, evm / margin].map(in_db),
            evm,
            evm_interval: [evm / margin, evm * margin],
            symbol_error_rate: symbol_errors.ratio(),
            symbol_error_rate_interval: symbol_errors.error_interval(1.0),
            bit_error_rate: bit_errors.ratio(),
            bit_error_rate_interval: bit_errors.error_interval(1.0),
            entropy,
            entropy_interval: [entropy - doubt, bits.min(entropy + doubt)],
            mutual_information,
            mutual_information_interval,
            gmi,
            gmi_interval,
            ngmi: 1.0 - (entropy - gmi) / bits,
            ngmi_interval: [most, least].map(|equivocation| 1.0 - equivocation / bits),
            warnings,
        })
    }
}

/// Signs that the capture does not follow the model.
fn doubts(
    pairing: Pairing,
    batches: &[Batch],
    seen: &Pmf,
    priors: &Pmf,
) -> impl Iterator<Item = String> {
    let (counted, total) = (
        batches.iter().map(|it| it.samples).sum::<f64>(),
        pairing.received.len(),
    );
    let left_out = (counted < 0.9 * total as f64).then(|| {
        format!(
            "only {counted} of the {total} received samples follow the pattern; it was not sent \
             throughout, or the phase or the timing slipped"
        )
    });
    let noise = |part: &[Batch]| {
        part.iter().map(|it| it.noise).sum::<f64>() / part.iter().map(|it| it.samples).sum::<f64>()
    };
    let levels = batches.chunks(BATCHES / 16).map(noise);
    let swing = levels.clone().fold(0.0, f64::max) / levels.fold(f64::INFINITY, f64::min);
    // Rounding is no noise, and need not be steady.
    let is_noisy = noise(batches) > 1e-12 * pairing.received.at(total / 2).norm_sqr();
    let unsteady = (is_noisy && swing > 1.5 + 50.0 / counted.sqrt()).then(|| {
        format!(
            "the noise varies by {:.1} dB along the capture; the figures assume one gain, phase and \
             delay, so remove any drift or slip first",
            10.0 * libm::log10(swing)
        )
    });
    let terms = seen.probabilities().iter().zip(priors.probabilities());
    let divergence: f64 = terms
        .filter(|(p, _)| **p > 0.0)
        .map(|(p, q)| p * libm::log2(p / q))
        .sum();
    // The two parts of a sample need not be quite independent, if they are of one word of a code.
    let drawn = counted.min(pairing.sent.len() as f64);
    let unlike = (divergence > 0.06 + (20.0 + 2.0 * priors.alphabet() as f64) / drawn).then(|| {
        format!(
            "the sent samples have an entropy of {:.3} bit, and do not follow the priors",
            seen.entropy()
        )
    });
    [left_out, unsteady, unlike].into_iter().flatten()
}
