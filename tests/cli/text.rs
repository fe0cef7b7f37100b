//! Bits and symbols as other programs print them.

use crate::shell::{Outcome, feed};

/// On 16 equally likely symbols, each is its own four bits.
fn convert(command: &str, input: impl AsRef<[u8]>) -> Outcome {
    let options = "--amplitudes 16 --entropy 4 --tail none --bit-format text --symbol-format text";
    feed(&format!("dyadix {command} {options}"), input)
}

#[test]
fn lists_and_floats_are_read() {
    for bits in [
        "1,1,0,0,0,0,0,1\r\n",
        "[[1 1 0 0]\n [0 0 0 1]]",
        "{1., 1., 0., 0.}; {0., 0., 0., 1.}",
        "1.000000000000000000e+00\n1.00000000E+000 0.0 0e0 \"0001\"",
    ] {
        assert_eq!(convert("match", bits).text(), "12\n1\n", "{bits:?}");
    }
    for symbols in [
        "[12, 1]",
        "(12,1,)",
        "12.0;1.0",
        "1.200000000000000000e+01\n1.0e+00",
    ] {
        assert_eq!(
            convert("dematch", symbols).text(),
            "11000001\n",
            "{symbols:?}"
        );
    }
}

#[test]
fn utf16_is_read_with_or_without_its_mark() {
    for text in ["\u{feff}12\r\n1\r\n", "12 1"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes = Vec::from_iter(text.encode_utf16().flat_map(order));
            assert_eq!(convert("dematch", &bytes).text(), "11000001\n");
            convert("dematch", &bytes[..bytes.len() - 1]).ends(1, "outside ASCII");
        }
    }
}

#[test]
fn what_would_add_or_lose_a_value_is_refused() {
    for command in ["match", "dematch"] {
        for (text, message) in [
            ("1,,0", "column 3 of the input: a value is missing"),
            (",0\n0,1\n1,1", "column 1 of the input: a value is missing"),
            ("[1] 1 0", "column 5 of the input: found a number outside"),
            ("[1 0 ... 0 1]", "found '.'"),
            ("[1, 0, 1", "never closed"),
            ("1 0]", "found ']'"),
            ("0.5", "found 0.5"),
            ("1.0e-01 1", "found 1.0e-01"),
        ] {
            convert(command, text).ends(1, message);
        }
    }
    convert("match", "1.0e+01").ends(1, "no bit");
    convert("match", "10.0").ends(1, "found '.'");
    convert("dematch", "1e10").ends(1, "too large");
}
