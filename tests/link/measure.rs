//! Measurements of captures that are made here, against closed forms.

use std::f64::consts::{PI, SQRT_2};

use dyadix::Designer;
use dyadix::channel::{Ask, AskInput};
use dyadix::measure::{Measurement, Reference, Signal, measure};
use dyadix::modem::{Modem, SignalSet};
use rand::distr::weighted::WeightedIndex;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use rustfft::num_complex::Complex64 as C;

fn draw(points: &[C], priors: &[f64], count: usize, seed: u64) -> Vec<C> {
    let places = ChaCha8Rng::seed_from_u64(seed).sample_iter(WeightedIndex::new(priors).unwrap());
    places.take(count).map(|place| points[place]).collect()
}

/// Square QAM with these priors on each axis.
fn qam(priors: &[f64], count: usize, seed: u64) -> Vec<C> {
    let order = priors.len();
    let levels = Vec::from_iter((0..order).map(|i| C::from(2.0 * i as f64 + 1.0 - order as f64)));
    let [i, q] = [0, 1].map(|part| draw(&levels, priors, count, 2 * seed + part));
    i.iter().zip(q).map(|(i, q)| i + C::I * q).collect()
}

fn noisy(samples: &[C], variance: f64, seed: u64) -> Vec<C> {
    let mut random = ChaCha8Rng::seed_from_u64(!seed);
    let mut part = || random.sample::<f64, _>(StandardNormal) * (variance / 2.0).sqrt();
    samples.iter().map(|x| x + C::new(part(), part())).collect()
}

fn floats(signals: &[&[C]]) -> Vec<f32> {
    signals
        .concat()
        .iter()
        .flat_map(|z| [z.re as f32, z.im as f32])
        .collect()
}

fn all(sent: &[&[C]], received: &[&[C]], reference: Reference) -> dyadix::Result<Vec<Measurement>> {
    let (x, y) = (floats(sent), floats(received));
    measure(
        Signal::new(&x, true, sent.len()),
        Signal::new(&y, true, received.len()),
        reference,
    )
}

fn one(sent: &[C], received: &[C]) -> Measurement {
    all(&[sent], &[received], Reference::Sent)
        .unwrap()
        .remove(0)
}

fn q(x: f64) -> f64 {
    libm::erfc(x / SQRT_2) / 2.0
}

fn holds([low, high]: [f64; 2], value: f64) -> bool {
    (low..=high).contains(&value)
}

#[test]
fn intervals_hold_the_closed_forms_of_16_qam() {
    // At 10 dB the noise on a part has the deviation 1/√2, and levels are 2 apart.
    let wrong = 1.5 * q(SQRT_2);
    let bit_error_rate = (3.0 * q(SQRT_2) + 2.0 * q(3.0 * SQRT_2) - q(5.0 * SQRT_2)) / 4.0;
    let ask = Ask::new(4, 10.0)
        .unwrap()
        .with_input(AskInput::Uniform)
        .capacity()
        .unwrap();
    let gmi = 2.0 * ask.bmd_rate.unwrap();
    let (mut hits, mut width) = ([0; 7], 0.0);
    for seed in 0..100 {
        let sent = qam(&[1.0; 4], 4000, seed);
        let it = one(&sent, &noisy(&sent, 1.0, seed));
        let figures = [
            (it.snr_db_interval, 10.0),
            (it.evm_interval, 0.1f64.sqrt()),
            (it.symbol_error_rate_interval, wrong * (2.0 - wrong)),
            (it.bit_error_rate_interval, bit_error_rate),
            (it.mutual_information_interval, 2.0 * ask.capacity),
            (it.gmi_interval, gmi),
            (it.ngmi_interval, gmi / 4.0),
        ];
        for (hits, (interval, value)) in hits.iter_mut().zip(figures) {
            *hits += u32::from(holds(interval, value));
        }
        width += (it.gmi_interval[1] - it.gmi_interval[0]) / 100.0;
        assert_eq!(it.warnings, [""; 0]);
    }
    assert!(
        hits.iter().all(|&hits| hits >= 88) && width < 0.1,
        "{hits:?}, {width}"
    );
}

