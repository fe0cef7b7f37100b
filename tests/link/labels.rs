//! NR labels against the standard, and the demapper's options against their definitions.

use dyadix::Pmf;
use dyadix::modem::{Demapper, LabelKind, Labels, Modem};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The point of a label by 3GPP TS 38.211, sections 5.1.3 to 5.1.7.
fn nr_point(bits: &[u8]) -> [f64; 2] {
    [0, 1].map(|part| {
        let b = |index: usize| 1.0 - 2.0 * f64::from(bits[index + part]);
        match bits.len() {
            2 => b(0) / 2f64.sqrt(),
            4 => b(0) * (2.0 - b(2)) / 10f64.sqrt(),
            6 => b(0) * (4.0 - b(2) * (2.0 - b(4))) / 42f64.sqrt(),
            8 => b(0) * (8.0 - b(2) * (4.0 - b(4) * (2.0 - b(6)))) / 170f64.sqrt(),
            _ => b(0) * (16.0 - b(2) * (8.0 - b(4) * (4.0 - b(6) * (2.0 - b(8))))) / 682f64.sqrt(),
        }
    })
}

fn bits_of(label: usize, count: usize) -> Vec<u8> {
    Vec::from_iter((0..count).rev().map(|shift| (label >> shift & 1) as u8))
}

#[test]
fn nr_labels_follow_the_standard() {
    for order in [2usize, 4, 8, 16, 32] {
        let modem = Modem::ask(&Pmf::uniform(order).unwrap()).unwrap().qam();
        let modem = modem.with_labels(LabelKind::Nr).unwrap();
        let constellation = modem.constellation().unwrap();
        assert_eq!(constellation.priors.len(), order * order);
        for (label, point) in constellation.points.chunks(2).enumerate() {
            let bits = bits_of(label, 2 * order.ilog2() as usize);
            for (&found, wanted) in point.iter().zip(nr_point(&bits)) {
                assert!((f64::from(found) - wanted).abs() < 2e-7, "{bits:?}");
            }
            let (mut symbols, mut back) = ([0u8; 2], vec![9; bits.len()]);
            modem.labels().to_symbols(&bits, &mut symbols).unwrap();
            assert_eq!(modem.to_samples(&symbols).unwrap(), point);
            modem.labels().to_bits(&symbols, &mut back).unwrap();
            assert_eq!(back, bits);
        }
    }
}

/// The LLRs of one sample, real or complex, from the whole constellation.
fn llrs_by_definition(modem: &Modem, sample: &[f32], variance: f64, max_log: bool) -> Vec<f64> {
    let constellation = modem.constellation().unwrap();
    let points = constellation.points.chunks(sample.len());
    let metrics = Vec::from_iter(points.zip(&constellation.priors).map(|(point, prior)| {
        let square = |(&x, &y): (&f32, &f32)| (f64::from(y) - f64::from(x)).powi(2);
        let distance: f64 = point.iter().zip(sample).map(square).sum();
        prior.ln() - distance * sample.len() as f64 / (2.0 * variance)
    }));
    let total = |shift: u32, bit: usize| {
        let set = (0..metrics.len()).filter(|label| label >> shift & 1 == bit);
        let set = Vec::from_iter(set.map(|label| metrics[label]));
        let highest = set.iter().copied().fold(f64::MIN, f64::max);
        let sum: f64 = set.iter().map(|metric| (metric - highest).exp()).sum();
        highest + if max_log { 0.0 } else { sum.ln() }
    };
    let llr = |shift| (total(shift, 0) - total(shift, 1)).clamp(-500.0, 500.0);
    (0..metrics.len().ilog2()).rev().map(llr).collect()
}

#[test]
fn llrs_follow_the_constellation_for_all_labels_methods_and_noises() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for case in 0..48 {
        let weights = (0..2 << (case % 4)).map(|_| rng.random::<f64>().powi(4));
        let real = Modem::ask(&Pmf::new(Vec::from_iter(weights)).unwrap()).unwrap();
        let (modem, parts) = match case / 4 % 3 {
            0 => (real, 1),
            1 => (real.qam(), 2),
            _ => (real.qam().with_labels(LabelKind::Nr).unwrap(), 2),
        };
        let (max_log, fades) = (case / 12 % 2 == 1, case >= 24);
        let snr_db = rng.random_range(-5.0..60.0);
        let demapper = Demapper::new(&modem, snr_db).unwrap();
        let demapper = if max_log {
            demapper.max_log()
        } else {
            demapper
        };

        let mut draw = |_| rng.random_range(-2f32..2.0).powi(3);
        let samples = Vec::from_iter((0..140 * parts).map(&mut draw));
        let fading = Vec::from_iter((0..140).map(|i| 1e-2 * draw(i).exp()));
        let mut llrs = vec![0.0; samples.len() * modem.labels().bits()];
        match fades {
            true => demapper.llrs_with_variances(&samples, &fading, &mut llrs),
            false => demapper.llrs(&samples, &mut llrs),
        }
        .unwrap();

        let wanted = samples.chunks(parts).zip(fading).flat_map(|(sample, own)| {
            let variance = [10f64.powf(-snr_db / 10.0), own.into()][usize::from(fades)];
            llrs_by_definition(&modem, sample, variance, max_log)
        });
        for (found, wanted) in llrs.into_iter().zip(wanted) {
            let error = (f64::from(found) - wanted).abs() / wanted.abs().max(1.0);
            assert!(error < 3e-5, "case {case}: {found}, not {wanted}");
        }
    }
}

#[test]
fn what_the_labels_or_the_noise_cannot_be_is_refused() {
    fn message<T: std::fmt::Debug>(result: dyadix::Result<T>) -> String {
        result.unwrap_err().to_string()
    }
    let modem = |order| Modem::ask(&Pmf::uniform(order).unwrap()).unwrap();
    assert!(message(Labels::nr(64)).contains("on each axis is 64"));
    assert!(message(modem(8).with_labels(LabelKind::Nr)).contains("QAM"));
    assert!(message(modem(6).constellation()).contains("power of two"));
    assert!(message(modem(4096).qam().constellation()).contains("too many points"));

    let qpsk = modem(2).qam().with_labels(LabelKind::Nr).unwrap();
    assert!(message(qpsk.labels().to_bits(&[0u8], &mut [0])).contains("even"));
    assert!(message(qpsk.labels().to_symbols(&[0], &mut [0u8])).contains("even"));
    let demapper = Demapper::new(&qpsk, 0.0).unwrap();
    assert!(message(demapper.llrs(&[0.0], &mut [0.0])).contains("even"));
    let fade =
        |variances: &[f32]| demapper.llrs_with_variances(&[0.0; 4], variances, &mut [0.0; 4]);
    assert!(message(fade(&[1.0; 4])).contains("expected 2 noise variances"));
    for bad in [-1e-30, -1.0, f32::NAN] {
        assert!(message(fade(&[1.0, bad])).contains("variance at index 1"));
    }
}
