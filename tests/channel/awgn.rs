//! Any constellation, against ASK, against the solver of DMCs, and against plain integrals.

use dyadix::Pmf;
use dyadix::channel::{Ask, AskInput, Awgn, Capacity, CostLimit, Dmc};
use dyadix::modem::{Points, SignalSet};

fn named(name: &str, snr_db: f64) -> Awgn {
    Awgn::new(SignalSet::named(name).unwrap(), snr_db).unwrap()
}

fn own(points: dyadix::Result<Points>, snr_db: f64) -> Awgn {
    Awgn::new(SignalSet::new(points.unwrap(), None, None).unwrap(), snr_db).unwrap()
}

#[track_caller]
fn assert_brackets(found: &Capacity, truth: f64, gap: f64) {
    let (lower, upper) = (found.capacity, found.upper_bound);
    assert!((lower - truth).abs() < 2e-6, "{lower} is not {truth}");
    assert!(
        truth - 2e-7 < upper && upper < truth + gap,
        "{upper} over {truth}"
    );
}

/// The channel at the scale that gives `energy` the SNR, with its output in cells of 0.3 σ.
fn quantised(channel: &Awgn, energy: f64) -> Dmc {
    let points = channel.signal_set().points();
    let axes = 1 + i32::from(points.is_complex());
    let gain = (f64::from(axes) * 10f64.powf(channel.snr_db() / 10.0) / energy).sqrt();
    let widest = points
        .coordinates()
        .as_flattened()
        .iter()
        .fold(0.0, |a, x| x.abs().max(a));
    let reach = ((gain * widest + 7.0) / 0.3) as i32;
    let row = |point: &[f64; 2]| {
        let density =
            |axis: usize, cell| (-(0.3 * f64::from(cell) - gain * point[axis]).powi(2) / 2.0).exp();
        let rows = (1 - axes) * reach..=(axes - 1) * reach;
        let cells = rows.flat_map(|j| (-reach..=reach).map(move |i| density(0, i) * density(1, j)));
        let cells = Vec::from_iter(cells);
        let sum: f64 = cells.iter().sum();
        Vec::from_iter(cells.iter().map(|cell| cell / sum))
    };
    Dmc::new(points.coordinates().iter().map(row)).unwrap()
}

fn energies(channel: &Awgn) -> Vec<f64> {
    let points = channel.signal_set().points().coordinates();
    Vec::from_iter(points.iter().map(|[x, y]| x * x + y * y))
}

#[test]
fn ask_and_square_qam_in_disguise_have_their_rates() {
    for (order, snr_db) in [(4, 3.0), (4, 9.0), (8, 15.0)] {
        let ask = Ask::new(order, snr_db).unwrap();
        let levels = Vec::from_iter((0..order).map(|i| (2 * i + 1) as f64 - order as f64));
        let turned = |x: f64, y: f64| [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y];
        let plane = Vec::from_iter(
            levels
                .iter()
                .flat_map(|&x| levels.iter().map(move |&y| turned(x, y))),
        );
        for (parts, channel) in [
            (1.0, own(Points::real(&levels), snr_db)),
            (2.0, own(Points::complex(&plane), snr_db)),
            (2.0, named(&format!("qam:{}", order * order), snr_db)),
        ] {
            let (found, wanted) = (channel.capacity().unwrap(), ask.capacity().unwrap());
            assert_brackets(&found, parts * wanted.capacity, 2e-3);
            // So the labels that were found are as good as Gray's.
            let uniform = |rate: dyadix::Result<Capacity>| rate.unwrap().bmd_rate.unwrap();
            let found = uniform(channel.with_input(AskInput::Uniform).capacity());
            let wanted = uniform(ask.with_input(AskInput::Uniform).capacity());
            assert!((found - parts * wanted).abs() < 1e-6, "{found}, {wanted}");
        }
    }
}

#[test]
fn a_peak_limit_gives_the_capacity_of_the_quantised_channel() {
    for (name, snr_db) in [
        ("pam:8", 8.0),
        ("pam:8", 22.0),
        ("apsk:16", 9.0),
        ("qam:16", 12.0),
    ] {
        let channel = named(name, snr_db).peak();
        let peak = energies(&channel).into_iter().fold(0.0, f64::max);
        let wanted = quantised(&channel, peak).capacity().unwrap();
        assert_brackets(&channel.capacity().unwrap(), wanted.capacity, 1e-5);
    }
    // Smith: up to an amplitude of 1.66 σ around the middle, the best input is the two ends.
    let found = named("pam:8", 10.0).peak().capacity().unwrap();
    assert_eq!(
        found.pmf.probabilities(),
        [0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5]
    );
}

#[test]
fn no_scale_beats_the_one_found() {
    let odd = [
        [0.0, 0.1],
        [1.0, 0.0],
        [-0.4, 1.1],
        [-1.0, -0.7],
        [2.0, 1.5],
    ];
    for channel in [
        named("pam:4", 0.0),
        named("pam:6", 14.0),
        own(Points::complex(&odd), 4.0),
    ] {
        let (found, energies) = (channel.capacity().unwrap(), energies(&channel));
        let at = |energy: f64| {
            let limit = CostLimit::new(&energies, energy).unwrap();
            quantised(&channel, energy)
                .capacity_with_cost(&limit)
                .unwrap()
                .capacity
        };
        let best: f64 = found
            .pmf
            .probabilities()
            .iter()
            .zip(&energies)
            .map(|(p, e)| p * e)
            .sum();
        assert_brackets(&found, at(best), 1e-3);
        for factor in [0.3, 0.6, 0.9, 0.98, 1.02, 1.1, 1.6, 3.0] {
            assert!(at(factor * best) < found.capacity + 1e-6, "{factor}");
        }
    }
}

#[test]
fn the_bmd_rate_is_its_integral() {
    let channel = named("apsk:16", 8.0);
    let pmf = Pmf::new(Vec::from_iter((1..=16).map(f64::from))).unwrap();
    let p = pmf.probabilities();
    let dmc = quantised(
        &channel,
        p.iter().zip(energies(&channel)).map(|(p, e)| p * e).sum(),
    );
    let mut lost = 0.0;
    for (output, bit) in (0..dmc.outputs()).flat_map(|y| (0..4).map(move |bit| (y, bit))) {
        let mut joint = [0.0; 2];
        (0..16).for_each(|x| joint[x >> bit & 1] += p[x] * dmc.row(x)[output]);
        lost += joint
            .iter()
            .map(|q| q * ((joint[0] + joint[1]) / q).log2())
            .sum::<f64>();
    }
    assert!((channel.bmd_rate(&pmf).unwrap() - (pmf.entropy() - lost)).abs() < 1e-6);
}

#[test]
fn extreme_snrs_give_the_limits() {
    for name in ["pam:3", "psk:5", "qam:32"] {
        let size = named(name, 0.0).signal_set().alphabet() as f64;
        for channel in [named(name, 300.0), named(name, 300.0).peak()] {
            assert_brackets(&channel.capacity().unwrap(), size.log2(), 1e-9);
        }
        for channel in [named(name, -300.0), named(name, -300.0).peak()] {
            assert_brackets(&channel.capacity().unwrap(), 0.0, 1e-9);
        }
    }
}
