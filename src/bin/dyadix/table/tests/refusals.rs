//! Input that must be refused, with its cause and its place.

use std::io;

use dyadix::limits;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::super::context::Wanted;
use super::super::source::read_limited;
use super::*;

#[test]
fn each_bad_vector_has_its_own_message() {
    for (text, message) in [
        (" \n", "the input is empty"),
        ("# nothing\nsymbol,p\n", "no numbers"),
        ("0.5 NaN", "line 1, column 5: a value is NaN"),
        ("nan\n0.5\n0.5", "line 1, column 1: a value is NaN"),
        ("[1, -np.inf]", "\"-np.inf\" is infinite"),
        ("1 1e999", "is infinite"),
        ("1.1 −0.1", "\"-0.1\" is negative"),
        ("0, 0.0, 0", "all values are zero"),
        ("[0.1 0.1 ... 0.1]", "printed with ..."),
        (
            "0 0.1\n1 0.1\n  ...\n99 0.1",
            "line 3, column 3: the array was printed with ...",
        ),
        (
            "[1] 0.1 0.1\n [ reached getOption(\"max.print\") -- omitted 9 entries ]",
            "lacks values",
        ),
        (
            "O.5\n0.25\n0.25",
            "line 1, column 1: \"O.5\" is not a number",
        ),
        ("about 0.5\n0.25\n0.25", "line 1"),
        (
            "0.5\n0.25\nquarter",
            "line 3, column 1: \"quarter\" is not a number",
        ),
        ("about 400\n300", "\"about\" is not a number"),
        (",p\n0,\n1,\n2,", "a value is missing"),
        ("x 0.5 0.5", "\"x\" is not a number"),
        ("0.5 0.2.5 0.25", "\"0.2.5\" is not a number"),
        ("0.5 0,25 0.25", "same decimal mark"),
        ("1 250, 800", "\"1 250\" is not a number"),
        ("0.5,,0.5", "line 1, column 5: a value is missing"),
        ("[0.5,,0.5]", "a value is missing"),
        ("[0.5, null]", "a value is missing: the cell holds \"null\""),
        ("p\n\"\"\n0.5", "line 2, column 2: a value is missing"),
        ("#DIV/0!\n0.5\n0.5", "the cell holds \"#DIV/0!\""),
        ("a,b,c\n0.5,0.5", "line 2, column 8: a value is missing"),
        (
            "s,p\nA,\nB,0.5\nC,0.5",
            "line 2, column 3: a value is missing",
        ),
        ("s,p\nA,half\nB,0.5\nC,0.5", "\"half\" is not a number"),
        (
            "s,share\n0,\n1,\n2,",
            "line 2, column 3: a value is missing",
        ),
        ("0.4 0.3\n0.2 0.1", "found 2 rows of 2"),
        (
            "[0.5, 0.5",
            "line 1, column 1: this bracket or quote is never closed",
        ),
        ("[0.5, 0.5] + 1", "unexpected \"+ 1\""),
        ("[1:4]", "is a computation"),
        ("[1, 2] * 2", "is a computation"),
        ("vec![1.0; 4]", "is a computation"),
        ("p = np.exp([1, 2])", "\"np.exp\" is a computation"),
        ("{\"a\": 1, \"a\": 2}", "given twice"),
        (
            "[1] 0.1 0.2\n[5] 0.3",
            "line 2: the wrapped display is incomplete",
        ),
        (
            "Columns 3 through 4\n0.1 0.2",
            "the wrapped display is incomplete",
        ),
        ("p =\n0.5\nq =\n0.5", "line 3: a second variable"),
        (
            "# name: w\n# type: double_range\n# base, limit, increment\n1 9 2",
            "not stored as a full",
        ),
        ("PK\x03\x04", "workbook"),
        ("MATLAB 5.0 MAT-file", "MAT-file"),
    ] {
        expect_refusal(pmf(text, &plain()), message, text);
    }
}

