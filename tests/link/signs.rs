//! Streams whose signs carry data, against the definition.

use bitvec::prelude::*;
use dyadix::channel::Ask;
use dyadix::modem::LabelKind;
use dyadix::{
    Codebook, Dematcher, Designer, Error, Matcher, OnError, Pmf, Status, StreamOptions, Tail,
    dematch_bits, dematch_bytes, match_bits, match_bytes,
};
use rand::{Rng, SeedableRng};

type Bits = BitSlice<u8, Msb0>;

/// Single symbols, blocks, tuned words, codewords of up to 69 bits, and frames.
fn codes() -> Vec<Codebook> {
    let shaped = Designer::new(Pmf::maxwell_boltzmann(4, 1.75).unwrap());
    let designers = [
        shaped.clone(),
        shaped.clone().block(6),
        shaped.clone().words(50),
        shaped.clone().frame_symbols(5),
        shaped.frame_symbols(70),
    ];
    let deep = Codebook::from_lengths(&Vec::from_iter((1..=70).map(|bits| Some(bits.min(69)))));
    let designed = designers.iter().map(Designer::codebook);
    designed.chain([deep]).map(Result::unwrap).collect()
}

/// Random bytes around a run of ones, which the longest codewords begin with.
fn data(count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    rand_chacha::ChaCha8Rng::seed_from_u64(1).fill_bytes(&mut bytes);
    bytes[100..140].fill(0xff);
    bytes
}

/// A unit at a time: its own bits through a matcher without PAS, and then its signs.
fn by_definition(code: &Codebook, mut data: &Bits) -> Vec<u8> {
    let mut matcher = Matcher::<u8>::new(code, StreamOptions::new().tail(Tail::None)).unwrap();
    let (half, mut symbols) = (code.alphabet() as u8, Vec::new());
    loop {
        let mut amplitudes = Vec::new();
        while amplitudes.is_empty() && !data.is_empty() {
            matcher.push_bits(&data[..1], &mut amplitudes).unwrap();
            data = &data[1..];
        }
        if amplitudes.is_empty() || data.len() < amplitudes.len() {
            return symbols;
        }
        let signed = |(a, sign): (&u8, bool)| if sign { half + a } else { half - 1 - a };
        symbols.extend(amplitudes.iter().zip(data.iter().by_vals()).map(signed));
        data = &data[amplitudes.len()..];
    }
}

#[test]
fn each_unit_takes_its_signs_after_its_own_bits() {
    let (data, options) = (data(8000), StreamOptions::new().tail(Tail::None).pas());
    for code in codes() {
        let symbols = match_bytes::<u8>(&code, &data, options).unwrap();
        assert!(
            symbols == by_definition(&code, data.view_bits()),
            "{code:?}"
        );
        let back = dematch_bits(&code, &symbols, options).unwrap();
        assert!(back.len() > 8 * data.len() - 200 && data.view_bits::<Msb0>().starts_with(&back));

        let nr = options.labels(LabelKind::Nr);
        let mirrored = Vec::from_iter(symbols.iter().map(|s| 2 * code.alphabet() as u8 - 1 - s));
        assert!(match_bytes::<u8>(&code, &data, nr).unwrap() == mirrored);
        assert!(dematch_bits(&code, &mirrored, nr).unwrap() == back);
    }
}

#[test]
fn any_number_of_bits_comes_back() {
    let (data, options) = (data(100_000), StreamOptions::new().scramble(5).pas());
    for code in codes() {
        for count in (0..200).step_by(7).chain([191, 192, 193, 8 * data.len()]) {
            let bits = &data.view_bits::<Msb0>()[..count];
            let symbols = match_bits::<u16>(&code, bits, options).unwrap();
            assert!(dematch_bits(&code, &symbols, options).unwrap() == bits);
        }
    }
}

#[test]
fn buffers_of_any_size_give_the_same_stream() {
    let (data, options) = (data(300), StreamOptions::new().pas());
    for (code, size) in codes().iter().flat_map(|code| [(code, 1), (code, 11)]) {
        let whole = match_bytes::<u8>(code, &data, options).unwrap();
        let mut matcher = Matcher::new(code, options).unwrap();
        let (mut symbols, mut buffer, mut rest) = (Vec::new(), vec![0; size], &data[..]);
        while !rest.is_empty() {
            let progress = matcher.process(&rest[..size.min(rest.len())], &mut buffer);
            let progress = progress.unwrap();
            symbols.extend(&buffer[..progress.produced]);
            rest = &rest[progress.consumed..];
        }
        matcher.finish_into(&mut symbols);
        assert_eq!(symbols, whole);

        let (mut dematcher, mut back) = (Dematcher::new(code, options).unwrap(), Vec::new());
        let started = dematcher.process(&whole[..3], &mut [0; 99]).unwrap();
        assert_eq!(started.status, Status::NeedsInput);
        dematcher.reset();
        for piece in whole.chunks(size) {
            dematcher.push(piece, &mut back).unwrap();
        }
        dematcher.finish_into(&mut back).unwrap();
        assert_eq!(back, data);
    }
}

#[test]
fn a_wrong_sign_costs_one_bit_and_a_foreign_symbol_is_named() {
    let (data, options) = (data(500), StreamOptions::new().pas());
    for code in codes() {
        let mut symbols = match_bytes::<u8>(&code, &data, options).unwrap();
        let order = options.alphabet(&code);
        symbols[150] = order as u8 - 1 - symbols[150];
        let back = dematch_bytes(&code, &symbols, options).unwrap();
        let wrong = back.iter().zip(&data).map(|(a, b)| (a ^ b).count_ones());
        assert_eq!((wrong.sum::<u32>(), back.len()), (1, data.len()));

        symbols[200] = order as u8;
        let error = dematch_bytes(&code, &symbols, options).unwrap_err();
        assert!(
            matches!(error, Error::InvalidSymbol { offset: 200, symbol, alphabet, .. }
                if (symbol, alphabet) == (order, order)),
            "{error}"
        );
        let lenient = dematch_bytes(&code, &symbols, options.on_error(OnError::Continue));
        assert_eq!(lenient.unwrap()[..5], data[..5]);
    }
}

#[test]
fn codes_that_cannot_take_signs_are_refused() {
    let options = StreamOptions::new().pas();
    let signed = Designer::new(Ask::new(4, 9.0).unwrap()).codebook().unwrap();
    let error = Matcher::<u8>::new(&signed, options).unwrap_err();
    assert!(error.to_string().contains("not positive"), "{error}");
    let wide = Codebook::from_lengths(&[Some(8); 256]).unwrap();
    assert!(Dematcher::<u8>::new(&wide, options).is_err());
    assert!(Dematcher::<u16>::new(&wide, options).is_ok());
}
