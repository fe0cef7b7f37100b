//! Points, decisions, labels and LLRs, against their definitions.

use dyadix::channel::{Ask, AwgnNoise};
use dyadix::design::Source;
use dyadix::modem::{Demapper, Labels, Modem, Pas};
use dyadix::{Codebook, Designer, Error, Pmf};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A modem of very unequal priors, some of them zero.
fn random_modem(rng: &mut ChaCha8Rng, order: usize) -> Modem {
    let mut weight = |i| rng.random::<f64>().powi(6) * f64::from(i < 2 || rng.random_bool(0.8));
    let modem = Modem::ask(&Pmf::new(Vec::from_iter((0..order).map(&mut weight))).unwrap());
    let modem = modem.unwrap();
    if rng.random() { modem.qam() } else { modem }
}

/// ln(p(x)·W(y|x)) for each symbol, but for a constant.
fn log_posteriors(modem: &Modem, snr_db: f64, sample: f32) -> Vec<f64> {
    let variance = 10f64.powf(-snr_db / 10.0) / if modem.is_qam() { 2.0 } else { 1.0 };
    let term = |(&x, p): (&f32, &f64)| {
        p.ln() - (f64::from(sample) - f64::from(x)).powi(2) / (2.0 * variance)
    };
    modem
        .points()
        .iter()
        .zip(modem.pmf().probabilities())
        .map(term)
        .collect()
}

#[test]
fn points_have_unit_energy_under_the_codes_own_pmf() {
    let code = Designer::new(Ask::new(8, 12.0).unwrap())
        .block(2)
        .codebook()
        .unwrap();
    let real = Modem::new(&code).unwrap();
    for (modem, wanted) in [(real.clone().qam().qam(), 0.5), (real, 1.0)] {
        let mut energy = 0.0;
        for word in code.words() {
            let samples = modem.to_samples(word.symbols()).unwrap();
            energy += word.probability() * f64::from(samples.iter().map(|x| x * x).sum::<f32>());
        }
        assert!((energy / 2.0 - wanted).abs() < 1e-6);
    }
    let uniform = Modem::ask(&Pmf::uniform(4).unwrap()).unwrap();
    assert_eq!(
        uniform.points(),
        [-3.0, -1.0, 1.0, 3.0].map(|x| (x / 5f64.sqrt()) as f32)
    );
}

#[test]
fn decisions_agree_with_a_search_over_all_symbols() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for order in (2..70).chain([300]) {
        let (modem, snr_db) = (random_modem(rng, order), rng.random_range(-10.0..40.0));
        let samples = Vec::from_iter((0..300).map(|_| rng.random_range(-4.0..4.0)));
        let (mut nearest, mut likeliest) = (vec![0u16; 300], vec![0u16; 300]);
        modem.decide(&samples, &mut nearest).unwrap();
        Demapper::new(&modem, snr_db)
            .unwrap()
            .decide(&samples, &mut likeliest)
            .unwrap();
        for (decided, snr_db) in [(nearest, 200.0), (likeliest, snr_db)] {
            for (&sample, symbol) in samples.iter().zip(decided) {
                let scores = log_posteriors(&modem, snr_db, sample);
                assert!(
                    scores
                        .iter()
                        .all(|&score| score <= scores[usize::from(symbol)])
                );
            }
        }
    }
}

#[test]
fn points_may_be_in_any_order_and_may_coincide() {
    let code = Codebook::from_lengths(&[Some(3), Some(1), None, Some(2), Some(3)]).unwrap();
    let modem = Modem::new(&code.with_levels(&[1.0, 1.0, 0.2, -1.0, -1.0]).unwrap()).unwrap();
    assert_eq!(
        modem.to_symbols::<u8>(&[0.2, -0.1, 1e30, -1e30]).unwrap(),
        [1, 3, 1, 3]
    );
}

