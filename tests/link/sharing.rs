//! Time sharing: its symbols, its energy and its error rates, and the demapper of a DMC.

use dyadix::MatcherKind::Ccdm;
use dyadix::channel::Dmc;
use dyadix::link::{Link, LinkReport};
use dyadix::modem::{DmcDemapper, SignalSet};
use dyadix::{Ldpc, Pmf};
use statrs::function::erf::erfc;

use crate::coded::{assert_rate, repetition};
use crate::transfer::{floats, send};

fn on(name: &str, fec: &str) -> Link {
    Link::new(fec).constellation(SignalSet::named(name).unwrap())
}

/// The share of each of `alphabet` symbols in some `places` of codewords of a `length`.
fn shares(symbols: &[u8], length: usize, places: std::ops::Range<usize>, alphabet: u8) -> Vec<f64> {
    let all = Vec::from_iter(
        symbols
            .chunks(length)
            .flat_map(|word| &word[places.clone()]),
    );
    let share = |symbol| all.iter().filter(|&&&other| other == symbol).count() as f64;
    Vec::from_iter((0..alphabet).map(|symbol| share(symbol) / all.len() as f64))
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64]) {
    let is_near = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() < 0.015);
    assert!(is_near, "{found:?}, not {expected:?}");
}

#[test]
fn message_symbols_have_the_best_pmf_of_a_dmc_and_parity_symbols_are_uniform() {
    // The Z channel at one half is best used with (0.6, 0.4), which has 0.97095 bit.
    let link = Link::new("wifi:1944,1/2").dmc(Dmc::z(0.5).unwrap());
    let report = link.clone().max_frames(1).run().unwrap();
    assert_eq!(report.links[0].data_bits, 943);
    assert!((report.links[0].capacity.unwrap() - 1.25f64.log2()).abs() < 1e-9);
    let symbols = send(&link, &[0; 10_000]);
    assert_near(&shares(&symbols, 1944, 0..972, 2), &[0.6, 0.4]);
    assert_near(&shares(&symbols, 1944, 972..1944, 2), &[0.5, 0.5]);

    // Parallel channels are used in proportion to 2^capacity: 1.25 for that one, and 1 for a clean
    // symbol. The last input is of no use.
    let rows = [
        [1.0, 0.0, 0.0],
        [0.5, 0.5, 0.0],
        [0.0, 0.0, 1.0],
        [0.4, 0.2, 0.4],
    ];
    let symbols = send(
        &Link::new("wifi:1944,1/2").dmc(Dmc::new(rows).unwrap()),
        &[0; 10_000],
    );
    assert_near(
        &shares(&symbols, 1458, 0..486, 4),
        &[3.0 / 9.0, 2.0 / 9.0, 4.0 / 9.0, 0.0],
    );
    assert_near(&shares(&symbols, 1458, 486..1458, 4), &[0.5, 0.0, 0.5, 0.0]);
}

#[test]
fn the_rows_of_labels_spell_a_codeword() {
    let link = Link::new("nr:200,301")
        .dmc(crate::four_by_four(0.1))
        .data_bits([170]);
    let symbols = send(&link.label_order([2, 1]), b"");
    let mut code = Ldpc::new("nr:200,301").unwrap();
    let (shaped, uniform) = symbols.split_at((200 - code.punctured()) / 2);
    let row =
        |block: &[u8], shift: u8| Vec::from_iter(block.iter().map(|a| (a ^ a >> 1) >> shift & 1));
    let word = [
        row(shaped, 0),
        row(shaped, 1),
        row(uniform, 0),
        row(uniform, 1),
    ]
    .concat();
    assert_eq!(word[301..], [0]);
    let llrs = Vec::from_iter(word[..301].iter().map(|&bit| 9.0 - 18.0 * f32::from(bit)));
    let (mut message, mut again) = ([0; 200], [0; 301]);
    code.decode(&llrs, &mut message, &mut [Default::default()])
        .unwrap();
    code.encode(&message, &mut again).unwrap();
    assert_eq!(again, word[..301]);
}

