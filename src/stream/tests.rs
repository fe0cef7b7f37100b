//! Every back end against the oracle.

use std::sync::LazyLock;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::check::{Checker, Dice, arbitrary_code};
use crate::kernel::Backend;
use crate::{Codebook, Designer, OnError, Pmf, StreamOptions, Tail};

const WHOLE: &[usize] = &[1 << 20];

fn mb(amplitudes: usize, entropy: f64) -> Designer {
    Designer::new(Pmf::maxwell_boltzmann(amplitudes, entropy).unwrap())
}

fn pmf(probabilities: &[f64]) -> Designer {
    Designer::new(Pmf::new(probabilities).unwrap())
}

/// Codes that between them take every path of the kernels.
static CODES: LazyLock<Vec<Codebook>> = LazyLock::new(codes);

fn codes() -> Vec<Codebook> {
    let paper = [0.328, 0.32, 0.22, 0.11, 0.022];
    let designs = [
        mb(4, 1.75).block(4).max_len(12),
        mb(4, 1.75).block(3),
        mb(4, 1.75).block(4),
        mb(4, 1.3).block(4).max_len(14),
        mb(5, 2.0).block(4),
        mb(4, 1.75).block(7),
        mb(4, 1.75).words(1024).max_len(12),
        mb(8, 2.5).block(4),
        mb(8, 2.5).words(300),
        mb(16, 3.5).block(2),
        mb(200, 6.0),
        mb(3000, 10.0),
        pmf(&paper),
        pmf(&paper).block(5).max_len(10),
        pmf(&[0.9, 0.1]).block(11),
        pmf(&[0.9, 0.1]).words(256).max_len(12),
        pmf(&[0.995, 0.005]).words(64),
        pmf(&[0.58, 0.42]).block(8),
        pmf(&[1.0, 1.0, 1.0]).block(5),
        pmf(&[1.0, 1.0]),
    ];
    let mut codes: Vec<_> = designs
        .iter()
        .map(|design| design.codebook().unwrap())
        .collect();
    let unary: Vec<_> = (1..=150).chain([150]).map(Some).collect();
    let even = [2, 2, 2, 4, 4, 4, 4].map(Some);
    let long_word = [(1, vec![0]), (2, vec![1; 300]), (2, vec![2, 65535])];
    codes.push(Codebook::from_lengths(&unary).unwrap());
    codes.push(Codebook::from_lengths(&even).unwrap());
    codes.push(Codebook::from_words(65536, long_word).unwrap());
    codes.extend(frame_codes());
    codes
}

fn frame_codes() -> impl Iterator<Item = Codebook> {
    let designs = [
        mb(4, 1.75).frame_symbols(96),
        mb(8, 2.5).frame_symbols(37),
        mb(300, 7.0).frame_symbols(5),
        pmf(&[0.4, 0.3, 0.3]).frame_symbols(32),
        pmf(&[0.97, 0.03]).frame_symbols(130),
        pmf(&[0.5, 0.0, 0.3, 0.2]).frame_symbols(3),
    ];
    designs.into_iter().map(|design| design.codebook().unwrap())
}

fn random_bits(rng: &mut ChaCha8Rng, count: usize) -> Vec<bool> {
    (0..count).map(|_| rng.random()).collect()
}

fn random_options(rng: &mut ChaCha8Rng) -> StreamOptions {
    let options = StreamOptions::new().tail([Tail::Mark, Tail::None][rng.random_range(0..2)]);
    if rng.random() {
        options.scramble(rng.random())
    } else {
        options
    }
}

fn random_cuts(rng: &mut ChaCha8Rng) -> Vec<usize> {
    let mut cut = || rng.random_range(0..1 << 14) >> rng.random_range(0..14);
    (0..11).map(|_| cut()).collect()
}

/// Random data, in one piece and cut up; then the same stream damaged, under both policies.
fn exercise(code: &Codebook, rng: &mut ChaCha8Rng, bits: usize) {
    let checker = Checker::new(code);
    let (data, options) = (random_bits(rng, bits), random_options(rng));
    checker.round_trip(&data, options, &random_cuts(rng));
    let mut symbols = checker.matching(&data, options, WHOLE);
    checker.dematching(&symbols, options, WHOLE).unwrap();
    for (errors, excess) in [(1, 0), (30, 0), (3, 2)] {
        for _ in 0..errors.min(symbols.len()) {
            let place = rng.random_range(0..symbols.len());
            symbols[place] = rng.random_range(0..code.alphabet() + excess) as u16;
        }
        checker.dematching(&symbols, options, WHOLE);
        checker.dematching(
            &symbols,
            options.on_error(OnError::Continue),
            &random_cuts(rng),
        );
        symbols.pop();
    }
}

#[test]
fn designed_codes_on_random_and_damaged_streams() {
    println!("back ends: {:?}", Backend::available().collect::<Vec<_>>());
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for code in CODES.iter() {
        exercise(code, rng, (20_000.0 * code.rate()) as usize + 500);
    }
}

#[test]
fn arbitrary_codes_on_arbitrary_streams() {
    for seed in 0..60 {
        let dice = &mut Dice::seeded(seed);
        Checker::new(&arbitrary_code(dice)).arbitrary_stream(dice, 8000);
    }
}