#[test]
fn llrs_follow_their_definition() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for order in [2, 3, 4, 8, 11, 64] {
        let (modem, snr_db) = (random_modem(rng, order), rng.random_range(-10.0..15.0));
        let demapper = Demapper::new(&modem, snr_db).unwrap();
        let mut llrs = vec![0.0; demapper.labels().bits()];
        for _ in 0..200 {
            let sample = modem.points()[rng.random_range(0..2)] + rng.random_range(-1.0..1.0);
            demapper.llrs(&[sample], &mut llrs).unwrap();
            for (place, &llr) in llrs.iter().rev().enumerate() {
                let mut sums = [0.0; 2];
                for (i, score) in log_posteriors(&modem, snr_db, sample).iter().enumerate() {
                    sums[(i ^ (i / 2)) >> place & 1] += score.exp();
                }
                let wanted = (sums[0] / sums[1]).ln().clamp(-500.0, 500.0);
                assert!(
                    (f64::from(llr) - wanted).abs() < 1e-4,
                    "{order}: {llr} {wanted}"
                );
            }
        }
    }
}

#[test]
fn llrs_are_finite_whatever_the_priors_samples_and_noise() {
    let samples = [0.0, 1e-40, -0.7, 3.0, 1e20, f32::MAX, f32::MIN];
    for priors in [
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 1.0, 0.0],
        [1.0, 1e-320, 0.0, 1.0],
    ] {
        let modem = Modem::ask(&Pmf::new(priors).unwrap()).unwrap();
        for snr_db in [-300.0, 0.0, 60.0, 300.0] {
            let mut llrs = [f32::NAN; 14];
            Demapper::new(&modem, snr_db)
                .unwrap()
                .llrs(&samples, &mut llrs)
                .unwrap();
            assert!(
                llrs.iter().all(|llr| llr.abs() <= Demapper::MAX_LLR),
                "{llrs:?}"
            );
            if priors[0] == 0.0 {
                assert!(llrs.chunks(2).all(|label| label[1] == -Demapper::MAX_LLR));
            }
        }
    }
}

/// Among bits of LLR L, a share 1/(1 + e^|L|) has the other sign. This holds only if the noise and
/// the demapper agree on what an SNR is.
#[test]
fn llrs_predict_the_errors_of_real_and_complex_noise() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    let real = Modem::ask(&Pmf::new([1.0, 3.0, 3.0, 1.0]).unwrap()).unwrap();
    let draw = |_| [0u8, 1, 1, 1, 2, 2, 2, 3][rng.random_range(0..8)];
    let symbols = Vec::from_iter((0..50_000).map(draw));
    let complex = (real.clone().qam(), AwgnNoise::complex(6.0, 1));
    for (modem, noise) in [complex, (real, AwgnNoise::new(6.0, 1))] {
        let mut samples = modem.to_samples(&symbols).unwrap();
        noise.unwrap().add_to(&mut samples);
        let demapper = Demapper::new(&modem, 6.0).unwrap();
        let (mut bits, mut llrs) = (vec![0; 100_000], vec![0.0; 100_000]);
        demapper.labels().to_bits(&symbols, &mut bits).unwrap();
        demapper.llrs(&samples, &mut llrs).unwrap();
        let wrong = bits
            .iter()
            .zip(&llrs)
            .filter(|(bit, llr)| (**bit == 1) != (**llr < 0.0));
        let predicted: f32 = llrs.iter().map(|llr| 1.0 / (1.0 + llr.abs().exp())).sum();
        assert!((wrong.count() as f32 - predicted).abs() < 4.0 * predicted.sqrt());
    }
}

#[test]
fn an_odd_last_symbol_comes_back_from_qam() {
    for (order, block) in [(2, 1), (3, 1), (4, 1), (5, 1), (4, 2), (3, 3)] {
        let code = Designer::new(Ask::new(order, 30.0).unwrap())
            .block(block)
            .codebook()
            .unwrap();
        let modem = Modem::new(&code).unwrap().qam();
        for (words, last) in (0..4).flat_map(|words| (0..order as u8).map(move |s| (words, s))) {
            let symbols = vec![last; words * block];
            let mut samples = modem.to_samples(&symbols).unwrap();
            assert_eq!(samples.len(), symbols.len().next_multiple_of(2));
            AwgnNoise::complex(35.0, 1).unwrap().add_to(&mut samples);
            if block > 1 && symbols.len() % 2 == 1 {
                samples[symbols.len()] = modem.points()[0];
            }
            assert_eq!(modem.to_symbols::<u8>(&samples).unwrap(), symbols);
        }
    }
}

