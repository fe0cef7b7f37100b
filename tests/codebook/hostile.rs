//! Hostile files are refused by name.

use std::io::{self, Read};

use dyadix::{Codebook, CodebookDefect, Error, limits};

use super::{HEAD, file, refused, valid_frame, valid_radix, valid_words, words};

/// Checks that `valid` loads, and that each replacement in it is refused for its cause.
#[track_caller]
fn edits_refused(valid: &str, edits: &[(&str, &str, &str)]) {
    Codebook::from_json(valid).unwrap();
    for (from, to, cause) in edits {
        assert_eq!(valid.matches(from).count(), 1, "{from}");
        refused(&valid.replace(from, to), cause);
    }
}

#[test]
fn defects_of_the_words_are_named() {
    let (a, b, c): (&[i64], &[i64], &[i64]) = (&[0], &[1], &[2]);
    for (entries, cause) in [
        (
            &[("0", a), ("1", b), ("11", c)][..],
            "the bits of word 1 begin word 2",
        ),
        (&[("0", a), ("0", b)], "the bits of word 0 begin word 1"),
        (&[("", a), ("1", b)], "the bits of word 0 begin word 1"),
        (
            &[("0", &[1, 2]), ("1", b)],
            "the symbols of word 1 begin word 0",
        ),
        (&[("0", a), ("1", a)], "the symbols of word 0 begin word 1"),
        (&[("0", a), ("10", b)], "not full"),
        (&[("0", a), (&"1".repeat(60_000), b)], "not full"),
        (&[("1", a), ("00", b), ("01", c)], "word 0 is not canonical"),
        (&[("0", a), ("10", c), ("11", b)], "word 1 is not canonical"),
        (&[("10", b), ("11", c), ("0", a)], "word 0 is not canonical"),
        (
            &[("0", a), ("1", &[1, 3])],
            "symbol 3 in word 1 is out of range",
        ),
        (
            &[("0", a), ("1", &[65537])],
            "word 1: symbol 65537 is out of range",
        ),
        (
            &[("0", a), ("1", &[-1])],
            "word 1: symbol -1 is out of range",
        ),
        (&[("0", a), ("1", &[])], "word 1 has no symbols"),
        (
            &[("0", a), ("2", b)],
            "word 1: its bits may hold only 0 and 1",
        ),
        (&[("", a)], "fewer than two words"),
        (&[], "fewer than two words"),
    ] {
        let error = refused(&words(entries), cause);
        assert!(matches!(error, Error::InvalidCodebook(_)), "{error:?}");
    }
}

