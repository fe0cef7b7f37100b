//! The capacity of ASK on the Gaussian channel.

use dyadix::Pmf;
use dyadix::channel::{Ask, AskInput, Capacity};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn capacity(order: usize, snr_db: f64, input: AskInput) -> Capacity {
    let ask = Ask::new(order, snr_db).unwrap();
    ask.with_input(input).capacity().unwrap()
}

/// h(Y) − h(noise) by a plain fine sum, with the points at unit energy.
fn slow_information(pmf: &[f64], snr_db: f64) -> f64 {
    let level = |i: usize| (2 * i + 1) as f64 - pmf.len() as f64;
    let terms = || pmf.iter().enumerate();
    let energy: f64 = terms().map(|(i, p)| p * level(i).powi(2)).sum();
    let spacing = (10f64.powf(snr_db / 10.0) / energy).sqrt();
    let end = ((pmf.len() as f64 * spacing + 9.0) / 0.03) as i32;
    let mut entropy = 0.0;
    for y in (-end..=end).map(|j| f64::from(j) * 0.03) {
        let bump = |(i, p): (usize, &f64)| p * (-(y - spacing * level(i)).powi(2) / 2.0).exp();
        let density = terms().map(bump).sum::<f64>() / std::f64::consts::TAU.sqrt();
        entropy -= 0.03 * density * density.max(1e-300).log2();
    }
    entropy - (std::f64::consts::TAU * std::f64::consts::E).log2() / 2.0
}

/// Böcherer, Steiner and Schulte (2015), Table I: the SNR at which each rate is reached.
#[test]
fn the_published_table_holds_to_a_thousandth_of_a_decibel() {
    let table = [
        (4, 1.0, 4.8180, 5.1181),
        (8, 2.0, 11.8425, 12.6187),
        (32, 4.0, 24.1706, 25.4140),
    ];
    for (order, rate, shaped, uniform) in table {
        for (snr_db, input) in [
            (shaped, AskInput::MaxwellBoltzmann),
            (uniform, AskInput::Uniform),
        ] {
            assert!(capacity(order, snr_db - 0.001, input).capacity < rate);
            assert!(capacity(order, snr_db + 0.001, input).capacity > rate);
        }
    }
}

#[test]
fn mutual_information_agrees_with_a_slow_integral() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200 {
        let (order, snr_db) = (rng.random_range(2..12), rng.random_range(-80.0..35.0));
        let weights = (0..order).map(|i| rng.random::<f64>().powi(4) * f64::from(i != 2));
        let pmf = Pmf::new(Vec::from_iter(weights)).unwrap();
        let found = Ask::new(order, snr_db).unwrap().mutual_information(&pmf);
        let wanted = slow_information(pmf.probabilities(), snr_db);
        assert!((found.unwrap() - wanted).abs() < 1e-10, "{order} {snr_db}");
    }
}

#[test]
fn the_optimum_of_four_points_agrees_with_a_scan() {
    for snr_db in [-5.0, 3.0, 9.0, 16.0] {
        let ask = Ask::new(4, snr_db).unwrap();
        let rate = |i: u32| {
            let outer = f64::from(i) / 2000.0;
            let pmf = Pmf::new([outer, 1.0 - outer, 1.0 - outer, outer]).unwrap();
            ask.mutual_information(&pmf).unwrap()
        };
        let scanned = (0..=2000).map(rate).fold(0.0, f64::max);
        let found = ask.capacity().unwrap();
        assert!((-1e-12..1e-6).contains(&(found.capacity - scanned)));
        assert!(found.upper_bound - found.capacity < 1e-6, "{snr_db}");
    }
}

#[test]
fn no_pmf_near_the_optimum_is_better() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (order, snr_db) in [(3, 4.0), (5, 8.0), (8, 11.8), (16, 20.0)] {
        let ask = Ask::new(order, snr_db).unwrap();
        let found = ask.capacity().unwrap();
        let slow = slow_information(found.pmf.probabilities(), snr_db);
        assert!((found.capacity - slow).abs() < 1e-10);
        for _ in 0..100 {
            let nudge = |p: &f64| p * rng.random_range(0.999..1.001);
            let near = Pmf::new(Vec::from_iter(found.pmf.probabilities().iter().map(nudge)));
            assert!(ask.mutual_information(&near.unwrap()).unwrap() < found.capacity + 1e-12);
        }
    }
}

#[test]
fn rates_are_in_order_from_faint_signals_to_clean_ones() {
    for order in [2, 3, 8, 64] {
        let mut previous = 0.0;
        for snr_db in [-300.0, -70.0, -20.0, 0.0, 12.0, 70.0, 300.0] {
            let inputs = [
                AskInput::Uniform,
                AskInput::MaxwellBoltzmann,
                AskInput::Optimal,
            ];
            let [uniform, shaped, best] = inputs.map(|input| capacity(order, snr_db, input));
            let shannon = 10f64.powf(snr_db / 10.0).ln_1p() / 4f64.ln();
            let rates = [
                previous,
                uniform.capacity,
                shaped.capacity,
                best.capacity,
                best.upper_bound,
                shaped.upper_bound,
                shannon * (1.0 + 1e-12),
            ];
            assert!(rates.is_sorted(), "{order} {snr_db}: {rates:?}");
            previous = uniform.capacity;
            let pmf = best.pmf.probabilities();
            assert!(pmf.iter().eq(pmf.iter().rev()));
            if snr_db <= -70.0 {
                assert!(uniform.capacity > 0.999 * shannon);
            } else if snr_db >= 70.0 {
                assert!((best.capacity - (order as f64).log2()).abs() < 1e-12);
                assert_eq!(best.pmf, uniform.pmf);
            }
        }
    }
}

#[test]
fn bad_arguments_are_refused() {
    for (order, snr_db) in [(1, 0.0), (65, 0.0), (4, f64::NAN), (4, -f64::INFINITY)] {
        assert!(Ask::new(order, snr_db).is_err());
    }
    let ask = Ask::new(3, 0.0).unwrap();
    assert!(ask.mutual_information(&Pmf::uniform(4).unwrap()).is_err());
    let silent = Pmf::new([0.0, 1.0, 0.0]).unwrap();
    assert_eq!(ask.mutual_information(&silent).unwrap(), 0.0);
}
