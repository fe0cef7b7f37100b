//! The codebook file.

mod ccdm;
mod hostile;
mod saved;
mod sphere;
mod tree;

use dyadix::{Codebook, Error};
use serde_json::{Value, json};

const HEAD: &str = r#""format": "dyadix-codebook", "version": 1, "alphabet": 3"#;

/// A file on three symbols with these further keys.
fn file(keys: &str) -> String {
    format!("{{{HEAD}, {keys}}}")
}

fn words(entries: &[(&str, &[i64])]) -> String {
    let entry = |(bits, symbols): &(&str, &[i64])| json!({"bits": bits, "symbols": symbols});
    file(&format!(
        r#""words": {}"#,
        Value::from_iter(entries.iter().map(entry))
    ))
}

fn valid_words() -> String {
    words(&[("0", &[0]), ("10", &[1]), ("11", &[2])])
}

/// Two bits to two symbols. Book 1 takes a bit to a symbol, and book 0 writes a symbol for nothing.
fn valid_frame() -> String {
    file(
        r#""frame": {"bits": 2, "symbols": 2,
        "books": [{"lengths": [0], "words": [[0]]}, {"lengths": [1, 1], "words": [[1], [2]]}],
        "steering": [[0, 1, 1, 1], [0, 1, 1, 2]]}"#,
    )
}

fn valid_radix() -> String {
    file(r#""frame": {"bits": 3, "symbols": 2, "digits": [0, 1, 2]}"#)
}

/// Checks that both readers refuse `text` with a message that holds `cause`.
#[track_caller]
fn refused(text: &str, cause: &str) -> Error {
    let error = Codebook::from_json(text).unwrap_err();
    assert!(error.to_string().contains(cause), "{error}");
    assert_eq!(
        Codebook::read(text.as_bytes()).unwrap_err().to_string(),
        error.to_string()
    );
    error
}
