//! The design of fixed frames, against known values, enumeration and Monte Carlo.

use std::collections::HashSet;

use dyadix::design::{Design, DesignReport};
use dyadix::{Codebook, Designer, Error, FrameMatcher, Pmf};
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

fn mb4() -> Pmf {
    Pmf::maxwell_boltzmann(4, 1.75).unwrap()
}

fn mb8() -> Pmf {
    Pmf::maxwell_boltzmann(8, 2.5).unwrap()
}

fn pmf(weights: impl AsRef<[f64]>) -> Pmf {
    Pmf::new(weights).unwrap()
}

fn frames(target: &Pmf, bits: usize, symbols: usize) -> Designer {
    let designer = Designer::new(target.clone());
    designer.frame_bits(bits).frame_symbols(symbols)
}

fn design(target: &Pmf, bits: usize, symbols: usize) -> Design {
    frames(target, bits, symbols).design().unwrap()
}

/// The report of a code on single symbols. Its rivals are those of any other code.
fn quick_report(target: &Pmf, bits: usize, symbols: usize) -> DesignReport {
    let designer = frames(target, bits, symbols).block(1);
    designer.design().unwrap().report
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    let error = (found - expected).abs();
    assert!(error <= tolerance, "found {found}, expected {expected}");
}

/// The frames of this data, after a check that they give it back.
fn matched(code: &Codebook, data: &[u8], count: usize) -> Vec<u16> {
    let mut matcher = FrameMatcher::<u16>::new(code).unwrap();
    let mut symbols = vec![0; count * matcher.size().symbols];
    let (mut back, mut valid) = (vec![0; data.len()], vec![false; count]);
    matcher.match_frames(data, &mut symbols).unwrap();
    matcher
        .dematch_frames(&symbols, &mut back, &mut valid)
        .unwrap();
    assert!(back == data && valid.iter().all(|&valid| valid));
    symbols
}

/// 8 · `eighths` frames of seeded data.
fn sampled(code: &Codebook, eighths: usize) -> Vec<u16> {
    let mut data = vec![0; eighths * code.frame().unwrap().bits];
    ChaCha8Rng::seed_from_u64(4).fill_bytes(&mut data);
    matched(code, &data, 8 * eighths)
}

/// −log₂ of the probability that independent symbols of the target are these.
fn cost(target: &Pmf, symbols: &[u16]) -> f64 {
    let of = |&symbol: &u16| -target.probabilities()[usize::from(symbol)].log2();
    symbols.iter().map(of).sum()
}

/// For every way to count out `symbols` symbols: the cost of such a frame, and log₂ of their number.
fn compositions(target: &[f64], symbols: usize) -> Vec<(f64, f64)> {
    let mut factorials = vec![0.0];
    (1..=symbols).for_each(|n| factorials.push(factorials[n - 1] + (n as f64).log2()));
    let mut partial = vec![(symbols, 0.0, factorials[symbols])];
    for (symbol, p) in target.iter().enumerate() {
        let (is_last, factorials) = (symbol + 1 == target.len(), &factorials);
        let extend = |(left, cost, ways): (usize, f64, f64)| {
            let counts = if is_last { left } else { 0 }..=left;
            counts.map(move |n| (left - n, cost - n as f64 * p.log2(), ways - factorials[n]))
        };
        partial = partial.into_iter().flat_map(extend).collect();
    }
    partial
        .iter()
        .map(|&(_, cost, ways)| (cost, ways))
        .collect()
}

/// The divergence per symbol of the 2^`bits` cheapest frames.
fn sphere(target: &Pmf, bits: usize, symbols: usize) -> f64 {
    let mut all = compositions(target.probabilities(), symbols);
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut missing, mut mean) = (1.0, 0.0);
    for (cost, ways) in all {
        let share = (ways - bits as f64).exp2().min(missing);
        (missing, mean) = (missing - share, mean + share * cost);
    }
    (mean - bits as f64) / symbols as f64
}

/// The codeword lengths and the words of each book in the file.
fn books(code: &Codebook) -> Vec<(Vec<u32>, Vec<Vec<u16>>)> {
    let file: Value = serde_json::from_str(&code.to_json()).unwrap();
    let book = |book: &Value| {
        let both = Value::from(vec![book["lengths"].clone(), book["words"].clone()]);
        serde_json::from_value(both).unwrap()
    };
    let books = file["frame"]["books"].as_array();
    books.expect("a steered frame").iter().map(book).collect()
}

fn assert_within(code: &Codebook, max_len: u32, depth: usize, max_words: usize) {
    for (lengths, words) in books(code) {
        assert!(lengths.iter().all(|&bits| bits <= max_len));
        assert!(words.iter().all(|word| word.len() <= depth));
        assert!(words.len() <= max_words);
    }
}