#[test]
fn neighbouring_labels_differ_in_one_bit_and_lead_back() {
    for order in [2, 5, 8, 1 << 16] {
        let labels = Labels::gray(order).unwrap();
        let symbols = Vec::from_iter((0..order).map(|symbol| symbol as u16));
        let (mut bits, mut back) = (vec![9; order * labels.bits()], vec![0u16; order]);
        labels.to_bits(&symbols, &mut bits).unwrap();
        let all = bits.chunks(labels.bits());
        for (a, b) in all.clone().zip(all.skip(1)) {
            assert_eq!(a.iter().zip(b).filter(|(a, b)| a != b).count(), 1);
        }
        labels.to_symbols(&bits, &mut back).unwrap();
        assert!(back == symbols);
    }
}

#[test]
fn a_shaped_symbol_is_its_sign_times_its_amplitude() {
    for amplitudes in [2, 4, 32] {
        let source = Source::amplitudes(amplitudes, 0.9).unwrap();
        let code = Designer::new(source).block(2).codebook().unwrap();
        let pas = Pas::new(&code).unwrap();
        let labels = Labels::gray(2 * amplitudes).unwrap();
        for (amplitude, sign) in (0..amplitudes).flat_map(|a| [(a, 0), (a, 1)]) {
            let mut symbol = [0u8];
            pas.combine(&[amplitude as u8], &[sign], &mut symbol)
                .unwrap();
            let point = code.points().unwrap()[amplitude] * (2.0 * f64::from(sign) - 1.0);
            assert_eq!(pas.modem().to_samples(&symbol).unwrap(), [point as f32]);
            let prior = pas.modem().pmf().probabilities()[usize::from(symbol[0])];
            assert!((2.0 * prior - code.symbol_pmf().probabilities()[amplitude]).abs() < 1e-15);

            let (mut whole, mut joined) = (vec![9; labels.bits()], vec![sign; labels.bits()]);
            labels.to_bits(&symbol, &mut whole).unwrap();
            pas.amplitude_labels()
                .to_bits(&[amplitude as u8], &mut joined[1..])
                .unwrap();
            assert_eq!(whole, joined);
            let mut back = ([0u8], [0], [0u8]);
            pas.split(&symbol, &mut back.0, &mut back.1).unwrap();
            pas.amplitude_labels()
                .to_symbols(&whole[1..], &mut back.2)
                .unwrap();
            assert_eq!(back, ([amplitude as u8], [sign], [amplitude as u8]));
        }
    }
}

#[test]
fn bad_arguments_are_refused_with_their_place() {
    let code = Codebook::from_lengths(&[Some(1), Some(1)]).unwrap();
    assert!(
        Modem::new(&code)
            .unwrap_err()
            .to_string()
            .contains("no signal points")
    );
    assert!(Pas::new(&code.clone().with_levels(&[-1.0, 1.0]).unwrap()).is_err());
    assert!(Modem::ask(&Pmf::new([0.0, 1.0, 0.0]).unwrap()).is_err());
    let pas = Pas::new(&code.with_levels(&[1.0, 3.0]).unwrap()).unwrap();
    let modem = pas.modem();
    let error = modem.to_samples(&[3u8, 4]).unwrap_err();
    assert!(matches!(error, Error::InvalidSymbol { offset: 1, .. }));
    let error = modem.to_symbols::<u8>(&[0.0, f32::NAN]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the sample at index 1 is NaN, but must be finite"
    );
    assert!(modem.modulate(&[0u8], &mut []).is_err());
    let demapper = Demapper::new(modem, 0.0).unwrap();
    assert!(demapper.llrs(&[f32::INFINITY], &mut [0.0; 2]).is_err());
    assert!(demapper.llrs(&[0.0], &mut [0.0; 3]).is_err());
    assert!(pas.combine(&[2u8], &[0], &mut [0]).is_err());
    assert!(pas.combine(&[0u8], &[2], &mut [0]).is_err());
    assert!(
        Labels::gray(3)
            .unwrap()
            .to_symbols(&[1, 0], &mut [0u8])
            .is_err()
    );
    let wide = Modem::ask(&Pmf::uniform(257).unwrap()).unwrap();
    assert!(wide.to_symbols::<u8>(&[0.0]).is_err());
    assert!(wide.to_samples(&[255u8]).is_ok());
}
