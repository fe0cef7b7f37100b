//! Codes in a PAS layout.

use dyadix::pas::{PasLayout, PasOptions};
use dyadix::{Ldpc, MatcherKind};

use super::{decode, encode, random_bits};

#[test]
fn a_layout_fits_any_code() {
    for (name, order, data_bits) in [
        ("nr:500,600", 8, 400),
        ("wifi:648,5/6", 16, 450),
        ("alist:tests/golden/ldpc.alist", 4, 28),
    ] {
        let mut code = Ldpc::new(name).unwrap();
        let options = PasOptions::for_code(&code, data_bits).ask(order);
        let options = options.matcher(MatcherKind::Ess);
        let json = serde_json::to_string(&options).unwrap();
        assert_eq!(json.contains("message_places"), order == 4);
        let mut layout = PasLayout::new(&serde_json::from_str(&json).unwrap()).unwrap();

        let (data, mut messages) = (random_bits(50 * data_bits), vec![0; 50 * code.k()]);
        layout.shape(&data, &mut messages).unwrap();
        let (codewords, mut samples) = (
            encode(&mut code, &messages),
            vec![0.0; 50 * layout.symbols()],
        );
        layout.modulate(&codewords, &mut samples).unwrap();
        let energy = samples.iter().map(|x| x * x).sum::<f32>() / samples.len() as f32;
        assert!((energy - 1.0).abs() < 0.05, "{name}: {energy}");

        let (mut llrs, mut back) = (vec![0.0; codewords.len()], vec![0; data.len()]);
        layout.llrs(&samples, 35.0, &mut llrs).unwrap();
        assert!(llrs.iter().map(|&llr| u8::from(llr < 0.0)).eq(codewords));
        let decoded = decode(&mut code, &llrs).0;
        layout
            .deshape(&decoded, &mut back, &mut [false; 50])
            .unwrap();
        assert!(back == data, "{name}");
    }
}

#[test]
fn message_places_move_the_bits_and_nothing_else() {
    let options = PasOptions::new(12, 8, 6).ask(4);
    let places = [11, 0, 5, 2, 9, 3, 7, 6, 1, 4, 8, 10];
    let mut plain = PasLayout::new(&options).unwrap();
    let mut moved = PasLayout::new(&options.clone().message_places(&places[..8])).unwrap();
    let expected = plain.interleaver().iter().map(|&place| &places[place]);
    assert!(expected.eq(moved.interleaver()));

    for value in 0..1 << 10 {
        let bits: [u8; 10] = std::array::from_fn(|i| (value >> i & 1) as u8);
        let (mut word, mut other, mut samples) = ([0; 12], [0; 12], [[0.0; 6]; 2]);
        plain.shape(&bits[..6], &mut word[..8]).unwrap();
        word[8..].copy_from_slice(&bits[6..]);
        (0..12).for_each(|i| other[places[i]] = word[i]);
        plain.modulate(&word, &mut samples[0]).unwrap();
        moved.modulate(&other, &mut samples[1]).unwrap();
        assert_eq!(samples[0], samples[1]);
    }
    for wrong in [
        &places[..7],
        &[0, 1, 2, 3, 4, 5, 6, 6],
        &[0, 1, 2, 3, 4, 5, 6, 12],
    ] {
        let error = PasLayout::new(&options.clone().message_places(wrong)).unwrap_err();
        assert!(error.to_string().contains("message_places"), "{error}");
    }
}
