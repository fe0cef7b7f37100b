//! Coded links: known error rates, the search for a target, plans, parts and reports.

use std::f64::consts::LN_2;
use std::ops::ControlFlow;

use dyadix::MatcherKind::{Ccdm, Ess, Oess, Steered, Tree};
use dyadix::channel::Fading;
use dyadix::link::{Link, LinkPoint, LinkReport};
use statrs::function::erf::{erfc, erfc_inv};
use statrs::function::exponential::integral;

/// Each of 60 bits is sent twice, so that the error rate has
/// a closed form. The file lasts as long as the first of the pair.
pub fn repetition() -> (tempfile::NamedTempFile, Link) {
    const K: usize = 60;
    let line = |entries: Vec<usize>| Vec::from_iter(entries.iter().map(usize::to_string)).join(" ");
    let mut lines = vec![vec![2 * K, K], vec![1, 2], vec![1; 2 * K], vec![2; K]];
    lines.extend((0..2 * K).map(|column| vec![column % K + 1]));
    lines.extend((1..=K).map(|row| vec![row, row + K]));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        Vec::from_iter(lines.into_iter().map(line)).join("\n"),
    )
    .unwrap();
    let link = Link::new(format!("alist:{}", file.path().display())).data_bits([K]);
    (file, link)
}

fn small() -> Link {
    Link::new("nr:400,480").qam(64).data_bits([320])
}

#[track_caller]
pub fn assert_rate(point: &LinkPoint, expected: f64) {
    let deviation = (expected * (1.0 - expected) / point.frames as f64).sqrt();
    let error = (point.frame_error_rate - expected).abs();
    assert!(error < 4.0 * deviation, "{point:?}, not {expected}");
}

#[test]
fn a_repetition_code_has_the_error_rates_of_the_closed_forms() {
    let (_file, link) = repetition();
    let link = link.snr_db([6.0]).frame_errors(3000).max_frames(3000);
    let snr = 10f64.powf(0.6);
    // Maximum-ratio combining of two branches, each with half the real SNR.
    let mu = (snr / (2.0 + snr)).sqrt();
    let faded = ((1.0 - mu) / 2.0).powi(2) * (2.0 + mu);
    for (fading, bit_error_rate) in [
        (None, erfc(snr.sqrt()) / 2.0),
        (Some(Fading::Rayleigh), faded),
    ] {
        for link in [link.clone().ask(2), link.clone().qam(4)] {
            let report = fading.into_iter().fold(link, Link::fading).run().unwrap();
            let [link] = &report.links[..] else { panic!() };
            let point = &link.points[0];
            assert!(
                (point.bit_error_rate / bit_error_rate - 1.0).abs() < 0.2,
                "{point:?}"
            );
            // The two parts of a complex sample fade together.
            if link.order == 2 || fading.is_none() {
                assert_rate(point, 1.0 - (1.0 - bit_error_rate).powi(60));
            }
            let inverse = 10f64.powf(-link.capacity_snr_db / 10.0);
            let nats = fading.map_or(inverse.recip().ln_1p(), |_| {
                inverse.exp() * integral(inverse, 1).unwrap()
            });
            assert!((nats / LN_2 - 1.0).abs() < 1e-3, "{nats}");
        }
    }
}

#[test]
fn the_interval_of_a_required_snr_holds_the_true_one() {
    let (_file, link) = repetition();
    let truth = 20.0 * erfc_inv(2.0 * (1.0 - 0.7f64.powf(1.0 / 60.0))).log10();
    let (link, mut misses) = (link.ask(2).target_fer(0.3), 0);
    for seed in 0..20 {
        let report = link.clone().seed(seed).max_frames(500).run().unwrap();
        let [low, high] = report.links[0].required_snr_db_interval.unwrap();
        misses += u32::from(!(low..high).contains(&truth));
        assert!(high - low < 1.0 && report.warnings[0].contains("less sure"));
    }
    assert!(misses <= 2, "{misses}");
    let report = link.run().unwrap();
    let (link, [low, high]) = (
        &report.links[0],
        report.links[0].required_snr_db_interval.unwrap(),
    );
    assert!(
        (link.required_snr_db.unwrap() - truth).abs() < 0.05,
        "{link:?}"
    );
    assert!(high - low <= 0.1 && report.warnings.is_empty());
    assert!((link.gap_db.unwrap() - link.required_snr_db.unwrap()).abs() < 1e-6);
}

/// The expected rates are from floating-point sum-product decoding, with Sionna's encoder.
#[test]
fn links_of_64_qam_have_their_known_error_rates() {
    let link = Link::new("nr:2000,2400")
        .qam(64)
        .data_bits([1600])
        .max_frames(1280);
    let shaped = link.clone().matcher([Oess]).snr_db([13.0]).run().unwrap();
    assert_rate(&shaped.links[0].points[0], 0.018);
    assert!(shaped.links[1].points[0].frame_error_rate > 0.5);
    let uniform = link.matcher([]).snr_db([14.0]).run().unwrap();
    assert_rate(&uniform.links[0].points[0], 0.0066);
}