#[test]
fn each_bad_matrix_has_its_own_message() {
    for (text, message) in [
        (
            "# sizes\n0.5 0.5\n1",
            "line 3: row 2 has 1 value, row 1 has 2",
        ),
        ("[[1, 0], [0, 0, 1]]", "row 2 has 3 values, row 1 has 2"),
        (
            "x 0.1\n0.2 0.8\n0.3 0.7",
            "line 1, column 1: \"x\" is not a number",
        ),
        ("O.9 O.1\n0.2 0.8\n0.3 0.7", "\"O.9\" is not a number"),
        (
            ",0.1\n0.2,0.8\n0.3,0.7",
            "line 1, column 1: a value is missing",
        ),
        (",1\n0,1\n1,0", "a value is missing"),
        (
            "[[1 0]\n ...\n [0 1]]",
            "line 2, column 2: the array was printed with ...",
        ),
        (
            "[[[1, 0], [0, 1]], [[1, 0], [0, 1]]]",
            "more than two dimensions",
        ),
        ("[1, [0, 1]]", "mixes numbers with lists"),
        (
            "A = [1 0; 0 1];\nB = [0 1; 1 0];",
            "line 2: a second variable",
        ),
        ("matrix(c(1, 0, 1), nrow = 2)", "3 values do not fill"),
        ("[{\"a\": 1, \"b\": 0}, {\"a\": 1}]", "same keys"),
        ("about 1,0\n0.3,0.7", "\"about 1\" is not a number"),
        (
            "# name: W\n# type: matrix\n# rows: 3\n# columns: 2\n1 0\n0 1",
            "line 3: the file does not hold the rows",
        ),
        ("0 0; 0 0", "all values are zero"),
    ] {
        expect_refusal(dmc(text, &plain()), message, text);
    }
}

#[test]
fn sizes_are_refused_just_above_their_limits() {
    let ones = |count: usize| "1 ".repeat(count);
    let read = pmf(ones(limits::ALPHABET), &plain()).unwrap();
    assert_eq!(read.value[0].len(), limits::ALPHABET);
    expect_refusal(
        pmf(ones(limits::ALPHABET + 1), &plain()),
        "limit is 65536 values",
        "ones",
    );

    let nested = |depth: usize| format!("{}4, 3, 1{}", "[".repeat(depth), "]".repeat(depth));
    expect(pmf(nested(32), &plain()), &[PMF], "32 levels");
    for depth in [33, 100_000] {
        expect_refusal(
            pmf(nested(depth), &plain()),
            "32 levels of nesting",
            "nested",
        );
    }
}

#[test]
fn endless_input_is_not_read_to_its_end() {
    let refusal = |byte, announced, wanted| {
        let mut reader = io::Read::take(io::repeat(byte), u64::MAX);
        let error = read_limited(&mut reader, announced, wanted).unwrap_err();
        (error.to_string(), u64::MAX - reader.limit())
    };
    let (message, read) = refusal(0, 0, Wanted::Matrix);
    assert!(
        message.contains("binary data") && read <= 4096,
        "{message} after {read}"
    );
    let (message, read) = refusal(b'1', 0, Wanted::Pmf);
    assert!(
        message.contains("16 MiB") && read == (16 << 20) + 1,
        "{message} after {read}"
    );
    let (message, read) = refusal(b'1', (512 << 20) + 1, Wanted::Matrix);
    assert!(
        message.contains("512 MiB") && read == 0,
        "{message} after {read}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_spoilt_cell_is_refused_wherever_it_stands(
        (rows, columns) in (1..5usize, 1..5usize),
        spoilt in any::<prop::sample::Index>(),
        slip in prop::sample::select(&["O.5", "0.5x", "0..5", "NaN", "n/a", "#N/A", "-0.5", "..."]),
        separator in prop::sample::select(&[" ", ",", ", ", ";", "\t"]),
        (has_header, has_labels) in any::<(bool, bool)>(),
    ) {
        let table = |spoilt: Option<usize>| {
            let line = |label: String, cell: &dyn Fn(usize) -> String| {
                let cells = has_labels.then_some(label).into_iter().chain((0..columns).map(cell));
                cells.collect::<Vec<_>>().join(separator) + "\n"
            };
            let value = |at| match spoilt {
                Some(spoilt) if spoilt == at => slip.to_owned(),
                _ => format!("{:.4}", 1.0 / columns as f64),
            };
            let header = has_header.then(|| line("input".into(), &|at| format!("y{at}")));
            let body = (0..rows).map(|row| line(format!("x{row}"), &|at| value(row * columns + at)));
            header.into_iter().chain(body).collect::<String>()
        };
        if rows > 1 && columns > 1 {
            let read = dmc(table(None), &plain()).unwrap();
            prop_assert_eq!((read.value.len(), read.value[0].len()), (rows, columns));
        }
        let text = table(Some(spoilt.index(rows * columns)));
        prop_assert!(dmc(&text, &plain()).is_err(), "{text:?} as a matrix");
        if rows == 1 || columns == 1 {
            prop_assert!(pmf(&text, &plain()).is_err(), "{text:?} as a PMF");
        }
    }
}