#[test]
fn shaped_qam_has_the_rates_of_its_code_with_or_without_it() {
    let design = Designer::new(Ask::new(8, 9.0).unwrap())
        .block(4)
        .design()
        .unwrap();
    let (code, metrics) = (&design.codebook, &design.report.metrics);
    let points = Vec::from_iter(
        Modem::new(code)
            .unwrap()
            .points()
            .iter()
            .map(|&x| C::from(f64::from(x))),
    );
    let [i, q] = [1, 2].map(|seed| draw(&points, code.symbol_pmf().probabilities(), 200_000, seed));
    let sent = Vec::from_iter(i.iter().zip(q).map(|(i, q)| 300.0 * (i + C::I * q)));
    let received = noisy(&sent, 2.0 * 9e4 * 10f64.powf(-0.9), 3);
    let named = SignalSet::named("qam:64").unwrap();
    for reference in [
        Reference::Sent,
        Reference::Code(code),
        Reference::Set(&named),
    ] {
        let it = &all(&[&sent], &[&received], reference).unwrap()[0];
        assert!((it.entropy - 2.0 * code.symbol_pmf().entropy()).abs() < 0.01);
        assert!(
            (it.gmi - 2.0 * metrics.bmd_rate.unwrap()).abs() < 0.015,
            "{it:?}"
        );
        assert!((it.ngmi - metrics.ngmi.unwrap()).abs() < 0.002);
        assert_eq!((it.points, it.label_bits, it.warnings.len()), (64, 6, 0));
    }
    let uniform = qam(&[1.0; 8], 5000, 0);
    let other = all(
        &[&uniform],
        &[&noisy(&uniform, 1.0, 0)],
        Reference::Code(code),
    )
    .unwrap();
    assert!(other[0].warnings[0].contains("do not follow the priors"));
}

#[test]
fn points_that_were_never_sent_keep_their_labels() {
    let sent = qam(&[0.0, 1.0, 2.0, 4.0, 4.0, 2.0, 1.0, 0.0], 5000, 0);
    let it = one(&sent, &sent);
    assert_eq!((it.points, it.bit_error_rate), (64, 0.0));
    assert!(
        it.snr_db > 130.0 && (it.gmi - it.entropy).abs() < 1e-4,
        "{it:?}"
    );
    assert_eq!(it.warnings, [""; 0]);
}

#[test]
fn psk_and_unipolar_pam_have_their_error_rates() {
    let points = Vec::from_iter((0..8).map(|k| C::from_polar(1.0, 0.3 + f64::from(k) * PI / 4.0)));
    let sent = draw(&points, &[1.0; 8], 100_000, 0);
    let it = one(&sent, &noisy(&sent, 0.05, 0));
    let wrong = 2.0 * q(40f64.sqrt() * (PI / 8.0).sin());
    assert!((it.symbol_error_rate / wrong - 1.0).abs() < 0.08);
    assert!(
        (it.bit_error_rate / wrong * 3.0 - 1.0).abs() < 0.08,
        "the labels are Gray"
    );

    // The receiver inverts, and blocks the mean.
    let sent = draw(&[0.0, 1.0, 2.0, 3.0].map(C::from), &[1.0; 4], 100_000, 1);
    let received = Vec::from_iter(
        noisy(&sent, 0.125, 1)
            .iter()
            .map(|y| (3.0 - 2.0 * y.re) as f32),
    );
    let sent = Vec::from_iter(sent.iter().map(|x| x.re as f32));
    let it = &measure(
        Signal::real(&sent),
        Signal::real(&received),
        Reference::Sent,
    )
    .unwrap()[0];
    assert!((it.symbol_error_rate / (1.5 * q(2.0)) - 1.0).abs() < 0.06);
    assert!((it.snr_db - 10.0 * 56f64.log10()).abs() < 0.08 && it.phase == PI);
    assert!((it.offset[0] - 3.0).abs() < 0.02 && (it.gain - 2.0).abs() < 0.01);
}

