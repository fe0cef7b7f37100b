//! Matrices from alist files.

use dyadix::{ErrorKind, Ldpc};
use ldpc_toolbox::codes::dvbs2::Code;
use ldpc_toolbox::sparse::SparseMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{assert_decodes, decode, encode, llrs, random_bits, satisfies};

/// The Hamming code, with its parity first.
const HAMMING: &str = "7 3\n3 4\n1 1 2 1 2 2 3\n4 4 4\n\
    1 0 0\n2 0 0\n1 2 0\n3 0 0\n1 3 0\n2 3 0\n1 2 3\n1 3 5 7\n2 3 6 7\n4 5 6 7\n";

/// The columns that are sums of later ones, by plain elimination.
fn dependent_columns(h: &SparseMatrix) -> Vec<usize> {
    let row = |i| Vec::from_iter((0..h.num_cols()).map(|j| h.contains(i, j)));
    let (mut rows, mut dependent) = (Vec::from_iter((0..h.num_rows()).map(row)), Vec::new());
    for column in (0..h.num_cols()).rev() {
        let Some(index) = rows.iter().position(|row| row[column]) else {
            dependent.insert(0, column);
            continue;
        };
        let pivot = rows.swap_remove(index);
        for row in rows.iter_mut().filter(|row| row[column]) {
            row.iter_mut().zip(&pivot).for_each(|(a, b)| *a ^= b);
        }
    }
    dependent
}

#[test]
fn any_matrix_gets_its_own_codewords_with_the_message_at_the_earliest_places() {
    let mut rng = ChaCha8Rng::seed_from_u64(19);
    let (mut moved, mut redundant) = (0, 0);
    for round in 0..120 {
        let n = rng.random_range(2..if round % 4 == 0 { 400 } else { 30 });
        let m = rng.random_range(1..n + n / 4 + 1);
        let (mut h, weight) = (SparseMatrix::new(m, n), rng.random_range(1..12));
        // Few distinct rows leave many redundant ones.
        let distinct = rng.random_range(m.div_ceil(2)..=2 * m).min(m);
        for column in 0..n {
            for _ in 0..weight {
                let first = rng.random_range(0..distinct);
                (first..m)
                    .step_by(distinct)
                    .for_each(|row| h.toggle(row, column));
            }
        }
        // The peer cannot pad an empty list.
        let weights = (0..m)
            .map(|i| h.row_weight(i))
            .chain((0..n).map(|j| h.col_weight(j)));
        let is_padded = round % 3 == 0 && weights.min() > Some(0);
        let text = if is_padded {
            h.alist()
        } else {
            h.alist_no_padding()
        };
        let (places, code) = (dependent_columns(&h), Ldpc::from_alist(text));
        if places.is_empty() || places.len() == n {
            assert_eq!(code.unwrap_err().kind(), ErrorKind::InvalidArgument);
            continue;
        }
        let (mut code, k) = (code.unwrap(), places.len());
        assert_eq!(code.message_places(), places);
        moved += usize::from(places[k - 1] >= k);
        redundant += usize::from(k + m > n);

        // More codewords than run side by side.
        let messages = random_bits(70 * k);
        let codewords = encode(&mut code, &messages);
        for (message, word) in messages.chunks(k).zip(codewords.chunks(n)) {
            assert!(satisfies(&h, word) && places.iter().map(|&i| &word[i]).eq(message));
        }
        let (decoded, outcomes) = decode(&mut code, &llrs(&codewords, 8.0));
        assert!(decoded == messages && outcomes.iter().all(|outcome| outcome.valid));
    }
    assert!(moved > 30 && redundant > 30, "{moved}, {redundant}");
}

#[test]
fn a_standard_matrix_gives_the_standard_codewords() {
    let mut code = Ldpc::from_alist(Code::R1_2short.h().alist()).unwrap();
    let messages = random_bits(2 * code.k());
    let codewords = encode(&mut Ldpc::new("dvb-s2:16200,1/2").unwrap(), &messages);
    assert!(encode(&mut code, &messages) == codewords);
    assert_decodes(&mut code, &messages, &codewords);
}

#[test]
fn the_form_of_a_file_does_not_matter() {
    let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let folder = tempfile::tempdir().unwrap();
    for bytes in [
        HAMMING.into(),
        HAMMING.replace(" 0", "").into_bytes(),
        HAMMING.replace('\n', " ").into(),
        HAMMING.replace(' ', "\t").replace('\n', " \r\n\r\n").into(),
        format!("\u{feff}# Hamming\n{HAMMING}")
            .replace('\n', "\r")
            .into(),
        wide(&format!("\u{feff}{HAMMING}")),
    ] {
        let path = folder.path().join("a matrix.alist");
        std::fs::write(&path, bytes).unwrap();
        let name = format!("alist:{}", path.display());
        let mut code = Ldpc::new(&name).unwrap();
        assert_eq!(code.name(), name);
        assert_eq!(encode(&mut code, &[1, 0, 1, 1]), [1, 0, 1, 1, 0, 1, 0]);
    }
}

#[test]
fn faults_are_refused_with_their_line() {
    let with = |from, to| HAMMING.replacen(from, to, 1);
    for (text, expected) in [
        (
            String::new(),
            "line 1: the file ends before the number of columns",
        ),
        (
            with("4 5 6 7", "4 5"),
            "line 14: the file ends before a column of row 3",
        ),
        (
            with("7 3", "7 0"),
            "line 1: the number of rows is '0', but must be at least 1",
        ),
        (
            with("4 4 4", "4 4.5 4"),
            "line 4: the weight of row 2 is '4.5', but must be a whole",
        ),
        (
            with("3 0 0", "4 0 0"),
            "line 8: a row of column 4 is '4', but must be at most 3",
        ),
        (with("1 2 0", "1 1 0"), "line 7: column 3 lists row 1 twice"),
        (
            with("2 3 6 7", "2 3 5 7"),
            "line 13: row 2 and column 5 disagree",
        ),
        (
            with("4 5 6 7\n", "4 5 6 7\n1"),
            "line 15: '1' follows the last row",
        ),
        (
            with("7 3", "131073 3"),
            "too many columns: 131073, and the limit is 131072",
        ),
        ("1 2 2 1 2 1 1 1 2 1 1".into(), "transposed"),
        ("2 1 0 0 0 0 0".into(), "no ones"),
    ] {
        let message = Ldpc::from_alist(&text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let error = Ldpc::new("alist:no-such.alist").unwrap_err();
    assert!(error.kind() == ErrorKind::Io && error.to_string().contains("no-such.alist"));
}