#[test]
fn usual_frames_beat_block_code_steering_and_suit_the_fast_kernel() {
    // Computed apart from this crate: CCDM, steering among block codes, and the sphere.
    for (target, depth, bits, symbols, [ccdm, steered, sphere]) in [
        (mb4(), 6, 168, 96, [0.1261, 0.0355, 0.0240]),
        (mb4(), 6, 448, 256, [0.0493, 0.0211, 0.0116]),
        (mb4(), 6, 1792, 1024, [0.0144, 0.0122, 0.0039]),
        (mb8(), 4, 240, 96, [0.2482, 0.0469, 0.0272]),
        (mb8(), 4, 640, 256, [0.1081, 0.0297, 0.0128]),
    ] {
        let designer = Designer::new(target).frame_symbols(symbols);
        let Design {
            codebook, report, ..
        } = designer.design().unwrap();
        assert_eq!(report.frame_bits, Some(bits));
        assert_near(report.ccdm_divergence.unwrap(), ccdm, 5e-5);
        assert_near(report.sphere_divergence.unwrap(), sphere, 5e-5);
        assert_eq!(report.sphere_divergence_exact, Some(true));
        let found = report.divergence;
        assert!(sphere < found && found < 0.87 * steered, "{found}");
        assert!(codebook.to_json().len() < 1_000_000);
        assert_within(&codebook, 12, depth, 4096);
    }
}

#[test]
fn the_codebook_is_the_same_everywhere() {
    let code = frames(&mb4(), 168, 96).codebook().unwrap();
    assert_eq!(code.fingerprint(), "9e95995cff0303d6");
    assert_eq!(Codebook::from_json(&code.to_json()).unwrap(), code);
}

#[test]
fn the_figures_are_those_of_all_inputs() {
    for (target, bits, symbols) in [
        (mb4(), 14, 8),
        (mb8(), 13, 5),
        (pmf([0.9, 0.1]), 12, 26),
        (pmf([0.2, 0.0, 0.5, 0.3]), 13, 9),
        (pmf([0.2, 0.5, 0.3]), 11, 7),
        (pmf([5.0, 4.0, 3.0, 2.0, 1.0]), 9, 4),
    ] {
        let Design {
            codebook, report, ..
        } = design(&target, bits, symbols);
        let mut data = vec![0; bits << bits >> 3];
        for place in 0..bits << bits {
            let bit = (place / bits) >> (place % bits) & 1;
            data[place / 8] |= (bit as u8) << (7 - place % 8);
        }
        let all = matched(&codebook, &data, 1 << bits);
        assert_eq!(all.chunks(symbols).collect::<HashSet<_>>().len(), 1 << bits);
        let divergence = cost(&target, &all) / all.len() as f64 - report.rate;
        assert_near(report.divergence, divergence, 1e-9);
        for (symbol, &p) in (0..).zip(report.symbol_pmf.probabilities()) {
            let count = all.iter().filter(|&&s| s == symbol).count();
            assert_near(p, count as f64 / all.len() as f64, 1e-12);
        }
    }
}

#[test]
fn the_figures_of_long_frames_agree_with_monte_carlo() {
    for (target, bits, symbols, eighths) in [
        (mb4(), 448, 256, 400),
        (mb8(), 7500, 3001, 40),
        (pmf([0.99, 0.01]), 24, 300, 300),
        (pmf([0.5, 0.3, 0.2]), 633, 400, 100),
    ] {
        let Design {
            codebook, report, ..
        } = design(&target, bits, symbols);
        let sample = sampled(&codebook, eighths);
        // Frames are independent, so the error of a mean over frames follows from their variance.
        let assert_mean = |expected: f64, of_frame: &dyn Fn(&[u16]) -> f64| {
            let per_symbol = |frame| of_frame(frame) / symbols as f64;
            let values: Vec<f64> = sample.chunks(symbols).map(per_symbol).collect();
            let count = values.len() as f64;
            let mean = values.iter().sum::<f64>() / count;
            let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
            assert_near(mean, expected, 4.0 * squares.sqrt() / count);
        };
        assert_mean(report.divergence, &|f| cost(&target, f) - bits as f64);
        for (symbol, &p) in (0..).zip(report.symbol_pmf.probabilities()) {
            assert_mean(p, &|f| f.iter().filter(|&&s| s == symbol).count() as f64);
        }
    }
}

#[test]
fn the_rivals_of_small_frames_agree_with_brute_force() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..40 {
        let (alphabet, symbols) = (rng.random_range(2..=4), rng.random_range(1..=12));
        let weights: Vec<f64> = (0..alphabet).map(|_| rng.random_range(0.05..1.0)).collect();
        let target = pmf(weights);
        let bits = rng.random_range(1..=(symbols as f64 * f64::from(alphabet).log2()) as usize);
        let report = quick_report(&target, bits, symbols);
        let least = sphere(&target, bits, symbols);
        assert_near(report.sphere_divergence.unwrap(), least, 1e-7);
        assert!(report.divergence >= least - 1e-9);

        let mut carriers = compositions(target.probabilities(), symbols);
        carriers.retain(|&(_, ways)| ways >= bits as f64 - 1e-9);
        let divergences = carriers
            .iter()
            .map(|c| (c.0 - bits as f64) / symbols as f64);
        assert_eq!(report.ccdm_divergence.is_none(), carriers.is_empty());
        if let Some(ccdm) = report.ccdm_divergence {
            assert!(divergences.clone().any(|d| (d - ccdm).abs() < 1e-9));
            // On two symbols, every composition worth having is a rounded power of the target.
            if alphabet == 2 {
                assert_near(ccdm, divergences.fold(f64::INFINITY, f64::min), 1e-9);
            }
        }
    }
}

