//! The figures of shaping, computed and measured, and PAS through a simulation.

use dyadix::channel::{Ask, AwgnNoise, CostLimit, Dnc};
use dyadix::design::{Source, information_rate};
use dyadix::modem::{Demapper, Modem};
use dyadix::sim::{Simulation, SimulationReport};
use dyadix::{Codebook, Designer, Pmf, StreamOptions, match_bytes};

use crate::{codes, plain};

#[track_caller]
fn assert_near(found: impl Into<Option<f64>>, expected: f64, tolerance: f64) {
    let found = found.into().unwrap();
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not {expected}"
    );
}

fn ask(order: usize, snr_db: f64) -> Ask {
    Ask::new(order, snr_db).unwrap()
}

/// The values were computed by two independent programs; those of the shaped input by one.
#[test]
fn bit_metric_decoding_has_its_known_rates() {
    for (order, snr_db, rate) in [(4, 5.280, 1.0), (8, 12.721, 2.0), (16, 19.248, 3.0)] {
        let uniform = Pmf::uniform(order).unwrap();
        assert_near(ask(order, snr_db).bmd_rate(&uniform).unwrap(), rate, 2e-4);
    }
    let half = Vec::from(Pmf::maxwell_boltzmann(4, 1.75).unwrap());
    let pmf = Pmf::new(Vec::from_iter(half.iter().rev().chain(&half).copied())).unwrap();
    for (snr_db, rate) in [
        (10.0, 1.70499),
        (12.0, 2.01758),
        (14.0, 2.31114),
        (300.0, 2.75),
    ] {
        assert_near(ask(8, snr_db).bmd_rate(&pmf).unwrap(), rate, 1e-5);
    }
    // A label of one bit loses nothing.
    let binary = ask(2, 1.0).capacity().unwrap();
    assert_near(binary.bmd_rate, binary.capacity, 1e-10);
    assert_eq!(ask(8, -300.0).bmd_rate(&pmf).unwrap(), 0.0);
}

#[test]
fn unshaped_amplitudes_have_the_figures_of_uniform_ask() {
    let source = Source::amplitudes(4, 2.0).unwrap().on(ask(8, 12.721));
    let report = Designer::new(source.unwrap()).design().unwrap().report;
    let metrics = report.metrics;
    assert!(metrics.pas && report.rate == 2.0 && report.information_rate_exact == Some(true));
    assert_near(metrics.rate_loss, 0.0, 1e-12);
    assert_near(metrics.mean_energy, 21.0, 1e-12);
    assert_near(
        metrics.kurtosis,
        (1.0 + 81.0 + 625.0 + 2401.0) / 4.0 / 441.0,
        1e-12,
    );
    assert_near(metrics.energy_gap_db, 0.0, 1e-6);
    assert_near(metrics.bmd_rate, 2.0, 2e-4);
    assert_near(metrics.ngmi, 2.0 / 3.0, 1e-4);
    let uniform = ask(8, 12.721).mutual_information(&Pmf::uniform(8).unwrap());
    assert_near(report.information_rate, uniform.unwrap(), 1e-12);
}

#[test]
fn a_code_loses_its_rate_loss_and_its_energy_gap() {
    // Maxwell-Boltzmann on four amplitudes has a mean energy of 10.9928 at this rate.
    let source = Source::amplitudes(4, 1.75).unwrap().on(ask(8, 12.0));
    let design = Designer::new(source.unwrap()).frame_symbols(32).design();
    let (code, report) = design.map(|d| (d.codebook, d.report)).unwrap();
    let (metrics, p) = (report.metrics, report.symbol_pmf.probabilities());
    let energy = p[0] + 9.0 * p[1] + 25.0 * p[2] + 49.0 * p[3];
    assert_near(metrics.rate_loss, report.symbol_pmf.entropy() - 1.75, 1e-12);
    assert_near(
        metrics.energy_gap_db,
        10.0 * (energy / 10.9928).log10(),
        1e-4,
    );
    let ideal = ask(8, 12.0).bmd_rate(Modem::pas(&code).unwrap().pmf());
    assert_near(metrics.bmd_rate, ideal.unwrap() - metrics.rate_loss, 1e-12);
    assert!(metrics.bmd_rate < report.information_rate);

    let noiseless = Designer::new(Dnc::rll(2, 7).unwrap()).block(2).design();
    let report = noiseless.unwrap().report;
    let entropy = report.symbol_pmf.entropy() / report.mean_weight.unwrap();
    assert_near(report.metrics.rate_loss, entropy - report.rate, 1e-12);
    assert_eq!(
        (report.metrics.mean_energy, report.metrics.bmd_rate),
        (None, None)
    );
}

#[test]
fn pas_aims_at_the_amplitudes_of_the_best_input() {
    let best = Vec::from(ask(6, 9.0).capacity().unwrap().pmf);
    let source = Source::from(ask(6, 9.0)).pas().unwrap();
    let report = Designer::new(source).block(4).design().unwrap().report;
    for (amplitude, &p) in report.target_pmf.probabilities().iter().enumerate() {
        assert_near(p, best[2 - amplitude] + best[3 + amplitude], 1e-15);
    }
    assert!(report.gap < Some(0.02));
    for order in [2, 5] {
        assert!(Source::from(ask(order, 9.0)).pas().is_err());
    }
    let amplitudes = || Source::amplitudes(4, 1.5).unwrap();
    assert!(amplitudes().on(ask(4, 9.0)).is_err() && amplitudes().on(ask(16, 9.0)).is_err());
    let signed = Designer::new(ask(4, 9.0)).codebook().unwrap();
    assert!(information_rate(&signed, &ask(8, 9.0).into()).is_err());
}