#[test]
fn steering_that_could_overrun_a_frame_is_named() {
    let (first, second) = ("[0, 1, 1, 1]", "[0, 1, 1, 2]");
    edits_refused(
        &valid_frame(),
        &[
            (
                first,
                "[1, 2]",
                "1 symbols and 0 bits left, the steering overruns the frame: a codeword",
            ),
            (
                first,
                "[0, 2]",
                "1 symbols and 1 bits left, the steering overruns the frame: a word leaves",
            ),
            (
                first,
                "[0, 1]",
                "2 symbols and 2 bits left, the steering overruns the frame: a word leaves",
            ),
            ("[2]]", "[2, 2]]", "a word has more symbols than are left"),
            (
                first,
                "[]",
                "1 symbols and 0 bits left, the steering picks no book",
            ),
            (
                second,
                "[0, 2]",
                "2 symbols and 2 bits left, the steering picks no book",
            ),
            (second, "[0, 1, 2, 2]", "a book that does not exist"),
            (second, "[0, 1, 257, 2]", "a book that does not exist"),
            (second, "[0, 1, 1, 3]", "beyond the frame's bits"),
            (
                second,
                "[0, 1, 1, 4294967295, 1, 3]",
                "beyond the frame's bits",
            ),
            (second, "[0, 1, 1]", "row 2 of the steering must hold pairs"),
            (
                second,
                "[0, 0, 1, 3]",
                "row 2 of the steering must hold pairs",
            ),
            (r#""symbols": 2"#, r#""symbols": 3"#, "one row per symbol"),
            (r#""symbols": 2"#, r#""symbols": 1"#, "one row per symbol"),
        ],
    );
}

#[test]
fn other_defects_of_frames_are_named() {
    edits_refused(
        &valid_frame(),
        &[
            (
                "[1, 1],",
                "[1, 2],",
                "book 1 of the frame: the codewords are not full",
            ),
            (
                "[1, 1],",
                "[0, 1],",
                "book 1 of the frame: the codewords are not prefix-free",
            ),
            (
                "[1, 1],",
                "[1],",
                "book 1 of the frame: it does not have one length per word",
            ),
            (
                "[[1], [2]]",
                "[[2], [1]]",
                "book 1 of the frame: word 0 is not canonical",
            ),
            (
                "[[1], [2]]",
                "[[1], [1]]",
                "book 1 of the frame: the words are not prefix-free",
            ),
            (
                "[[1], [2]]",
                "[[1], [3]]",
                "book 1 of the frame: symbol 3 in word 1 is out of range",
            ),
            (
                "[[0]]",
                "[[]]",
                "book 0 of the frame: word 0 has no symbols",
            ),
            (
                r#"[0], "words": [[0]]"#,
                r#"[], "words": []"#,
                "book 0 of the frame: the codewords are not full",
            ),
            (r#""bits": 2"#, r#""bits": 0"#, "bits in a frame is 0"),
            (
                r#""symbols": 2"#,
                r#""symbols": 0"#,
                "symbols in a frame is 0",
            ),
            (
                "steering",
                "rudder",
                r#"either "books" and "steering", or "digits""#,
            ),
        ],
    );
    edits_refused(
        &valid_radix(),
        &[
            (r#""bits": 3"#, r#""bits": 4"#, "at most 3 bits, not 4"),
            (
                "[0, 1, 2]",
                "[0, 1, 3]",
                "symbol 3 in word 2 is out of range",
            ),
            ("[0, 1, 2]", "[0, 1, 1]", "not prefix-free"),
            ("[0, 1, 2]", "[0]", "fewer than two words"),
        ],
    );
}

#[test]
fn other_files_and_wrong_types_are_named() {
    let (version, alphabet) = (r#""version": 1"#, r#""alphabet": 3"#);
    edits_refused(
        &valid_words(),
        &[
            (
                "dyadix-codebook",
                "other",
                r#"does not say "format": "dyadix-codebook""#,
            ),
            (version, r#""edition": 1"#, "missing field `version`"),
            (version, r#""version": "1""#, r#"invalid type: string "1""#),
            (alphabet, r#""size": 3"#, "missing field `alphabet`"),
            (alphabet, r#""alphabet": -3"#, "integer `-3`"),
            (alphabet, r#""alphabet": 3.5"#, "floating point `3.5`"),
            (
                alphabet,
                r#""alphabet": 0"#,
                "out of range for an alphabet of 0",
            ),
            (
                alphabet,
                r#""alphabet": 3, "alphabet": 4"#,
                "duplicate field `alphabet`",
            ),
            (
                alphabet,
                r#""alphabet": 3, "points": [1, 2]"#,
                "expected 3 signal points, found 2",
            ),
            (
                alphabet,
                r#""alphabet": 3, "points": [1, 2, 1e999]"#,
                "number out of range",
            ),
            (
                r#""10""#,
                "10",
                "invalid type: integer `10`, expected a string at line 1",
            ),
            ("[2]", r#"["2"]"#, r#"invalid type: string "2""#),
            ("words", "entries", r#"either "words" or "frame""#),
            ("]}]}", "]}]}{}", "trailing characters"),
        ],
    );
    refused("", "EOF");
    refused("0.5 0.3 0.2", "the JSON object of a codebook file");
    refused("{}", "does not say");
}

#[test]
fn a_later_version_is_named_whatever_else_it_changes() {
    let text = r#"{"words": 7, "alphabet": "new", "version": 2, "format": "dyadix-codebook"}"#;
    assert!(matches!(
        refused(text, "format version 2"),
        Error::InvalidCodebook(CodebookDefect::UnknownVersion { version: 2, .. })
    ));
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    for text in [valid_words(), valid_frame(), valid_radix()] {
        (0..text.len()).for_each(|end| drop(refused(&text[..end], "EOF")));
    }
}

#[test]
fn deep_nesting_overflows_no_stack() {
    let deep = "[".repeat(1_000_000) + &"]".repeat(1_000_000);
    refused(&deep, "invalid type: sequence");
    for key in ["words", "points", "frame"] {
        refused(
            &file(&format!(r#""{key}": {deep}"#)),
            "invalid type: sequence",
        );
    }
    let noted = valid_words().replace(HEAD, &format!(r#"{HEAD}, "note": {deep}"#));
    assert_eq!(Codebook::from_json(&noted).unwrap().rate(), 1.5);
}

#[test]
fn huge_sizes_are_refused_with_their_limit() {
    let list =
        |item: &str, count: usize| format!("[{}{item}]", format!("{item},").repeat(count - 1));
    let zeros = list("0", 70_000);
    let books = list(r#"{"lengths": [0], "words": [[0]]}"#, 300);
    let frame = |keys: String| file(&format!(r#""frame": {{"bits": 1, "symbols": 1, {keys}}}"#));
    let book = |lengths: &str, words: &str| {
        frame(format!(
            r#""steering": [], "books": [{{"lengths": {lengths}, "words": {words}}}]"#
        ))
    };
    for (text, cause) in [
        (
            valid_words().replace(": 3", ": 1000000000000"),
            "symbols in the alphabet: 1000000000000,",
        ),
        (
            valid_radix().replace(": 2", ": 1000000000000"),
            "symbols in a frame: 1000000000000,",
        ),
        (
            valid_radix().replace(r#"s": 3"#, r#"s": 1000000000000"#),
            "bits in a frame: 1000000000000,",
        ),
        (
            words(&[("0", &[0]), (&"1".repeat(70_000), &[1])]),
            "bits in a codeword: 70000,",
        ),
        (
            valid_words().replace("[2]", &zeros),
            "symbols in a word: 70000,",
        ),
        (
            valid_words().replace(HEAD, &format!(r#"{HEAD}, "points": {zeros}"#)),
            "signal points: 70000,",
        ),
        (frame(format!(r#""digits": {zeros}"#)), "digits: 70000,"),
        (
            frame(format!(r#""books": {books}, "steering": []"#)),
            "books in a frame: 300,",
        ),
        (
            frame(format!(
                r#""books": [], "steering": {}"#,
                list("[]", 70_000)
            )),
            "rows in the steering: 70000,",
        ),
        (
            book("[4294967295]", "[[0]]"),
            "bits in a codeword: 4294967295,",
        ),
        (
            book("[0]", &format!("[{zeros}]")),
            "symbols in a word: 70000,",
        ),
    ] {
        assert!(matches!(refused(&text, cause), Error::TooLarge { .. }));
    }
    let error = Codebook::from_json(&book("[0]", &list("[]", limits::WORDS + 9))).unwrap_err();
    assert!(
        error.to_string().starts_with("too many words: 4194313,"),
        "{error}"
    );
}

#[test]
fn a_huge_or_endless_file_is_refused_unread() {
    let mut endless = io::repeat(0).take(u64::MAX);
    let error = Codebook::read(&mut endless).unwrap_err();
    assert!(error.to_string().contains("line 1 column 1"), "{error}");
    assert!(u64::MAX - endless.limit() <= 1 << 16);

    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse
        .as_file()
        .set_len(limits::CODEBOOK_FILE_BYTES as u64 + 1)
        .unwrap();
    let error = Codebook::load(sparse.path()).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("too many bytes in a codebook file"),
        "{error}"
    );
}
