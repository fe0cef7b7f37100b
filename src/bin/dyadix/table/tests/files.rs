//! Paths, and `.npy` files.

use std::fs;

use super::super::{read_dmc, read_pmf, read_vector};
use super::*;

#[test]
fn an_argument_is_a_path_a_column_of_one_or_the_values() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    fs::write(
        path("levels.csv"),
        "p,cost,delay\n0.5,1,7\n0.375,9,8\n0.125,25,6\n",
    )
    .unwrap();
    let vector = |argument: &str| read_vector(argument, &plain()).map(|read| read.value);

    let read = read_pmf(&path("levels.csv"), &plain()).unwrap();
    assert_eq!(read.value.probabilities(), PMF);
    assert!(
        read.notes
            .iter()
            .all(|note| note.starts_with(&path("levels.csv")))
    );
    assert_eq!(vector(&path("levels.csv")).unwrap(), [1.0, 9.0, 25.0]);
    assert_eq!(vector(&path("levels.csv:Delay")).unwrap(), [7.0, 8.0, 6.0]);
    assert_eq!(vector(&path("levels.csv:1")).unwrap(), PMF);
    assert_eq!(vector("1/2 3").unwrap(), [0.5, 3.0]);

    for (argument, message) in [
        (
            path("levels.csv:power"),
            "no column or key \"power\"".to_owned(),
        ),
        (
            path("levles.csv"),
            format!("no such file; did you mean {}?", path("levels.csv")),
        ),
        (path("run 2"), "no such file".to_owned()),
        (path(""), "is a directory".to_owned()),
        ("2024.txt".to_owned(), "2024.txt: no such file".to_owned()),
        ("O.5 0.5".to_owned(), "\"O.5\" is not a number".to_owned()),
    ] {
        let error = vector(&argument).unwrap_err().to_string();
        assert!(error.contains(&message), "{argument}: {error}");
    }
    let error = read_dmc(&path("levels.csv"), &plain())
        .unwrap_err()
        .to_string();
    assert!(
        error.starts_with(&format!("{}: line 2: row 1", path("levels.csv"))),
        "{error}"
    );
}

fn npy(kind: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': {kind}, 'fortran_order': {order}, 'shape': {shape}, }}\n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes(), data].concat()
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

#[test]
fn npy_files_are_read_in_either_order_and_any_width() {
    let by_rows = doubles(DMC.as_flattened());
    expect(
        dmc(npy("'<f8'", false, "(2, 3)", &by_rows), &plain()),
        &DMC,
        "C",
    );
    expect(
        dmc(npy("'<f8'", false, "(1, 2, 3)", &by_rows), &plain()),
        &DMC,
        "a batch of one",
    );
    let by_columns = [0.75, 0.125, 0.25, 0.375, 0.0, 0.5].map(f32::to_be_bytes);
    expect(
        dmc(
            npy("'>f4'", true, "(2, 3)", by_columns.as_flattened()),
            &plain(),
        ),
        &DMC,
        "Fortran",
    );
    expect(
        pmf(npy("'|u1'", false, "(3, 1)", &[4, 3, 1]), &plain()),
        &[PMF],
        "bytes",
    );
    let rounded = npy("'<f8'", false, "(1, 3)", &doubles(&[0.333; 3]));
    expect(dmc(rounded, &plain()), &[[1.0 / 3.0; 3]], "rounded");
}

#[test]
fn damaged_npy_files_are_refused() {
    let two = doubles(&[0.5, f64::NAN]);
    for (file, message) in [
        (
            npy("'<f8'", false, "(2,)", &two),
            "row 1, column 2: a value is NaN",
        ),
        (npy("'<f8'", false, "(3,)", &two), "cut short"),
        (npy("'<f8'", false, "(1,)", &two), "more data follows"),
        (npy("'<f8'", false, "(0,)", &[]), "no numbers"),
        (
            npy("'<f8'", false, "(2, 2, 2)", &[0; 64]),
            "more than two dimensions",
        ),
        (
            npy("'<f8'", false, "(4097, 4096)", &[]),
            "limit is 16777216 entries",
        ),
        (
            npy("'<f8'", false, "(4294967296, 4294967296)", &[]),
            "header is damaged",
        ),
        (npy("'<c16'", false, "(1,)", &two), "no plain real numbers"),
        (
            npy("[('p', '<f8')]", false, "(2,)", &two),
            "no plain real numbers",
        ),
        (
            b"\x93NUMPY\x02\x00\xFF\xFF\xFF\xFF".to_vec(),
            "header is damaged",
        ),
    ] {
        expect_refusal(dmc(file, &plain()), message, message);
    }
}
