use std::collections::HashSet;

use bitvec::prelude::*;
use dyadix::{
    Codebook, Designer, Error, FrameMatcher, Pmf, StreamOptions, dematch_bytes, match_bytes,
};

use super::{mb4, random_bytes};

fn design(pmf: &[f64], bits: usize, symbols: usize) -> Codebook {
    let designer = Designer::new(Pmf::new(pmf).unwrap());
    designer
        .frame_bits(bits)
        .frame_symbols(symbols)
        .codebook()
        .unwrap()
}

fn matched(code: &Codebook, frames: usize, bits: &[u8]) -> Vec<u8> {
    let mut symbols = vec![0; frames * code.frame().unwrap().symbols];
    FrameMatcher::new(code)
        .unwrap()
        .match_frames(bits, &mut symbols)
        .unwrap();
    symbols
}

fn dematched(code: &Codebook, symbols: &[u8]) -> (Vec<u8>, Vec<bool>) {
    let size = code.frame().unwrap();
    let frames = symbols.len() / size.symbols;
    let (mut bits, mut valid) = (
        vec![0xff; (frames * size.bits).div_ceil(8)],
        vec![false; frames],
    );
    FrameMatcher::new(code)
        .unwrap()
        .dematch_frames(symbols, &mut bits, &mut valid)
        .unwrap();
    (bits, valid)
}

#[test]
fn in_small_frames_exactly_the_images_of_all_inputs_are_valid() {
    for (pmf, symbols) in [
        (&[0.5, 0.3, 0.2][..], 7),
        (&[0.8, 0.2], 11),
        (&[0.4, 0.0, 0.35, 0.25], 5),
        (&[1.0; 5], 1),
    ] {
        let usable = pmf.iter().filter(|&&p| p > 0.0).count() as f64;
        for bits in 1..=(symbols as f64 * usable.log2()) as usize {
            let code = design(pmf, bits, symbols);
            let input = |value: usize| (0..bits).rev().map(move |place| value >> place & 1 == 1);
            let mut inputs: BitVec<u8, Msb0> = (0..1 << bits).flat_map(input).collect();
            inputs.set_uninitialized(false);
            let images = matched(&code, 1 << bits, inputs.as_raw_slice());
            assert_eq!(
                dematched(&code, &images),
                (inputs.into_vec(), vec![true; 1 << bits])
            );
            assert!(images.iter().all(|&symbol| pmf[usize::from(symbol)] > 0.0));

            let (images, base): (HashSet<_>, _) = (images.chunks(symbols).collect(), pmf.len());
            let frame = |value: usize| {
                (0..symbols as u32).map(move |place| (value / base.pow(place) % base) as u8)
            };
            let all: Vec<u8> = (0..base.pow(symbols as u32)).flat_map(frame).collect();
            let expected: Vec<_> = all
                .chunks(symbols)
                .map(|frame| images.contains(frame))
                .collect();
            assert_eq!(
                dematched(&code, &all).1,
                expected,
                "{pmf:?}, {bits} to {symbols}"
            );
        }
    }
}

#[test]
fn large_frames_round_trip_on_random_and_constant_data() {
    let long = mb4().frame_symbols(5001).codebook().unwrap();
    for code in [
        mb4().frame_symbols(256).codebook().unwrap(),
        long,
        design(&[1.0; 3], 1584, 1000),
    ] {
        for frames in [0, 1, 11, 72] {
            let bits = frames * code.frame().unwrap().bits;
            for mut data in [
                random_bytes(bits.div_ceil(8)),
                vec![0; bits.div_ceil(8)],
                vec![0xff; bits.div_ceil(8)],
            ] {
                data.view_bits_mut::<Msb0>()[bits..].fill(false);
                assert!(
                    dematched(&code, &matched(&code, frames, &data)) == (data, vec![true; frames])
                );
            }
        }
    }
}

#[test]
fn a_full_frame_is_its_bits_written_in_the_base_of_the_alphabet() {
    let code = design(&[1.0; 3], 126, 80);
    let number = u128::from_be_bytes(random_bytes(16).try_into().unwrap()) >> 2;
    let digits: Vec<u8> = (0..80)
        .rev()
        .map(|place| (number / 3u128.pow(place) % 3) as u8)
        .collect();
    assert_eq!(matched(&code, 1, &(number << 2).to_be_bytes()), digits);
}

#[test]
fn an_error_stays_in_its_frame_and_a_stream_names_that_frame() {
    let (code, data) = (
        mb4().frame_bits(168).frame_symbols(96).codebook().unwrap(),
        random_bytes(21 * 20),
    );
    let mut symbols = matched(&code, 20, &data);
    symbols[13 * 96..14 * 96].fill(3);
    let (bits, valid) = dematched(&code, &symbols);
    assert!(bits[..13 * 21] == data[..13 * 21] && bits[14 * 21..] == data[14 * 21..]);
    assert_eq!(valid, (0..20).map(|frame| frame != 13).collect::<Vec<_>>());

    let mut stream = match_bytes::<u8>(&code, &data, StreamOptions::new()).unwrap();
    stream[..symbols.len()].copy_from_slice(&symbols);
    let error = dematch_bytes(&code, &stream, StreamOptions::new()).unwrap_err();
    assert!(
        matches!(
            error,
            Error::InvalidFrame {
                frame: 13,
                offset: 1248,
                ..
            }
        ),
        "{error}"
    );
}

#[test]
fn buffers_of_the_wrong_size_are_refused() {
    let mut frames = FrameMatcher::<u8>::new(&design(&[0.5, 0.3, 0.2], 12, 10)).unwrap();
    let errors = [
        frames.match_frames(&[0; 3], &mut [0; 19]),
        frames.match_frames(&[0; 4], &mut [0; 20]),
        frames.dematch_frames(&[0; 20], &mut [0; 3], &mut [false; 3]),
    ];
    let expected = [
        "expected 20 symbols, to fill whole frames, found 19",
        "expected 3 bytes of bits for these frames, found 4",
        "expected 2 validity flags, one for each frame, found 3",
    ];
    assert_eq!(errors.map(|error| error.unwrap_err().to_string()), expected);
    assert!(FrameMatcher::<u8>::new(&mb4().codebook().unwrap()).is_err());
}
