//! Files of format version 1, which every release must read and reproduce. Never rewrite them.

use std::fs;
use std::path::Path;

use dyadix::{Codebook, StreamOptions, Tail, dematch_bytes, match_bytes};

#[test]
fn golden_streams_are_reproduced_and_read_back() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden");
    let data = fs::read(folder.join("data.bin")).unwrap();
    let cases: Vec<serde_json::Value> =
        serde_json::from_slice(&fs::read(folder.join("cases.json")).unwrap()).unwrap();
    assert!(cases.len() >= 7);
    for case in cases {
        let path = |key: &str| folder.join(case[key].as_str().unwrap());
        let code = Codebook::load(path("code")).unwrap();
        assert_eq!(code.fingerprint(), case["fingerprint"], "{case}");
        assert_eq!(
            Codebook::from_json(&code.to_json()).unwrap(),
            code,
            "{case}"
        );

        let seed = case["scramble_seed"].as_u64();
        let options = seed.map_or(StreamOptions::new(), |seed| {
            StreamOptions::new().scramble(seed)
        });
        let stream = fs::read(path("symbols")).unwrap();
        let symbols: Vec<u16> = match code.alphabet() {
            ..=256 => stream.into_iter().map(u16::from).collect(),
            _ => stream
                .chunks(2)
                .map(|pair| u16::from_le_bytes([pair[0], pair[1]]))
                .collect(),
        };
        assert!(
            match_bytes::<u16>(&code, &data, options).unwrap() == symbols,
            "{case}"
        );
        assert!(
            dematch_bytes(&code, &symbols, options).unwrap() == data,
            "{case}"
        );
    }
}

#[test]
fn the_papers_code_on_a_stream_worked_by_hand() {
    let code = Codebook::from_lengths(&[Some(1), Some(2), Some(3), Some(3), None]).unwrap();
    // 0 10 110 111 0 0 10 110, then the mark: 10.
    let symbols: Vec<u8> =
        match_bytes(&code, &[0b0101_1011, 0b1001_0110], StreamOptions::new()).unwrap();
    assert_eq!(symbols, [0, 1, 2, 3, 0, 0, 1, 2, 1]);
}

/// The first test vector of ChaCha8: a zero key and nonce.
#[test]
fn the_default_scrambler_is_chacha8_with_a_zero_key() {
    let identity = Codebook::from_lengths(&[Some(8); 256]).unwrap();
    let options = StreamOptions::new().scramble(0).tail(Tail::None);
    let key_stream: Vec<u8> = match_bytes(&identity, &[0; 8], options).unwrap();
    assert_eq!(key_stream, [0x3e, 0x00, 0xef, 0x2f, 0x89, 0x5f, 0x40, 0xd6]);
}