#[test]
fn the_energy_is_one_over_both_parts_or_at_the_peak() {
    for (name, parts, data_bits) in [
        ("pam:4", 1.0, 420),
        ("pam:6", 1.0, 330),
        ("qam:32", 2.0, 480),
    ] {
        let link = on(name, "wifi:648,5/6").data_bits([data_bits]);
        let samples = floats(&send(&link, &[0; 20_000]));
        let energy = samples.iter().map(|&x| f64::from(x * x)).sum::<f64>() / samples.len() as f64;
        assert!((parts * energy - 1.0).abs() < 0.02, "{name}: {energy}");
    }
    let link = on("pam:4", "wifi:648,5/6")
        .peak(true)
        .data_bits([420])
        .matcher([Ccdm]);
    let levels = Vec::from_iter(
        floats(&send(&link, b""))
            .iter()
            .map(|x| (3.0 * x).round() as u8),
    );
    let [a, b, c, d] = shares(&levels, 324, 0..270, 4)[..] else {
        panic!()
    };
    assert!(a.min(d) > 2.0 * b.max(c) && a + b + c + d > 0.999);
}

#[test]
fn a_repetition_code_has_the_error_rates_of_the_closed_forms() {
    let (_file, link) = repetition();
    let link = link.frame_errors(3000).max_frames(3000);
    // On-off keying has half the distance of BPSK at the same peak, and 1/√2 of it at the same mean.
    let ook = link
        .clone()
        .constellation(SignalSet::named("pam:2").unwrap())
        .snr_db([10.0]);
    let cases = [
        (ook.clone(), erfc(5f64.sqrt()) / 2.0),
        (ook.peak(true), erfc(2.5f64.sqrt()) / 2.0),
        (link.dmc(Dmc::z(0.15).unwrap()), 0.15 * 0.15 / 2.0),
    ];
    for (link, bit_error_rate) in cases {
        let report = link.run().unwrap();
        assert_rate(
            &report.links[0].points[0],
            1.0 - (1.0 - bit_error_rate).powi(60),
        );
    }
}

#[test]
fn shaping_beats_a_rival_with_as_many_samples() {
    for (name, snr_db) in [("pam:2", 5.0), ("pam:3", 9.0)] {
        let link = on(name, "nr:1000,1200").data_bits([720]).snr_db([snr_db]);
        let report = link.max_frames(64).run().unwrap();
        let [shaped, uniform] = &report.links[..] else {
            panic!("{report:?}")
        };
        assert_eq!((shaped.samples, uniform.k), (uniform.samples, 720));
        assert!(
            shaped.points[0].frame_errors + 10 < uniform.points[0].frame_errors,
            "{report:?}"
        );
    }
}

#[test]
fn a_dmc_has_no_snr_but_its_parts_merge() {
    let link = Link::new("nr:100,200")
        .dmc(Dmc::z(0.25).unwrap())
        .max_frames(128)
        .frame_errors(999);
    let parts = [1, 2].map(|index| {
        let text = serde_json::to_string(&link.clone().part(index, 2).run().unwrap()).unwrap();
        assert!(!text.contains("snr_db"), "{text}");
        serde_json::from_str::<LinkReport>(&text).unwrap()
    });
    assert_eq!(LinkReport::merge(parts).unwrap(), link.run().unwrap());
    assert!(link.clone().snr_db([3.0]).run().is_err() && link.target_fer(0.1).run().is_err());
}

#[test]
fn the_llrs_of_a_dmc_follow_from_bayes() {
    // The labels are 00, 01 and 11.
    let dmc = Dmc::new([[0.6, 0.4, 0.0], [0.3, 0.7, 0.0], [0.0, 1.0, 0.0]]).unwrap();
    let demapper = DmcDemapper::new(&dmc, &Pmf::new([5.0, 3.0, 2.0]).unwrap()).unwrap();
    let mut llrs = [0.0; 6];
    demapper.llrs(&[0u8, 1, 2], &mut llrs).unwrap();
    let expected = [
        500.0,
        (3.0f64 / 0.9).ln(),
        (4.1f64 / 2.0).ln(),
        (2.0f64 / 4.1).ln(),
        0.0,
        0.0,
    ];
    assert!(
        llrs.iter()
            .zip(expected)
            .all(|(&a, b)| (f64::from(a) - b).abs() < 1e-6),
        "{llrs:?}"
    );
    assert!(demapper.llrs(&[0u8, 1, 3], &mut llrs).is_err());
}
