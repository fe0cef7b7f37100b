//! The frames of ESS and OESS, against known values and against listing all words.

use std::collections::HashMap;

use bitvec::prelude::*;
use dyadix::design::Precision;
use dyadix::{Codebook, Designer, FrameMatcher, MatcherKind, Pmf};

use super::{mb4, random_bytes};

const KINDS: [MatcherKind; 2] = [MatcherKind::Ess, MatcherKind::Oess];

/// The frames of all 2ᴷ inputs, in their order.
fn all_frames(code: &Codebook) -> Vec<Vec<u8>> {
    let size = code.frame().unwrap();
    let input = |rank: usize| (0..size.bits).rev().map(move |bit| rank >> bit & 1 == 1);
    let inputs: BitVec<u8, Msb0> = (0..1 << size.bits).flat_map(input).collect();
    let mut symbols = vec![0; size.symbols << size.bits];
    let mut matcher = FrameMatcher::new(code).unwrap();
    matcher
        .match_frames(inputs.as_raw_slice(), &mut symbols)
        .unwrap();
    symbols.chunks(size.symbols).map(<[u8]>::to_vec).collect()
}

/// All words of `length` on `symbols`, in the lexicographic order that these give.
fn all_words(symbols: &[u8], length: usize) -> Vec<Vec<u8>> {
    let longer =
        |word: &Vec<u8>| Vec::from_iter(symbols.iter().map(|&s| [&word[..], &[s]].concat()));
    (0..length).fold(vec![vec![]], |words, _| {
        words.iter().flat_map(longer).collect()
    })
}

/// The exact rows are what `encode` of pyrsess 0.1.0 gives, as `ESS` or `OESS` of (energy, length,
/// 8), with amplitude 2a + 1 written as a. It has no rounded counts: the last row is from the
/// definition in docs/sphere.md, worked out in Python's integers.
#[test]
fn known_ranks_have_their_frames() {
    let ([ess, oess], exact) = (KINDS, Precision::Exact);
    for (kind, max_energy, precision, bits, ranks, frames) in [
        (ess, 28, exact, 4, &[1, 2, 8, 15][..], "0001 0002 0110 1100"),
        (ess, 60, exact, 6, &[57, 58, 63], "1210 1211 2002"),
        (oess, 60, exact, 6, &[57, 58, 63], "3000 0013 0212"),
        (ess, 120, exact, 13, &[1000, 8191], "00112102 11212012"),
        (
            ess,
            120,
            Precision::Bits(3),
            13,
            &[1000, 8191],
            "00131021 22011112",
        ),
    ] {
        let designer = mb4().matcher(kind).frame_symbols(frames.find(' ').unwrap());
        let code = designer
            .max_energy(max_energy)
            .precision(precision)
            .codebook()
            .unwrap();
        assert_eq!(code.frame().unwrap().bits, bits);
        let all = all_frames(&code);
        let text = |&rank: &usize| String::from_iter(all[rank].iter().map(u8::to_string));
        assert_eq!(Vec::from_iter(ranks.iter().map(text)).join(" "), frames);
    }
}

/// The frames are from pyrsess 0.1.0, as `ESS(1120, 96, 8)` and `OESS(1120, 96, 8)`.
#[test]
fn exact_frames_are_those_of_pyrsess() {
    let data = [*b"probabilistic shaping", [0xff; 21]].concat();
    let ess = [
        "100001101000230111010131011031313200001200120103120200110011022220101113121222001010010011010203",
        "313300121101101031220111010001200030121002000000102212201230100202002101030202022001030010110100",
    ];
    let oess = [
        "110011010001303111202100302310201000000013001000200011210003100011121320312001201102010111321003",
        "300022100223020201210101300000102111201112101100122110000202010220031021221020110100212130012010",
    ];
    for (kind, expected) in KINDS.into_iter().zip([ess, oess]) {
        let designer = mb4().matcher(kind).frame_symbols(96).max_energy(1120);
        let code = designer.precision(Precision::Exact).codebook().unwrap();
        let mut symbols = [0u8; 2 * 96];
        let mut matcher = FrameMatcher::new(&code).unwrap();
        matcher.match_frames(&data, &mut symbols).unwrap();
        assert_eq!(symbols.map(|a| a + b'0'), expected.concat().as_bytes());
    }
}

/// Energies with ties, gaps and a common divisor, each with a frame length. 0 is never sent.
const SMALL: [(&[u64], usize); 5] = [
    (&[1, 9, 25, 49], 4),
    (&[7, 2], 9),
    (&[9, 1, 1, 9], 4),
    (&[14, 0, 5, 8], 5),
    (&[3, 20, 4, 4, 11, 6, 30, 5, 9], 2),
];

