//! Constellations of any shape: their points, labels, modem, designs and simulations.

use std::f64::consts::PI;

use dyadix::channel::{Ask, Awgn, AwgnNoise};
use dyadix::design::Source;
use dyadix::modem::{Demapper, LabelKind, Labels, Modem, Points, SignalSet};
use dyadix::sim::Simulation;
use dyadix::{Codebook, Designer, MatcherKind, Pmf};

fn named(name: &str) -> SignalSet {
    SignalSet::named(name).unwrap()
}

/// The bits in which a label differs from those of its nearest neighbours, on average.
fn gray_penalty(set: &SignalSet) -> f64 {
    let (points, labels) = (set.points().coordinates(), set.labels().table());
    let of = |i: usize| {
        let distance = |j: usize| (points[i][0] - points[j][0]).hypot(points[i][1] - points[j][1]);
        let others = || (0..points.len()).filter(|&j| j != i);
        let least = others().map(distance).fold(f64::MAX, f64::min);
        let near = Vec::from_iter(others().filter(|&j| distance(j) < 1.001 * least));
        near.iter()
            .map(|&j| f64::from((labels[i] ^ labels[j]).count_ones()))
            .sum::<f64>()
            / near.len() as f64
    };
    (0..points.len()).map(of).sum::<f64>() / points.len() as f64
}

/// The same points in another order, without labels.
fn unlabelled(set: &SignalSet) -> SignalSet {
    let points = set.points().coordinates();
    let shuffled = Vec::from_iter((0..points.len()).map(|i| points[(7 * i + 3) % points.len()]));
    SignalSet::new(Points::complex(&shuffled).unwrap(), None, None).unwrap()
}

#[test]
fn named_constellations_have_their_known_figures() {
    // Square QAM has the energy 2(M − 1)/3, and a cross 2(31M/32 − 1)/3.
    for (size, energy) in [(4, 2.0), (32, 20.0), (64, 42.0), (128, 82.0), (512, 330.0)] {
        let set = named(&format!("qam:{size}"));
        let squares = set
            .points()
            .coordinates()
            .as_flattened()
            .iter()
            .map(|x| x * x);
        assert_eq!(squares.sum::<f64>(), energy * f64::from(size));
    }
    for (name, penalty) in [
        ("qam:32", 7.0 / 6.0),
        ("qam:256", 1.0),
        ("psk:16", 1.0),
        ("pam:8", 1.0),
    ] {
        assert!(
            (gray_penalty(&named(name)) - penalty).abs() < 1e-12,
            "{name}"
        );
    }
    for (name, rings) in [
        ("apsk:16", &[(4, 1.0, PI / 4.0), (12, 2.85, PI / 12.0)][..]),
        (
            "apsk:32",
            &[(4, 1.0, PI / 4.0), (12, 2.84, PI / 12.0), (16, 5.27, 0.0)],
        ),
    ] {
        for &(count, radius, phase) in rings {
            for angle in (0..count).map(|k| phase + 2.0 * PI * f64::from(k) / f64::from(count)) {
                let is_it = |[x, y]: &[f64; 2]| {
                    (x - radius * angle.cos()).hypot(y - radius * angle.sin()) < 1e-12
                };
                assert!(named(name).points().coordinates().iter().any(is_it));
            }
        }
    }
}

#[test]
fn found_labels_are_as_good_as_the_usual_ones() {
    for (name, snr_db) in [
        ("qam:64", 15.0),
        ("psk:8", 8.0),
        ("qam:32", 13.0),
        ("qam:128", 19.0),
        ("apsk:16", 10.0),
        ("apsk:32", 13.0),
    ] {
        let rate = |set: SignalSet| {
            let uniform = Pmf::uniform(set.alphabet()).unwrap();
            Awgn::new(set, snr_db).unwrap().bmd_rate(&uniform).unwrap()
        };
        let (usual, found) = (rate(named(name)), rate(unlabelled(&named(name))));
        assert!(found > usual - 0.02, "{name}: {found} against {usual}");
    }
    assert_eq!(gray_penalty(&unlabelled(&named("qam:1024"))), 1.0);
    assert!(unlabelled(&named("psk:3")).warning().is_some() && named("psk:3").warning().is_none());
}

