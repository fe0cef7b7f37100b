//! Runs, parts and reports.

use std::ops::ControlFlow;

use dyadix::channel::{Ask, Channel, CostLimit, Dmc, Dnc};
use dyadix::design::Source;
use dyadix::sim::{Simulation, SimulationReport};
use dyadix::{Codebook, Designer, Error, Pmf};

use crate::{codes, four_by_four, plain};

fn through_json(report: SimulationReport) -> SimulationReport {
    let back = serde_json::from_value(serde_json::to_value(&report).unwrap()).unwrap();
    assert_eq!(report, back);
    back
}

#[test]
fn counts_are_the_same_for_any_threads_and_parts() {
    let channels: [Channel; 3] = [
        four_by_four(0.01).into(),
        Ask::new(4, 14.0).unwrap().into(),
        Dnc::rll(1, 4).unwrap().into(),
    ];
    for (code, channel) in codes().iter().zip(channels.iter().cycle()) {
        let simulation = Simulation::new(channel.clone(), code)
            .count(150_001)
            .seed(5);
        let whole = simulation.clone().threads(1).run().unwrap();
        assert!((150_001..150_100).contains(&whole.symbols));
        assert_eq!(whole.counts.histogram.iter().sum::<u64>(), whole.symbols);
        assert_eq!(
            simulation.clone().threads(3).run().unwrap().counts,
            whole.counts
        );

        // Three chunks in four parts, so the first part is empty.
        let part = |index: u64| through_json(simulation.clone().part(index + 1, 4).run().unwrap());
        let some = SimulationReport::merge([part(3), part(0), part(1)]).unwrap();
        let merged = SimulationReport::merge([&part(2), &through_json(some)]).unwrap();
        assert_eq!(merged.counts, whole.counts);
        assert_eq!(merged.parameters, whole.parameters);
        assert_eq!(merged.p_value, whole.p_value);
        assert_eq!(
            merged.mutual_information_interval,
            whole.mutual_information_interval
        );
    }
}

#[test]
fn only_reports_that_belong_together_are_merged() {
    let code = plain(2);
    let base = Simulation::new(Dmc::bsc(0.1).unwrap(), &code).count(70_000);
    let first = base.run().unwrap();
    let merge = |other: Simulation| SimulationReport::merge([&first, &other.run().unwrap()]);
    let both = merge(base.clone().seed(1)).unwrap();
    assert_eq!((both.symbols, both.parameters.runs.len()), (140_000, 2));
    assert_ne!(both.counts.symbol_errors, 2 * first.counts.symbol_errors);

    let twice = Codebook::from_words(2, [(1, [0, 0]), (1, [1, 1])]).unwrap();
    let limit = CostLimit::new([0.0, 1.0], 0.6).unwrap();
    for (other, cause) in [
        (base.clone(), "overlap"),
        (base.clone().part(2, 2), "overlap"),
        (base.clone().count(10), "overlap"),
        (base.clone().seed(1).cost(limit), "cost limits"),
        (
            Simulation::new(Dmc::bsc(0.2).unwrap(), &code).count(9),
            "channels",
        ),
        (
            Simulation::new(Dmc::bsc(0.1).unwrap(), &twice).count(9),
            "codebooks",
        ),
    ] {
        assert!(
            merge(other).unwrap_err().to_string().contains(cause),
            "{cause}"
        );
    }
    let mut damaged = base.seed(2).run().unwrap();
    damaged.counts.histogram.pop();
    assert!(SimulationReport::merge([first, damaged]).is_err());
    assert!(SimulationReport::merge(Vec::<SimulationReport>::new()).is_err());
}

#[test]
fn a_clean_channel_returns_every_bit() {
    for code in codes() {
        for count in [1, 70_000] {
            let report = Simulation::new(four_by_four(0.0), code)
                .count(count)
                .run()
                .unwrap();
            let counts = &through_json(report.clone()).counts;
            assert!(counts.bits > 0 && report.error_spread.is_none());
            assert_eq!(
                [
                    counts.symbol_errors,
                    counts.bit_errors,
                    counts.substitutions
                ],
                [0; 3]
            );
            assert_eq!(report.frame_error_rate, code.frame().map(|_| 0.0));
            if count > 1 {
                assert!((counts.bits as f64 / counts.symbols as f64 - code.rate()).abs() < 0.01);
                let pmfs = report
                    .empirical_pmf
                    .iter()
                    .zip(code.symbol_pmf().probabilities());
                assert!(pmfs.into_iter().all(|(seen, p)| (seen - p).abs() < 0.01));
            }
        }
    }
}

