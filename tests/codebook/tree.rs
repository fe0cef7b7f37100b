//! Files of trees.

use dyadix::Codebook;

use super::refused;

const VALID: &str = r#"{"format": "dyadix-codebook", "version": 2, "matcher": "tree", "alphabet": 3,
 "frame": {"bits": 3, "symbols": 4,
 "layers": [
  {"fields": 2, "parent_bits": 0, "data_bits": 1, "table": [[0,0],[0,1]]},
  {"fields": 2, "parent_bits": 1, "data_bits": 1, "table": [[0,0],[0,1],[1,0],[2,0]]}
 ]}}
"#;

#[test]
fn a_file_is_written_as_it_was_read() {
    assert_eq!(Codebook::from_json(VALID).unwrap().to_json(), VALID);
}

#[test]
fn defects_are_named() {
    let layers = &VALID[VALID.find("[\n").unwrap()..VALID.rfind(']').unwrap()];
    for (from, to, cause) in [
        (
            "[2,0]",
            "[0,1]",
            "layer 1 of the tree: entries 1 and 3 are equal",
        ),
        (
            "[2,0]",
            "[3,0]",
            "entry 3 holds 3, but its fields must be below 3",
        ),
        ("[0,1]]", "[0,2]]", "layer 0 of the tree: entry 1 holds 2"),
        ("[2,0]", "[2]", "entry 3 has 1 fields, not 2"),
        ("[2,0]", "[2,-1]", "-1"),
        (",[2,0]", "", "has 3 entries, but its addresses need 4"),
        (
            r#""parent_bits": 0"#,
            r#""parent_bits": 1"#,
            "must be 0 in the first",
        ),
        (
            r#""parent_bits": 1"#,
            r#""parent_bits": 0"#,
            "must be 0 in the first",
        ),
        (
            r#""parent_bits": 1"#,
            r#""parent_bits": 255"#,
            "an address has 256 bits",
        ),
        (r#""fields": 2"#, r#""fields": 9"#, "an entry 18"),
        (r#""fields": 2"#, r#""fields": 0"#, "an entry 0"),
        (r#""alphabet": 3"#, r#""alphabet": 1"#, "an entry 0"),
        (r#""bits": 3"#, r#""bits": 4"#, "expected 4 data bits"),
        (r#""symbols": 4"#, r#""symbols": 8"#, "expected 8 symbols"),
        (layers, "[", "expected 4 symbols"),
    ] {
        refused(&VALID.replace(from, to), cause);
    }
}
