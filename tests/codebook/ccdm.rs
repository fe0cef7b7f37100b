//! Files of constant composition.

use dyadix::Codebook;

use super::refused;

const VALID: &str = r#"{"format": "dyadix-codebook", "version": 2, "matcher": "ccdm", "alphabet": 3,
 "frame": {"bits": 5, "symbols": 6,
 "precision": 31, "composition": [3,2,1]}}
"#;

#[test]
fn a_file_is_written_as_it_was_read() {
    for text in [VALID, &VALID.replace("31", r#""exact""#)] {
        assert_eq!(Codebook::from_json(text).unwrap().to_json(), text);
    }
}

#[test]
fn defects_are_named() {
    let endless = format!("[{}0]", "0,".repeat(70_000));
    for (from, to, cause) in [
        (r#""bits": 5"#, r#""bits": 6"#, "at most 5 bits, not 6"),
        (
            r#""symbols": 6"#,
            r#""symbols": 65537"#,
            "too many symbols in a frame",
        ),
        ("31", "5", "at most 4 bits, not 5"),
        ("31", "1", "the precision of CCDM is 1"),
        ("31", "48", "the precision of CCDM is 48"),
        ("31", r#""high""#, "precision"),
        (r#""precision": 31,"#, "", "missing field `precision`"),
        ("[3,2,1]", "[6,0,0]", "at most 0 bits"),
        (
            "[3,2,1]",
            "[3,3]",
            "expected 3 counts in the composition, found 2",
        ),
        ("[3,2,1]", &endless, "found 70001"),
        (
            "[3,2,1]",
            "[3,2,2]",
            "expected 6 symbols in the composition, found 7",
        ),
        (
            "[3,2,1]",
            "[4294967295,6,1]",
            "expected 6 symbols in the composition",
        ),
        ("[3,2,1]", "[8,-1,-1]", "-1"),
    ] {
        refused(&VALID.replace(from, to), cause);
    }
}
