//! The files of ESS and OESS.

use dyadix::{Codebook, MatcherKind};
use serde_json::{Value, json};

use super::refused;

/// A valid file, but for the keys of the frame that `changes` has.
fn file(changes: Value) -> String {
    let mut frame = json!({
        "bits": 6, "symbols": 4, "energies": [1, 9, null, 25, 49], "max_energy": 60, "precision": 9
    });
    for (key, value) in changes.as_object().unwrap() {
        frame[key] = value.clone();
    }
    let (format, matcher) = ("dyadix-codebook", "oess");
    json!({"format": format, "version": 2, "matcher": matcher, "alphabet": 5, "frame": frame})
        .to_string()
}

#[test]
fn a_file_is_written_as_it_was_read() {
    for changes in [
        json!({}),
        json!({"precision": "exact"}),
        json!({"precision": u32::MAX, "max_energy": u64::MAX}),
        json!({"bits": 1, "symbols": 700, "max_energy": 900}),
    ] {
        let text = file(changes);
        let code = Codebook::from_json(&text).unwrap();
        assert_eq!(code.matcher(), MatcherKind::Oess);
        assert_eq!(code.symbol_pmf().probabilities()[2], 0.0);
        let parsed = |text: &str| serde_json::from_str::<Value>(text).unwrap();
        assert_eq!(parsed(&code.to_json()), parsed(&text));
    }
}

#[test]
fn a_file_that_fixes_no_mapping_is_refused() {
    for (changes, cause) in [
        (json!({"bits": 7}), "at most 6 bits, not 7"),
        (json!({"max_energy": 3}), "the maximum energy is 3"),
        (json!({"max_energy": -1}), "invalid value"),
        (json!({"precision": 0}), "the precision is 0"),
        (
            json!({"precision": "high"}),
            "a number of bits or \"exact\"",
        ),
        (json!({"energies": [1, 9]}), "expected 5 energies"),
        (json!({"energies": [1, 9, 2.5, 25, 49]}), "floating point"),
        (
            json!({"energies": [1, null, null, null, null]}),
            "can be sent is 1",
        ),
        (
            json!({"energies": [1, 9, u64::MAX, 25, 49]}),
            "the energy at index 2",
        ),
    ] {
        refused(&file(changes), cause);
    }
}

#[test]
fn a_small_file_cannot_ask_for_a_large_trellis() {
    let most = u64::MAX;
    for changes in [
        json!({"symbols": 65536, "max_energy": most}),
        json!({"symbols": 2048, "max_energy": 22616, "precision": "exact"}),
        json!({"symbols": 65536, "energies": [0, 0, 0, 0, 0], "precision": 33}),
        json!({"energies": [0, 1, 2, 3, 1u64 << 36], "max_energy": most}),
    ] {
        refused(&file(changes), "ccdm");
    }
}