#[test]
fn decisions_use_the_priors() {
    // A 1 is sent once in eight symbols, so even a 1 received is more likely a 0.
    let words = [(1, [0, 0, 0, 0]), (2, [0, 0, 0, 1]), (2, [0, 0, 1, 0])];
    let code = Codebook::from_words(2, words).unwrap();
    let counts = Simulation::new(Dmc::bsc(0.2).unwrap(), &code)
        .count(9000)
        .run()
        .unwrap()
        .counts;
    assert_eq!(counts.symbol_errors, counts.histogram[1]);
}

#[test]
fn outputs_need_not_be_numbered_as_the_inputs_are() {
    for shift in 0..4 {
        let row = |i: usize| Vec::from_iter((0..2 + shift).map(|j| f64::from(j == i + shift)));
        let simulation = Simulation::new(Dmc::new([row(0), row(1)]).unwrap(), &plain(2));
        assert_eq!(simulation.count(999).run().unwrap().counts.bit_errors, 0);
    }
}

#[test]
fn binary_ask_has_the_error_rate_of_the_gaussian_tail() {
    let report = Simulation::new(Ask::new(2, 4.0).unwrap(), &plain(2))
        .count(200_000)
        .run()
        .unwrap();
    let wanted = libm::erfc((10f64.powf(0.4) / 2.0).sqrt()) / 2.0;
    assert!((report.symbol_error_rate / wanted - 1.0).abs() < 0.03);
    assert_eq!(report.counts.bit_errors, report.counts.symbol_errors);
}

#[test]
fn ask_has_its_mutual_information_at_every_snr() {
    for (order, snr_db) in [
        (2, -300.0),
        (3, -5.0),
        (8, 12.0),
        (64, 0.0),
        (64, 34.0),
        (8, 300.0),
    ] {
        let ask = Ask::new(order, snr_db)
            .unwrap()
            .with_input(dyadix::channel::AskInput::Uniform);
        let target = Pmf::new(Vec::from_iter((0..order).map(|i| (i + 2) as f64))).unwrap();
        let code = Designer::new(target).codebook().unwrap();
        let report = Simulation::new(ask, &code).count(40_000).run().unwrap();
        let [low, high] = report.mutual_information_interval;
        let wanted = ask.mutual_information(code.symbol_pmf()).unwrap();
        assert!(high - low < 0.04 && (report.mutual_information - wanted).abs() <= high - low);
    }
}

#[test]
fn a_noiseless_channel_is_measured_per_unit_weight() {
    // These codewords are as long as the weights, so each unit of weight carries one bit.
    let code = Codebook::from_lengths(&[Some(1), Some(2), Some(2)]).unwrap();
    let report = Simulation::new(Dnc::new([1.0, 2.0, 2.0]).unwrap(), &code)
        .count(9000)
        .run()
        .unwrap();
    for rate in [report.mutual_information, report.rate, report.capacity] {
        assert!((rate - 1.0).abs() < 1e-7);
    }
    assert!((report.mean_weight.unwrap() * 9000.0 - report.counts.bits as f64).abs() < 1e-6);
}

#[test]
fn a_cost_limit_sets_the_capacity() {
    let (bsc, limit) = (
        Dmc::bsc(0.0).unwrap(),
        CostLimit::new([0.0, 1.0], 0.11).unwrap(),
    );
    let code = Designer::new(bsc.clone())
        .block(8)
        .cost(limit.clone())
        .codebook()
        .unwrap();
    let report = Simulation::new(bsc, &code)
        .cost(limit)
        .count(9000)
        .run()
        .unwrap();
    assert!((report.capacity - 0.499_916).abs() < 1e-6);
    assert_eq!(
        through_json(report.clone()).mean_cost,
        Some(report.empirical_pmf[1])
    );
}