/// Every code on these energies, with its maximum energy.
fn small_codes(energies: &[u64], length: usize, precision: Precision) -> Vec<(Codebook, u64)> {
    let target = Pmf::new(Vec::from_iter(energies.iter().map(|&e| f64::from(e > 0)))).unwrap();
    let most = (length as f64 * target.entropy() + 1e-9) as usize;
    let designer = Designer::new(target)
        .energies(energies)
        .frame_symbols(length);
    let designs = KINDS.into_iter().flat_map(|kind| {
        let designer = designer.clone().matcher(kind).precision(precision);
        // Short counts may not carry the most bits.
        (1..=most).map_while(move |bits| designer.clone().frame_bits(bits).design().ok())
    });
    let codes = Vec::from_iter(designs.map(|d| (d.codebook, d.report.max_energy.unwrap())));
    assert!(codes.len() == 2 * most || precision != Precision::Exact && codes.len() >= most);
    codes
}

#[test]
fn exact_frames_are_the_words_of_the_least_sphere_in_their_order() {
    for (energies, length) in SMALL {
        let energy = |word: &Vec<u8>| word.iter().map(|&s| energies[usize::from(s)]).sum::<u64>();
        let mut symbols = Vec::from_iter(0..energies.len() as u8);
        symbols.retain(|&symbol| energy(&vec![symbol]) > 0);
        symbols.sort_by_key(|&symbol| energy(&vec![symbol]));
        for (code, max_energy) in small_codes(energies, length, Precision::Exact) {
            let (frames, mut words) = (all_frames(&code), all_words(&symbols, length));
            words.retain(|word| energy(word) <= max_energy);
            assert!(
                words
                    .iter()
                    .filter(|word| energy(word) < max_energy)
                    .count()
                    < frames.len()
            );
            if code.matcher() == MatcherKind::Oess {
                words.sort_by_key(|word| energy(word) == max_energy);
            }
            assert_eq!(frames, words[..frames.len()], "{}", code.to_json());
        }
    }
}

#[test]
fn of_all_words_just_the_frames_are_valid_and_make_up_the_pmf() {
    let precisions = [1, 2, 4, 14, 25, 40].map(Precision::Bits);
    for (energies, length) in SMALL {
        let words = all_words(&Vec::from_iter(0..=energies.len() as u8), length);
        let codes = |precision| small_codes(energies, length, precision);
        for (code, _) in precisions
            .into_iter()
            .chain([Precision::Exact])
            .flat_map(codes)
        {
            let (frames, bits) = (all_frames(&code), code.frame().unwrap().bits);
            let ranks: HashMap<_, _> = frames.iter().zip(0..).collect();
            assert_eq!(ranks.len(), frames.len());

            let mut back = vec![0; (words.len() * bits).div_ceil(8)];
            let mut valid = vec![false; words.len()];
            let mut matcher = FrameMatcher::new(&code).unwrap();
            matcher
                .dematch_frames(&words.concat(), &mut back, &mut valid)
                .unwrap();
            let found = back.view_bits::<Msb0>().chunks(bits).zip(valid);
            for (word, (rank, valid)) in words.iter().zip(found) {
                let rank = valid.then(|| rank.load_be::<u16>());
                assert_eq!(
                    rank.as_ref(),
                    ranks.get(word),
                    "{word:?} in {}",
                    code.to_json()
                );
            }

            let symbols = frames.concat();
            for (p, symbol) in code.symbol_pmf().probabilities().iter().zip(0..) {
                let count = symbols.iter().filter(|&&s| s == symbol).count();
                assert!((p - count as f64 / symbols.len() as f64).abs() < 1e-12);
            }
        }
    }
}

#[test]
fn a_frame_is_the_same_alone_and_in_any_batch() {
    for kind in KINDS {
        let code = mb4().matcher(kind).frame_symbols(96).codebook().unwrap();
        let mut matcher = FrameMatcher::<u8>::new(&code).unwrap();
        let mut data = random_bytes(300 * 21);
        data[21..42].fill(0);
        data[63..84].fill(0xff);
        let mut expected = vec![0; 300 * 96];
        matcher.match_frames(&data, &mut expected).unwrap();
        for frames in [1, 3, 5, 10, 150] {
            let (mut symbols, mut back) = (vec![0; frames * 96], vec![0; frames * 21]);
            let mut valid = vec![false; frames];
            for (data, expected) in data.chunks(frames * 21).zip(expected.chunks(frames * 96)) {
                matcher.match_frames(data, &mut symbols).unwrap();
                matcher
                    .dematch_frames(expected, &mut back, &mut valid)
                    .unwrap();
                assert!(symbols == expected && back == data && !valid.contains(&false));
            }
        }
    }
}

#[test]
fn a_frame_beyond_the_sphere_keeps_its_leading_bits() {
    let code = mb4()
        .matcher(MatcherKind::Ess)
        .frame_symbols(96)
        .codebook()
        .unwrap();
    let mut matcher = FrameMatcher::<u8>::new(&code).unwrap();
    let (data, mut frame, mut back, mut valid) = (random_bytes(21), [0; 96], [0; 21], [true]);
    matcher.match_frames(&data, &mut frame).unwrap();
    frame[80..].fill(3);
    matcher
        .dematch_frames(&frame, &mut back, &mut valid)
        .unwrap();
    assert_eq!((&back[..15], valid), (&data[..15], [false]));
}
