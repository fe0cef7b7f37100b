//! Constant-composition frames: known words, and small frames in full.

use bitvec::prelude::*;
use dyadix::design::{Precision, Source};
use dyadix::sim::p_value;
use dyadix::{Codebook, Designer, FrameMatcher, StreamOptions, match_bytes};

use super::random_bytes;

fn composed(counts: &[usize]) -> Designer {
    Designer::new(Source::composition(counts).unwrap())
}

/// The frames of the inputs 0, 1, 2, …
fn all_frames(code: &Codebook) -> Vec<Vec<u8>> {
    let size = code.frame().unwrap();
    let input = |value: usize| {
        (0..size.bits)
            .rev()
            .map(move |place| value >> place & 1 == 1)
    };
    let inputs: BitVec<u8, Msb0> = (0..1 << size.bits).flat_map(input).collect();
    let mut symbols = vec![0; size.symbols << size.bits];
    let mut matcher = FrameMatcher::new(code).unwrap();
    matcher
        .match_frames(inputs.as_raw_slice(), &mut symbols)
        .unwrap();
    symbols.chunks(size.symbols).map(Vec::from).collect()
}

#[test]
fn exact_frames_are_the_known_words() {
    let exact = |counts| {
        all_frames(
            &composed(counts)
                .precision(Precision::Exact)
                .codebook()
                .unwrap(),
        )
    };
    // Böcherer, "Probabilistic Amplitude Shaping" (2023), example 2.8.
    assert_eq!(
        exact(&[3, 1]),
        [[0, 0, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0], [1, 0, 0, 0]]
    );
    let frames = exact(&[3, 2, 1]);
    assert_eq!(frames.len(), 32);
    assert_eq!(frames[..2], [[0, 0, 0, 1, 1, 2], [0, 0, 0, 1, 2, 1]]);
    assert_eq!(frames[31], [1, 0, 0, 0, 2, 1]);
}

#[test]
fn any_small_frame_dematches_to_the_first_input_that_is_not_before_it() {
    let precisions = [2, 4, 5, 6, 8, 31, 47].map(Precision::Bits);
    for counts in [&[7, 1][..], &[4, 4], &[3, 2, 2], &[2, 0, 1, 2, 1], &[1; 5]] {
        // One symbol more than the alphabet has.
        let (base, length) = (counts.len() + 1, counts.iter().sum::<usize>());
        let word = |value: usize| {
            (0..length as u32)
                .rev()
                .map(move |place| (value / base.pow(place) % base) as u8)
        };
        let words: Vec<u8> = (0..base.pow(length as u32)).flat_map(word).collect();
        let occurs =
            |word: &[u8], symbol| word.iter().filter(|&&s| usize::from(s) == symbol).count();
        let is_composed = |word: &[u8]| (0..counts.len()).all(|s| occurs(word, s) == counts[s]);
        let arrangements = Vec::from_iter(words.chunks(length).filter(|word| is_composed(word)));

        for precision in precisions.into_iter().chain([Precision::Exact]) {
            let Ok(code) = composed(counts).precision(precision).codebook() else {
                assert!(matches!(precision, Precision::Bits(..=5)), "{counts:?}");
                continue;
            };
            let (frames, bits) = (all_frames(&code), code.frame().unwrap().bits);
            assert!(
                frames.is_sorted_by(|a, b| a < b) && frames.iter().all(|frame| is_composed(frame))
            );
            if precision == Precision::Exact {
                assert_eq!(frames, arrangements[..1 << arrangements.len().ilog2()]);
            }
            let mut valid = vec![false; words.len() / length];
            let mut data = vec![0; (valid.len() * bits).div_ceil(8)];
            let mut matcher = FrameMatcher::new(&code).unwrap();
            matcher
                .dematch_frames(&words, &mut data, &mut valid)
                .unwrap();
            let inputs = data.view_bits::<Msb0>().chunks(bits);
            for ((word, input), valid) in words.chunks(length).zip(inputs).zip(valid) {
                let first = frames
                    .partition_point(|frame| frame[..] < *word)
                    .min(frames.len() - 1);
                let expected = (first, frames[first] == word);
                assert_eq!((input.load_be(), valid), expected, "{word:?}, {precision}");
            }
        }
    }
}

#[test]
fn the_longest_frames_come_back_from_random_and_constant_data() {
    let frames = 8;
    for designer in [
        composed(&[16_635, 12_204, 6568, 2593]),
        composed(&[28_690, 21_047, 11_327, 4472]),
        composed(&[65_535, 1]),
        composed(&[3000, 2000, 1000]).precision(Precision::Exact),
        composed(&[3; 1000]),
    ] {
        let mut matcher = FrameMatcher::<u16>::new(&designer.codebook().unwrap()).unwrap();
        let size = matcher.size();
        let mut data = random_bytes(size.bits * frames / 8);
        data.view_bits_mut::<Msb0>()[..size.bits].fill(false);
        data.view_bits_mut::<Msb0>()[size.bits..2 * size.bits].fill(true);
        let (mut symbols, mut back) = (vec![0; frames * size.symbols], vec![0; data.len()]);
        let mut valid = vec![false; frames];
        matcher.match_frames(&data, &mut symbols).unwrap();
        matcher
            .dematch_frames(&symbols, &mut back, &mut valid)
            .unwrap();
        assert!(back == data && !valid.contains(&false), "{size:?}");
        assert!(symbols[..size.symbols].is_sorted());
    }
}

#[test]
fn the_test_of_fit_sees_biased_data_behind_the_right_composition() {
    let code = composed(&[37, 30, 19, 10]).codebook().unwrap();
    let p = |data: &[u8]| {
        let symbols: Vec<u8> = match_bytes(&code, data, StreamOptions::new()).unwrap();
        p_value(&code, &symbols[..500 * 96]).unwrap()
    };
    let uniform = random_bytes(11_000);
    let biased = Vec::from_iter(uniform.iter().map(|byte| byte & 0x7f));
    assert!(p(&uniform) > 1e-3 && p(&biased) < 1e-9);
}