#[test]
fn an_error_that_changes_a_codewords_length_is_a_slip() {
    // Only 1 turns to 2 and 3 to 0: 10 to 110, which inserts a bit, and 111 to 0.
    let code = Codebook::from_lengths(&[Some(1), Some(2), Some(3), Some(3)]).unwrap();
    let spread = |from: usize, to: usize| {
        let mut rows = Vec::from_iter(four_by_four(0.0).rows().map(Vec::from));
        (rows[from][from], rows[from][to]) = (0.99, 0.01);
        let report = Simulation::new(Dmc::new(rows).unwrap(), &code)
            .count(30_000)
            .run()
            .unwrap();
        let spread = report.error_spread.unwrap();
        (
            spread.mean_bits,
            spread.slip_rate,
            report.bit_error_rate > 0.4,
        )
    };
    assert_eq!(spread(1, 2), (1.0, 1.0, true));
    assert_eq!(spread(3, 0), (3.0, 1.0, true));
    assert_eq!(spread(2, 3), (1.0, 0.0, false));
}

#[test]
fn errors_stay_in_their_frame() {
    let code = codes().iter().find(|code| code.frame().is_some()).unwrap();
    let report = Simulation::new(four_by_four(0.002), code)
        .count(200_000)
        .run()
        .unwrap();
    let (size, counts) = (code.frame().unwrap(), &report.counts);
    assert_eq!(counts.frames * size.bits as u64, counts.bits);
    // A frame with a wrong symbol is wrong, unless the dematcher happens to put it right.
    let hit = 1.0 - 0.998f64.powi(size.symbols as i32);
    assert!((0.75..1.15).contains(&(report.frame_error_rate.unwrap() / hit)));
    assert!(counts.frame_errors <= counts.symbol_errors);
    let spread = report.error_spread.unwrap();
    assert!(spread.slip_rate == 0.0 && spread.max_bits <= size.bits as u64);
}

#[test]
fn alphabets_beyond_a_byte_are_simulated() {
    let row = |i: usize| {
        Vec::from_iter((0..512usize).map(|j| [0.1, 0.9, 0.0][((513 + j - i) % 512).min(2)]))
    };
    let dmc = Dmc::new((0..512).map(row)).unwrap();
    let report = Simulation::new(dmc, &plain(512))
        .count(50_000)
        .run()
        .unwrap();
    assert!((report.symbol_error_rate - 0.1).abs() < 0.005 && report.p_value > 1e-3);
    assert!((report.mutual_information - report.capacity).abs() < 0.02);
}

#[test]
fn progress_is_reported_and_can_cancel() {
    let simulation = Simulation::new(four_by_four(0.1), &plain(4)).threads(2);
    let mut seen = Vec::new();
    let watch = |done, total| {
        seen.push((done, total));
        ControlFlow::Continue(())
    };
    simulation.clone().count(200_000).run_with(watch).unwrap();
    assert!(seen.is_sorted() && seen[0] == (0, 200_000));
    assert_eq!(seen.last(), Some(&(200_000, 200_000)));

    let stop = |done, _| {
        if done > 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    assert!(matches!(
        simulation.count(1 << 48).run_with(stop),
        Err(Error::Cancelled)
    ));
}

#[test]
fn bad_options_are_refused() {
    let good = Simulation::new(four_by_four(0.1), &plain(4)).count(10);
    let amplitudes = Designer::new(Source::amplitudes(4, 1.9).unwrap())
        .codebook()
        .unwrap();
    for (simulation, cause) in [
        (good.clone().count(0), "number of symbols"),
        (good.clone().count(u64::MAX), "too many symbols"),
        (good.clone().threads(1 << 20), "too many threads"),
        (good.clone().part(3, 2), "the part is 3"),
        (good.clone().part(0, 2), "the part is 0"),
        (
            good.cost(CostLimit::new([1.0], 1.0).unwrap()),
            "expected 4 costs",
        ),
        (Simulation::new(four_by_four(0.1), &plain(2)), "alphabet"),
        (
            Simulation::new(Ask::new(4, 9.0).unwrap(), &amplitudes),
            "points",
        ),
    ] {
        assert!(
            simulation.run().unwrap_err().to_string().contains(cause),
            "{cause}"
        );
    }
}