#[test]
fn llrs_and_decisions_follow_their_definitions() {
    let ramp = |size: u32| Pmf::new(Vec::from_iter((0..size).map(f64::from))).unwrap();
    for (set, kind) in [
        (named("qam:32").with_priors(ramp(32)).unwrap(), None),
        (unlabelled(&named("psk:6")), None),
        (named("qam:64").with_entropy(5.0).unwrap(), None),
        (
            named("qam:16").with_priors(ramp(16)).unwrap(),
            Some(LabelKind::Nr),
        ),
        (named("qam:16"), Some(LabelKind::Nr)),
    ] {
        let modem = Modem::from_set(&set).unwrap();
        let modem = kind
            .into_iter()
            .try_fold(modem, Modem::with_labels)
            .unwrap();
        let (labels, bits) = (modem.labels().table(), modem.labels().bits());
        let mut samples = vec![0.0; 2 * 301];
        AwgnNoise::complex(0.0, 1).unwrap().add_to(&mut samples);
        let variances = Vec::from_iter((0..301).map(|i| [0.1, 0.5][i % 2]));
        let (mut llrs, mut decided) = (vec![0.0; 301 * bits], [0u8; 301]);
        let demapper = Demapper::new(&modem, 10.0).unwrap();
        demapper
            .llrs_with_variances(&samples, &variances, &mut llrs)
            .unwrap();
        demapper.decide(&samples, &mut decided).unwrap();
        for (at, y) in samples.chunks(2).enumerate() {
            let weight = |i: usize| {
                let x = &modem.points()[2 * i..];
                let square = f64::from(y[0] - x[0]).powi(2) + f64::from(y[1] - x[1]).powi(2);
                modem.pmf().probabilities()[i] * (-square / f64::from(variances[at])).exp()
            };
            for bit in 0..bits {
                let mut sums = [0.0; 2];
                (0..labels.len()).for_each(|i| {
                    sums[usize::from(labels[i] >> (bits - 1 - bit) & 1)] += weight(i)
                });
                assert!((f64::from(llrs[at * bits + bit]) - (sums[0] / sums[1]).ln()).abs() < 1e-3);
            }
            assert!(
                at % 2 == 1 || (0..labels.len()).all(|i| weight(i) <= weight(decided[at].into()))
            );
        }
        assert!(demapper.llrs(&samples[..3], &mut llrs[..bits]).is_err());
    }
}

#[test]
fn square_qam_is_pairs_of_ask() {
    for kind in [LabelKind::Gray, LabelKind::Nr] {
        let table = |modem: Modem| modem.with_labels(kind).unwrap().constellation().unwrap();
        let planar = table(Modem::from_set(&named("qam:64")).unwrap());
        let pairs = table(Modem::ask(&Pmf::uniform(8).unwrap()).unwrap().qam());
        assert!(
            planar
                .points
                .iter()
                .zip(pairs.points)
                .all(|(a, b)| (a - b).abs() < 1e-6)
        );
    }
    let report = |source: Source| {
        Designer::new(source.pas().unwrap())
            .frame_symbols(32)
            .design()
            .unwrap()
    };
    let channel = Awgn::new(named("qam:64"), 12.0).unwrap();
    let (qam, ask) = (
        report(channel.clone().into()),
        report(Ask::new(8, 12.0).unwrap().into()),
    );
    assert_eq!(qam.codebook, ask.codebook);
    assert_eq!(qam.report.rate, 2.0 * ask.report.rate);
    assert_eq!(qam.report.gap, ask.report.gap.map(|gap| 2.0 * gap));
    assert_eq!(qam.report.metrics.ngmi, ask.report.metrics.ngmi);
    let run = Simulation::new(channel, &qam.codebook)
        .count(100_000)
        .run()
        .unwrap();
    assert!((run.gmi.unwrap() - 2.0 * ask.report.metrics.bmd_rate.unwrap()).abs() < 0.03);
}

#[test]
fn tables_of_labels_go_both_ways() {
    let (labels, mut bits, mut symbols) =
        (Labels::from_table(&[3, 0, 2]).unwrap(), [0; 4], [0u8; 2]);
    labels.to_bits(&[2u8, 0], &mut bits).unwrap();
    labels.to_symbols(&bits, &mut symbols).unwrap();
    assert_eq!((bits, symbols), ([1, 0, 1, 1], [2, 0]));
    assert!(labels.to_symbols(&[0, 1, 0, 0], &mut symbols).is_err());
    assert!(Labels::from_table(&[0, 1, 1]).is_err() && Labels::from_table(&[1, 2]).is_err());
}

#[test]
fn every_matcher_designs_for_a_constellation_and_simulations_agree() {
    use MatcherKind::{Ccdm, Ess, Oess, Steered};
    let channels = [
        Awgn::new(named("apsk:16"), 8.0).unwrap(),
        Awgn::new(named("pam:4"), 16.0).unwrap().peak(),
    ];
    for (channel, matcher) in channels
        .iter()
        .flat_map(|c| [Steered, Ess, Oess, Ccdm].map(|m| (c, m)))
    {
        let designer = Designer::new(channel.clone())
            .frame_symbols(40)
            .matcher(matcher);
        let code = designer.codebook().unwrap();
        assert_eq!(Codebook::from_json(&code.to_json()).unwrap(), code);
        let modem = Modem::new(&code).unwrap();
        match channel.is_peak() {
            true => assert_eq!(modem.points()[3], 1.0),
            false => assert!((modem.mean_energy() - 1.0).abs() < 1e-6),
        }
        let run = Simulation::new(channel.clone(), &code)
            .count(60_000)
            .run()
            .unwrap();
        let computed = channel.mutual_information(code.symbol_pmf()).unwrap();
        assert!((run.mutual_information - computed).abs() < 0.02);
        assert!((run.gmi.unwrap() - run.metrics.unwrap().bmd_rate.unwrap()).abs() < 0.02);
        // A short composition is flattened to carry more bits.
        let allowed = if matcher == Ccdm { 0.06 } else { 0.002 };
        assert!(run.capacity - computed < allowed, "{matcher}: {computed}");
    }
    // At 10 dB, QPSK has the symbol error rate 2Q − Q² with Q = Q(√10) = 7.827·10⁻⁴.
    let qpsk = Awgn::new(named("psk:4"), 10.0).unwrap();
    let [low, high] = Simulation::new(qpsk, &super::plain(4))
        .run()
        .unwrap()
        .symbol_error_rate_interval;
    assert!((0.97 * low..1.03 * high).contains(&1.5648e-3));
}
