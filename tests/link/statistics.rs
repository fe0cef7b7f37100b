//! The p-value is uniform, and the intervals hold what they claim, over many seeds.

use dyadix::channel::Dmc;
use dyadix::sim::{Simulation, SimulationReport, p_value};
use dyadix::{Codebook, Designer, MatcherKind, Pmf, StreamOptions, Tail, match_bytes};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{codes, four_by_four};

fn matched(code: &Codebook, bytes: usize, seed: u64) -> Vec<u8> {
    let mut data = vec![0; bytes];
    ChaCha8Rng::seed_from_u64(seed).fill_bytes(&mut data);
    match_bytes(code, &data, StreamOptions::new().tail(Tail::None)).unwrap()
}

/// Kolmogorov's statistic, which exceeds 1.95 once in a thousand uniform samples.
fn distance_from_uniform(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    let n = values.len() as f64;
    let gap = |(i, value): (usize, &f64)| (value - (i as f64 + 0.5) / n).abs() + 0.5 / n;
    values.iter().enumerate().map(gap).fold(0.0, f64::max) * n.sqrt()
}

#[test]
fn the_p_value_is_uniform_when_the_matcher_is_right() {
    for code in codes() {
        let p = |seed| p_value(code, &matched(code, 2000, seed)).unwrap();
        let distance = distance_from_uniform((0..500).map(p).collect());
        assert!(distance < 1.95, "{code:?}: {distance}");
    }
}

#[test]
fn the_p_value_suits_sphere_shaping() {
    let designer = Designer::new(Pmf::maxwell_boltzmann(4, 1.75).unwrap()).frame_symbols(12);
    let [ess, oess] = [MatcherKind::Ess, MatcherKind::Oess]
        .map(|kind| designer.clone().matcher(kind).codebook().unwrap());
    for (code, other) in [(&ess, &oess), (&oess, &ess)] {
        let p = |seed| p_value(code, &matched(code, 4000, seed)).unwrap();
        assert!(distance_from_uniform((0..150).map(p).collect()) < 1.95);
        assert!(p_value(other, &matched(code, 4000, 1)).unwrap() < 1e-4);
    }
}

#[test]
fn the_p_value_rejects_a_wrong_codebook() {
    for (i, sender) in codes().iter().enumerate() {
        let symbols = matched(sender, 20_000, 1);
        for (j, claimed) in codes().iter().enumerate() {
            let p = p_value(claimed, &symbols).unwrap();
            assert_eq!(p > 1e-4, i == j, "{sender:?} as {claimed:?}: {p}");
        }
    }
}

#[test]
fn the_p_value_sees_what_symbol_frequencies_cannot() {
    let code = |lengths: [u32; 4]| {
        Codebook::from_words(3, lengths.into_iter().zip([[0, 0], [0, 1], [1, 0], [1, 1]])).unwrap()
    };
    let (right, wrong) = (code([3, 1, 2, 3]), code([3, 2, 1, 3]));
    assert_eq!(right.symbol_pmf(), wrong.symbol_pmf());
    let mut symbols = matched(&right, 300, 1);
    assert!(p_value(&right, &symbols).unwrap() > 0.01);
    assert!(p_value(&wrong, &symbols).unwrap() < 1e-9);
    symbols[100] = 2;
    assert_eq!(p_value(&right, &symbols).unwrap(), 0.0);
    assert_eq!(p_value(&right, &symbols[..9]).unwrap(), 1.0);
    assert!(p_value(&right, &[3u8]).is_err());
}

#[test]
fn words_too_many_for_cells_or_tables_are_tested_too() {
    let target = Pmf::new(Vec::from_iter((0..129).map(|i| f64::from(i + 9)))).unwrap();
    let code = Designer::new(target).block(2).codebook().unwrap();
    let mut words = Vec::from_iter(code.words().map(|w| (w.codeword_len(), w.symbols())));
    let wide = Codebook::from_words(1 << 16, words.iter().copied()).unwrap();
    let symbols = matched(&code, 100_000, 1);
    let p = p_value(&code, &symbols).unwrap();
    assert!(p > 0.01 && p == p_value(&wide, &symbols).unwrap());
    let last = words.len() - 1;
    for i in 0..300 {
        (words[i].0, words[last - i].0) = (words[last - i].0, words[i].0);
    }
    assert!(p_value(&Codebook::from_words(129, words).unwrap(), &symbols).unwrap() < 1e-9);
}

fn many_runs(channel: &Dmc, code: &Codebook, count: u64) -> Vec<SimulationReport> {
    let simulation = Simulation::new(channel.clone(), code)
        .count(count)
        .threads(1);
    (0..200)
        .map(|seed| simulation.clone().seed(seed).run().unwrap())
        .collect()
}

/// The share of `intervals` that hold `truth`, and their mean width.
fn coverage(intervals: impl ExactSizeIterator<Item = [f64; 2]>, truth: f64) -> (f64, f64) {
    let n = intervals.len() as f64;
    intervals.fold((0.0, 0.0), |(share, width), [low, high]| {
        (
            share + f64::from((low..=high).contains(&truth)) / n,
            width + (high - low) / n,
        )
    })
}

#[test]
fn intervals_hold_the_truth_and_are_not_much_wider_than_they_must_be() {
    let code = codes().iter().find(|code| code.frame().is_some()).unwrap();
    let channel = four_by_four(0.01);
    let reports = many_runs(&channel, code, 20_000);
    assert!(distance_from_uniform(reports.iter().map(|r| r.p_value).collect()) < 1.95);
    let all = SimulationReport::merge(&reports).unwrap();
    type Figure = fn(&SimulationReport) -> (f64, [f64; 2]);
    let figures: [(Figure, f64); 4] = [
        (
            |r| (r.mutual_information, r.mutual_information_interval),
            channel.mutual_information(code.symbol_pmf()).unwrap(),
        ),
        (
            |r| (r.symbol_error_rate, r.symbol_error_rate_interval),
            0.01,
        ),
        (
            |r| (r.bit_error_rate, r.bit_error_rate_interval),
            all.bit_error_rate,
        ),
        (
            |r| {
                (
                    r.frame_error_rate.unwrap(),
                    r.frame_error_rate_interval.unwrap(),
                )
            },
            all.frame_error_rate.unwrap(),
        ),
    ];
    for (figure, truth) in figures {
        let (share, width) = coverage(reports.iter().map(|r| figure(r).1), truth);
        let variance = reports
            .iter()
            .map(|r| (figure(r).0 - truth).powi(2) / 200.0)
            .sum::<f64>();
        assert!(
            share >= 0.91 && width < 1.3 * 2.0 * 1.96 * variance.sqrt(),
            "{truth}: {share} {width}"
        );
    }
}

/// Most runs see no error, and a few see one that ruins the rest of the stream.
#[test]
fn intervals_allow_for_events_that_a_run_did_not_see() {
    let code = Codebook::from_lengths(&[Some(1), Some(2), Some(3), Some(3)]).unwrap();
    let channel = four_by_four(1e-4);
    let reports = many_runs(&channel, &code, 5000);
    let clean = reports.iter().filter(|r| r.counts.bit_errors == 0).count();
    // Half an error is expected in a run, so 121 ± 7 runs have none.
    assert!(clean.abs_diff(121) <= 28, "{clean}");
    let truth = SimulationReport::merge(&reports).unwrap().bit_error_rate;
    assert!(coverage(reports.iter().map(|r| r.bit_error_rate_interval), truth).0 >= 0.95);
    assert!(coverage(reports.iter().map(|r| r.symbol_error_rate_interval), 1e-4).0 >= 0.95);
}