#[test]
fn a_curve_ends_on_errors_or_frames_whatever_the_threads() {
    let link = small()
        .matcher([Steered, Ess, Oess, Ccdm, Tree])
        .snr_db([30.0, 12.0, 20.0]);
    let link = link.frame_errors(70).max_frames(300);
    let report = link.clone().threads(1).run().unwrap();
    assert_eq!(report, link.clone().threads(5).run().unwrap());
    assert_ne!(report.links, link.seed(1).run().unwrap().links);
    assert_eq!(report.links.len(), 6);
    for link in &report.links {
        let [noisy, clean] = &link.points[..] else {
            panic!("{link:?}")
        };
        assert!((70..70 + 64).contains(&noisy.frame_errors) && noisy.frames < 300);
        assert_eq!(
            (clean.snr_db, clean.frames, clean.bit_errors),
            (20.0, 300, 0)
        );
        assert!(noisy.mean_iterations > 5.0 && clean.mean_iterations < 5.0);
    }
}

#[test]
fn parts_join_into_the_whole_and_only_once() {
    let link = small().fading(Fading::Rayleigh).snr_db([17.0, 30.0, 40.0]);
    let link = link.frame_errors(10_000).max_frames(200);
    let parts = [3, 1, 5, 2, 4].map(|index| link.clone().part(index, 5).run().unwrap());
    let whole = link.clone().run().unwrap();
    assert_eq!(LinkReport::merge(&parts).unwrap(), whole);

    let others = [link.clone().seed(1), link.clone().snr_db([16.0])].map(|l| l.run().unwrap());
    let more = LinkReport::merge([&whole, &others[0], &others[1]]).unwrap();
    let frames = more.links[0].points.iter().map(|point| point.frames);
    assert!(frames.eq([200, 400, 400]));

    let refusal = |other: &LinkReport| LinkReport::merge([&whole, other]).unwrap_err().to_string();
    assert!(refusal(&parts[0]).contains("overlap"));
    assert!(refusal(&small().snr_db([0.0]).run().unwrap()).contains("different channels"));
}

#[test]
fn a_run_that_is_stopped_keeps_its_finished_points() {
    let link = small().snr_db([10.0, 11.0, 12.0]);
    let stopped = link.run_with(|status| match status.point.snr_db < 12.0 {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    });
    let (stopped, whole) = (stopped.unwrap(), link.run().unwrap());
    assert!(stopped.interrupted && !whole.interrupted && stopped.links.len() == 1);
    assert_eq!(stopped.links[0].points, whole.links[0].points[..2]);
}

#[test]
fn a_missing_rival_or_gain_is_named() {
    let wifi = Link::new("wifi:648,5/6").qam(64).snr_db([0.0]);
    let report = wifi.clone().rate([4.2, 9.0]).run().unwrap();
    assert_eq!((report.links.len(), report.links[0].data_bits), (1, 453));
    assert!(
        report.warnings[0].contains("324 (rate 3), 432 (rate 4), 486 (rate 4.5), 540 (rate 5)")
    );
    assert!(report.warnings[1].starts_with("steered with 972 data bits is left out"));
    assert!(wifi.rate([4.2]).matcher([]).run().is_err());

    let report = Link::new("nr")
        .qam(4)
        .samples(50)
        .rate([1.0])
        .snr_db([2.0])
        .run()
        .unwrap();
    let [steered, uniform] = &report.links[..] else {
        panic!()
    };
    assert_eq!(
        (&steered.matcher[..], &steered.points),
        ("steered", &uniform.points)
    );
    assert!(report.warnings[0].starts_with("shaping gains nothing"));
}

#[test]
fn the_saved_report_is_still_read_and_merged() {
    let text = include_str!("../golden/link-1.json");
    let report: LinkReport = serde_json::from_str(text).unwrap();
    let value: serde_json::Value = serde_json::from_str(text).unwrap();
    assert_eq!(serde_json::to_value(&report).unwrap(), value);
    let mut other = report.clone();
    let points = other.links.iter_mut().flat_map(|link| &mut link.points);
    points.for_each(|point| point.runs[0].seed += 1);
    let (sum, own) = (
        &LinkReport::merge([&report, &other]).unwrap().links[0],
        &report.links[0],
    );
    assert_eq!(sum.points[0].frames, 2 * own.points[0].frames);
    assert_eq!(sum.points[0].bit_error_rate, own.points[0].bit_error_rate);
}