#[test]
fn every_kind_of_code_carries_data_in_the_signs() {
    for code in codes() {
        let run = |snr_db| {
            Simulation::new(ask(8, snr_db), code)
                .count(40_000)
                .run()
                .unwrap()
        };
        let (clean, noisy) = (run(60.0), run(13.0));
        let counts = &clean.counts;
        assert_eq!((counts.symbol_errors, counts.bit_errors), (0, 0));
        assert_near(
            counts.bits as f64 / counts.symbols as f64,
            code.rate() + 1.0,
            0.01,
        );
        assert_near(clean.gmi, code.rate() + 1.0, 1e-6);
        assert_near(clean.empirical_pmf[..4].iter().sum::<f64>(), 0.5, 0.01);
        assert!(clean.p_value > 1e-4 && clean.degrees_of_freedom > 0);

        let [low, high] = noisy.gmi_interval.unwrap();
        assert!(
            high - low < 0.06 && low < noisy.gmi.unwrap(),
            "{low} to {high}"
        );
        assert_near(
            noisy.gmi,
            noisy.metrics.unwrap().bmd_rate.unwrap(),
            high - low,
        );
        assert!(noisy.error_spread.is_some());
    }
}

#[test]
fn the_gmi_is_that_of_the_demappers_llrs() {
    let code = Codebook::from_lengths(&[Some(1), Some(2), Some(3), Some(3)]).unwrap();
    let options = StreamOptions::new().scramble(1).pas();
    let symbols = match_bytes::<u8>(&code, &[0; 50_000], options).unwrap();
    let modem = Modem::pas(&code).unwrap();
    let mut samples = modem.to_samples(&symbols).unwrap();
    AwgnNoise::new(9.0, 1).unwrap().add_to(&mut samples);
    let (mut bits, mut llrs) = (vec![0; 3 * symbols.len()], vec![0.0; 3 * symbols.len()]);
    modem.labels().to_bits(&symbols, &mut bits).unwrap();
    Demapper::new(&modem, 9.0)
        .unwrap()
        .llrs(&samples, &mut llrs)
        .unwrap();
    let lost = |(&bit, &llr): (&u8, &f32)| {
        (1.0 + f64::from(if bit == 0 { -llr } else { llr }).exp()).log2()
    };
    let gmi = 2.75 - bits.iter().zip(&llrs).map(lost).sum::<f64>() / symbols.len() as f64;

    let report = Simulation::new(ask(8, 9.0), &code).count(150_000).run();
    assert_near(report.unwrap().gmi, gmi, 0.015);
}

#[test]
fn pas_counts_depend_on_neither_threads_nor_parts() {
    let limit = CostLimit::new([1.0, 9.0, 25.0, 49.0], 50.0).unwrap();
    let whole = Simulation::new(ask(8, 12.0), &plain(4))
        .cost(limit)
        .count(140_000);
    let parts = [1, 2].map(|part| {
        let report = whole.clone().threads(1).part(part, 2).run().unwrap();
        serde_json::from_str::<SimulationReport>(&serde_json::to_string(&report).unwrap()).unwrap()
    });
    let (merged, whole) = (
        SimulationReport::merge(parts).unwrap(),
        whole.threads(3).run().unwrap(),
    );
    assert_eq!(merged.counts, whole.counts);
    assert_eq!(
        (merged.gmi_interval, merged.metrics),
        (whole.gmi_interval, whole.metrics)
    );
    assert_near(merged.mean_cost, 21.0, 0.3);
}

/// The two parts of a run, as release 0.1.0 saved them.
#[test]
fn released_reports_merge_and_their_runs_repeat() {
    let saved = [
        include_str!("../golden/report-1.json"),
        include_str!("../golden/report-2.json"),
    ];
    let saved = saved.map(|text| serde_json::from_str::<SimulationReport>(text).unwrap());
    let released = SimulationReport::merge(&saved).unwrap();
    assert_eq!((released.gmi, released.metrics), (None, None));

    let code = Designer::new(ask(8, 15.0)).block(3).codebook().unwrap();
    let simulation = Simulation::new(ask(8, 15.0), &code).count(100_000).seed(4);
    let mut second = simulation.part(2, 2).run().unwrap();
    second
        .parameters
        .version
        .clone_from(&released.parameters.version);
    let mixed = SimulationReport::merge([&saved[0], &second]).unwrap();
    assert_eq!((mixed.gmi, mixed.metrics), (second.gmi, second.metrics));
    assert_near(mixed.mutual_information, released.mutual_information, 1e-7);
    let [mixed, released] = [mixed, released].map(|r| serde_json::to_value(r.counts).unwrap());
    for (key, count) in released.as_object().unwrap() {
        assert!(
            key == "information_batches" || *count == mixed[key],
            "{key}"
        );
    }
}
