//! Valid files load, whichever tool wrote them.

use dyadix::{Codebook, Designer, Pmf, StreamOptions, dematch_bytes, match_bytes};
use serde_json::{Value, json};

use super::{refused, valid_radix, valid_words};

#[test]
fn files_that_other_tools_saved_again_load() {
    let mb4 = || Designer::new(Pmf::maxwell_boltzmann(4, 1.75).unwrap());
    for code in [
        mb4()
            .block(2)
            .codebook()
            .unwrap()
            .with_levels(&[1.0, 3.0, 5.0, 7.0])
            .unwrap(),
        mb4().frame_symbols(12).codebook().unwrap(),
        Codebook::from_json(&valid_radix()).unwrap(),
    ] {
        // A `Value` sorts its keys, which puts "version" after the code.
        let mut value: Value = serde_json::from_str(&code.to_json()).unwrap();
        value["comment"] = json!({"by": "Böcherer 📡", "words": [null, 1.5]});
        if let Some(frame) = value.get_mut("frame") {
            frame["name"] = "short".into();
            value["points"] = Value::Null;
        } else {
            value["words"][0]["probability"] = 0.25.into();
        }
        let windows = format!("\u{feff}{value:#}\n")
            .replace('\n', "\r\n")
            .replace("  ", "\t");
        let utf16 = |bytes: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(bytes).collect();
        for saved in [
            value.to_string().into_bytes(),
            value.to_string().replace('-', r"\u002d").into_bytes(),
            windows.clone().into_bytes(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ] {
            assert_eq!(Codebook::read(&saved[..]).unwrap(), code);
        }
    }
}

/// The reader looks at the first 64 KiB before it takes the rest.
#[test]
fn a_long_file_loads_wherever_its_start_ends() {
    let keys = r#"{"points": [-1.5e-1, 0.25, 1E+0], "note": [true, null, "\ud83d\udce1 é"],"#;
    let text = valid_words().replacen('{', keys, 1);
    let code = Codebook::from_json(&text).unwrap();
    for shift in 0..text.len() {
        let padded = " ".repeat((1 << 16) - shift) + &text;
        assert_eq!(Codebook::read(padded.as_bytes()).unwrap(), code, "{shift}");
    }
}

#[test]
fn codewords_beyond_64_bits_survive_the_file() {
    // Symbol i has i ones and a zero, and the last has ones only.
    let lengths: Vec<_> = (1..=200).chain([200]).map(Some).collect();
    let text = Codebook::from_lengths(&lengths).unwrap().to_json();
    let value: Value = serde_json::from_str(&text).unwrap();
    for ones in 0..200 {
        assert_eq!(value["words"][ones]["bits"], "1".repeat(ones) + "0");
    }
    let (code, options) = (Codebook::from_json(&text).unwrap(), StreamOptions::new());
    let data = [&[0xff; 37][..], &[0xfe]].concat();
    let symbols: Vec<u8> = match_bytes(&code, &data, options).unwrap();
    assert_eq!(symbols, [200, 103, 1]);
    assert_eq!(dematch_bytes(&code, &symbols, options).unwrap(), data);

    // Swapped, the two longest differ from the canonical ones in their 200th bit alone.
    let (zero, one) = (
        format!("{}0\"", "1".repeat(199)),
        format!("{}\"", "1".repeat(200)),
    );
    let swapped = text
        .replace(&zero, "?")
        .replace(&one, &zero)
        .replace('?', &one);
    refused(&swapped, "word 199 is not canonical");
}