/// These fill the buffers of the vector kernels to the brim.
#[test]
fn long_runs_of_the_longest_codewords() {
    for (alphabet, block) in [(2, 8), (3, 5), (4, 4), (16, 2), (8, 4)] {
        let code = mb(alphabet, 0.7 * (alphabet as f64).log2()).block(block);
        let code = code.max_len(12).codebook().unwrap();
        assert_eq!(code.words().last().unwrap().codeword_len(), 12);
        Checker::new(&code).round_trip(&vec![true; 12 * 7000], StreamOptions::new(), WHOLE);
    }
}

/// These are long enough for all the lanes of the vector matcher.
#[test]
fn small_block_codes_in_bulk() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (alphabet, block) in [(2, 8), (4, 4), (16, 2)] {
        let code = mb(alphabet, 0.9 * (alphabet as f64).log2()).block(block);
        let checker = Checker::new(&code.max_len(12).codebook().unwrap());
        let mut data = random_bits(rng, 140_000);
        data[50_000..60_000].fill(true);
        data[90_000..100_000].fill(false);
        checker.matching(&data, StreamOptions::new(), WHOLE);
    }
}

#[test]
fn streams_longer_than_any_buffer() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for design in [
        mb(4, 1.75).block(4),
        mb(8, 2.5).words(300),
        mb(4, 1.75).frame_symbols(2000),
    ] {
        let checker = Checker::new(&design.codebook().unwrap());
        checker.round_trip(
            &random_bits(rng, 600_000),
            StreamOptions::new().scramble(9),
            WHOLE,
        );
    }
}

/// These have states only for a band. In the first, all zeros and all ones lead out of it and back.
#[test]
fn long_steered_frames_inside_and_outside_their_band() {
    let (symbols, rng) = (3000usize, &mut ChaCha8Rng::seed_from_u64(6));
    let (bits, books) = (4498, [0, 1, 1, 1, 3]);
    // Book 3 is free to wander until the frame needs all its bits, or has hardly any left.
    let row = |left: usize| match left {
        1 => vec![0, 1, 1, 1, 2, 1],
        _ if 2 * left <= bits => [&books[..], &[2 * left - 2, 2, 1]].concat(),
        _ => [&books[..], &[bits - 1]].concat(),
    };
    let file = serde_json::json!({"format": "dyadix-codebook", "version": 1, "alphabet": 4,
        "frame": {"bits": bits, "symbols": symbols,
        "steering": Vec::from_iter((1..=symbols).map(row)),
        "books": [
            {"lengths": [0], "words": [[0]]},
            {"lengths": [1, 1], "words": [[0], [1]]},
            {"lengths": [2, 2, 2, 2], "words": [[0], [1], [2], [3]]},
            {"lengths": [1, 2, 2], "words": [[0], [1], [2]]}]}});
    let wandering = Codebook::from_json(&file.to_string()).unwrap();
    for code in [
        wandering,
        mb(8, 2.5).frame_symbols(1500).codebook().unwrap(),
    ] {
        let bits = code.frame().unwrap().bits;
        let mut data = random_bits(rng, 19 * bits);
        data[..bits].fill(false);
        data[17 * bits..18 * bits].fill(true);
        let (checker, options) = (Checker::new(&code), StreamOptions::new());
        let mut symbols = checker.round_trip(&data, options, WHOLE);
        symbols
            .iter_mut()
            .step_by(1000)
            .for_each(|symbol| *symbol = 3);
        checker.dematching(&symbols, options.on_error(OnError::Continue), WHOLE);
    }
}

#[test]
fn constant_and_periodic_data() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for code in CODES.iter() {
        let checker = Checker::new(code);
        for period in [
            vec![false],
            vec![true],
            vec![true, false],
            random_bits(rng, 13),
        ] {
            let data: Vec<_> = period.into_iter().cycle().take(9000).collect();
            checker.round_trip(&data, StreamOptions::new(), WHOLE);
        }
    }
}

#[test]
fn every_length_up_to_64_bits_through_the_smallest_buffers() {
    let rng = &mut ChaCha8Rng::seed_from_u64(5);
    for code in CODES.iter() {
        let checker = Checker::new(code);
        for bits in 0..=64 {
            let cuts = [&[1][..], &[2], &[3, 0, 64]][bits % 3];
            checker.round_trip(&random_bits(rng, bits), random_options(rng), cuts);
        }
    }
}

#[test]
fn the_longest_codewords_and_words() {
    let unary: Vec<_> = (1..=3000).chain([3000]).map(Some).collect();
    let checker = Checker::new(&Codebook::from_lengths(&unary).unwrap());
    let data: Vec<_> = (0..20_000).map(|bit| bit % 4000 != 2998).collect();
    checker.round_trip(&data, StreamOptions::new(), WHOLE);

    let words = [(1, vec![0; crate::limits::WORD_SYMBOLS]), (1, vec![1])];
    let code = Codebook::from_words(2, words).unwrap();
    let symbols: Vec<u16> = crate::match_bytes(&code, &[0x0f; 5], StreamOptions::new()).unwrap();
    assert_eq!(symbols.len(), 20 * 65536 + 21);
    assert_eq!(
        crate::dematch_bytes(&code, &symbols, StreamOptions::new()).unwrap(),
        [0x0f; 5]
    );
}