#[test]
fn the_pattern_is_found_wherever_it_lies() {
    let (x, other) = (qam(&[1.0; 4], 100_000, 0), qam(&[1.0; 4], 100_000, 1));
    let (short, silence) = (&x[..1000], [C::ZERO; 3000]);
    let repeated = short.repeat(9);
    for (case, (sent, received, delay, samples)) in [
        (&x[..], [&x[99_995..], &x[..99_995]].concat(), 5, 100_000),
        (&x, [&x[40_000..], &x[..40_000]].concat(), -40_000, 100_000),
        (&x, [&silence[..2], &x[..99_998]].concat(), 2, 99_998),
        (&x, [&x[7..], &other[..7]].concat(), -7, 99_993),
        (
            &x,
            [&other[..90_000], &x[..10_000]].concat(),
            90_000,
            10_000,
        ),
        (&x, x[90_000..92_000].to_vec(), -90_000, 2000),
        (short, repeated[300..8500].to_vec(), -300, 8200),
        (
            short,
            [&silence, short, &other[..50_000]].concat(),
            3000,
            1000,
        ),
        (
            short,
            [&silence[..2500], &repeated, &silence].concat(),
            2500,
            9000,
        ),
        (&repeated, repeated[990..8000].to_vec(), 10, 7010),
        (&x[..31], x[..31].repeat(500)[3..].to_vec(), -3, 15_497),
    ]
    .into_iter()
    .enumerate()
    {
        let (gain, is_conjugate) = (C::from_polar(1e-3, case as f64 / 2.0 - 2.5), case % 2 == 1);
        let turn = |y: &C| gain * if is_conjugate { y.conj() } else { *y };
        let it = one(
            sent,
            &Vec::from_iter(noisy(&received, 0.1, 0).iter().map(turn)),
        );
        assert_eq!(
            (it.delay, it.samples, it.conjugate),
            (delay, samples, is_conjugate),
            "{case}"
        );
        assert!(
            (C::from_polar(it.gain, it.phase) / gain - 1.0).norm() < 0.01,
            "{case}"
        );
        assert!((it.snr_db - 20.0).abs() < 0.8, "{case}");
    }
    let buried = one(&x, &noisy(&x[77..], 1000.0, 0));
    assert!(buried.delay == -77 && (buried.snr_db + 20.0).abs() < 0.5);
}

#[test]
fn polarisations_are_told_apart() {
    let [x, y] = [0, 1].map(|seed| qam(&[1.0; 2], 5000, seed));
    let (first, second) = (noisy(&y[4..], 0.2, 0), noisy(&x[..4996], 0.02, 1));
    let found = all(&[&x, &y], &[&first, &second], Reference::Sent).unwrap();
    let summary = |it: &Measurement| (it.sent_polarisation, it.delay, it.snr_db.round());
    assert_eq!(
        Vec::from_iter(found.iter().map(summary)),
        [(1, -4, 10.0), (0, 0, 20.0)]
    );
    let twice = all(&[&x, &y], &[&second, &second], Reference::Sent).unwrap();
    assert!(twice[1].warnings[0].contains("both carry"));
}

#[test]
fn a_slip_is_warned_of() {
    let sent = qam(&[1.0; 4], 20_000, 0);
    let mut received = noisy(&sent, 0.1, 0);
    received[18_000..].iter_mut().for_each(|y| *y *= C::I);
    assert!(one(&sent, &received).warnings[0].contains("noise varies"));
}

#[test]
fn what_cannot_be_measured_is_refused() {
    let refusal = |sent: &[C], received: &[C], reference| {
        all(&[sent], &[received], reference)
            .unwrap_err()
            .to_string()
    };
    for seed in 0..60 {
        let [sent, other] = [seed, seed + 99].map(|it| qam(&[1.0; 4], 8 << (seed % 10), it));
        assert!(
            refusal(&sent, &noisy(&other, 0.1, seed), Reference::Sent).contains("do not correlate")
        );
    }
    let sent = qam(&[1.0; 4], 5000, 0);
    let mut received = noisy(&sent, 0.1, 0);
    assert!(refusal(&received, &sent, Reference::Sent).contains("exchanged"));
    assert!(refusal(&sent, &[C::ONE; 99], Reference::Sent).contains("constant"));
    assert!(refusal(&sent, &[], Reference::Sent).contains("has 0 samples"));
    let psk = SignalSet::named("psk:16").unwrap();
    assert!(refusal(&sent, &received, Reference::Set(&psk)).contains("not points"));
    received[70].im = f64::NAN;
    assert!(refusal(&sent, &received, Reference::Sent).contains("NaN at index 70"));
}