#[test]
fn an_estimated_sphere_is_marked_and_close() {
    for (target, bits, symbols) in [
        (pmf([0.5, 0.3, 0.2]), 1040, 700),
        (pmf([0.8, 0.15, 0.05]), 700, 800),
        (pmf([0.4, 0.3, 0.17, 0.13]), 184, 100),
    ] {
        let report = quick_report(&target, bits, symbols);
        let least = sphere(&target, bits, symbols);
        assert_eq!(report.sphere_divergence_exact, Some(false));
        assert_near(report.sphere_divergence.unwrap(), least, 0.01 * least);
    }
}

#[test]
fn a_frame_of_one_word_is_the_best_possible() {
    for (bits, symbols) in [(1, 1), (2, 1), (5, 3), (7, 4), (10, 6)] {
        let found = design(&mb4(), bits, symbols).report.divergence;
        assert_near(found, sphere(&mb4(), bits, symbols), 1e-9);
    }
}

#[test]
fn a_sparse_frame_keeps_the_books_that_it_needs() {
    let target = pmf([0.999, 0.001]);
    let found = design(&target, 11, 1024).report.divergence;
    assert!(found < 1.1 * sphere(&target, 11, 1024), "{found}");
}

#[test]
fn every_number_of_bits_fits_without_the_unused_symbols() {
    let target = pmf([0.0, 0.2, 0.5, 0.0, 0.3]);
    for symbols in [1, 2, 3, 7, 12] {
        for bits in 1..=3usize.pow(symbols).ilog2() as usize {
            let code = frames(&target, bits, symbols as usize).codebook().unwrap();
            let size = code.frame().unwrap();
            assert_eq!((size.bits, size.symbols), (bits, symbols as usize));
            assert!(cost(&target, &sampled(&code, 8)).is_finite());
            assert!(code.symbol_pmf().divergence(&target).unwrap().is_finite());
        }
    }
}

#[test]
fn extreme_sizes_and_alphabets_work() {
    let zipf = |symbols: u32| pmf(Vec::from_iter((1..=symbols).map(|n| 1.0 / f64::from(n))));
    for (target, bits, symbols) in [
        (pmf([0.6, 0.4]), 1, 65_536),
        (pmf([0.6, 0.4]), 65_536, 65_536),
        (pmf([1.0, 1e-300]), 40, 41),
        (mb4(), 2047, 1024),
        // ⌊1024 · log₂ 3⌋
        (pmf([0.5, 0.3, 0.2]), 1623, 1024),
        (zipf(300), 211, 33),
        (zipf(65_536), 16, 1),
    ] {
        let code = frames(&target, bits, symbols).codebook().unwrap();
        assert_eq!(code.frame().unwrap().bits, bits);
        assert_eq!(sampled(&code, 1).len(), 8 * symbols);
    }
}

#[test]
fn the_options_bound_every_book() {
    let code = |designer: Designer| designer.codebook().unwrap();
    let base = || frames(&mb4(), 84, 48);
    assert_within(&code(base().max_len(5)), 5, 48, 32);
    assert_within(&code(base().words(20)), 16, 48, 20);
    assert_within(&code(base().block(3).words(30)), 16, 3, 30);
    let blocks = books(&code(base().block(4)));
    let lengths = blocks
        .iter()
        .map(|(_, words)| words.iter().map(Vec::len).collect());
    let lengths: Vec<HashSet<usize>> = lengths.collect();
    assert!(lengths.iter().all(|of_book| of_book.len() == 1));
    assert_eq!(lengths.iter().flatten().max(), Some(&4));
}

#[test]
fn what_cannot_be_carried_is_refused() {
    let error = frames(&pmf([1.0, 0.0, 2.0, 3.0]), 159, 100)
        .codebook()
        .unwrap_err();
    assert!(matches!(error, Error::FrameOverfull { max_bits: 158, .. }));
    assert!(error.to_string().contains("at most 158 bits"));

    let natural = |weights: &[f64]| Designer::new(pmf(weights)).frame_symbols(10).codebook();
    assert!(matches!(natural(&[1.0, 0.0]), Err(Error::NoData { .. })));
    let error = natural(&[0.999, 0.001]).unwrap_err();
    assert!(error.to_string().contains("make the frame longer"));

    for designer in [frames(&mb4(), 8, 65_537), frames(&mb4(), 100, 64).block(40)] {
        assert!(matches!(designer.codebook(), Err(Error::TooLarge { .. })));
    }
}
