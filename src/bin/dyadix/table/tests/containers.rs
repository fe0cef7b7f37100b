//! Files that hold several arrays. Those in `tests/files` were written by the real programs.

use std::io::{Cursor, Write};

use flate2::write::ZlibEncoder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::super::{read_dmc, read_pmf, read_vector};
use super::*;

fn path(argument: &str) -> String {
    format!("{}/tests/files/{argument}", env!("CARGO_MANIFEST_DIR"))
}

fn counts(argument: &str) -> Outcome {
    let mut options = plain();
    options.normalize = true;
    let read = read_dmc(&path(argument), &options)?;
    Ok(map(read, |dmc| dmc.rows().map(<[f64]>::to_vec).collect()))
}

const FILES: [&str; 5] = [
    "octave.txt",
    "octave.mat",
    "scipy.mat",
    "numpy.npz",
    "pandas.xlsx",
];

#[test]
fn a_name_chooses_among_several() {
    for file in FILES {
        for name in ["H", "counts"] {
            expect(counts(&format!("{file}:{name}")), &DMC, file);
        }
        let read = read_pmf(&path(&format!("{file}:p")), &plain()).unwrap();
        assert_eq!(read.value.probabilities(), PMF, "{file}");
        for argument in [file.to_owned(), format!("{file}:W")] {
            expect_refusal(counts(&argument), "choose one of H, counts, p", &argument);
        }
    }
    let energies = read_vector(&path("pandas.xlsx:p:energy"), &plain()).unwrap();
    assert_eq!(energies.value, [1.125, 900.0, 25.0]);
    for file in ["octave.mat", "scipy.mat"] {
        expect(counts(&format!("{file}:S")), &DMC, "sparse");
    }
    for argument in [
        "octave.txt:z",
        "octave.txt:note",
        "octave.mat:z",
        "scipy.mat:note",
    ] {
        expect_refusal(counts(argument), "of real numbers", argument);
    }
}

/// A MAT-file with one variable, `values`, in the byte order of `word`.
fn mat(word: fn(u32) -> [u8; 4], shape: [u32; 2], values: &[u8], is_compressed: bool) -> Vec<u8> {
    let words = |words: &[u32]| Vec::from_iter(words.iter().copied().flat_map(word));
    // Doubles that are stored as bytes, under the name x.
    let heading = words(&[6, 8, 6, 0, 5, 8, shape[0], shape[1], 0x1_0001]);
    let body = [
        &heading,
        &b"x\0\0\0"[..],
        &words(&[2, values.len() as u32]),
        values,
    ]
    .concat();
    let mut element = [words(&[14, body.len() as u32]), body].concat();
    if is_compressed {
        let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&element).unwrap();
        let packed = encoder.finish().unwrap();
        element = [words(&[15, packed.len() as u32]), packed].concat();
    }
    let mark = if word(1)[0] == 1 {
        "\0\x01IM"
    } else {
        "\x01\0MI"
    };
    [
        format!("{:124}{mark}", "MATLAB 5.0 MAT-file").into(),
        element,
    ]
    .concat()
}

#[test]
fn mat_files_are_read_in_either_byte_order() {
    for word in [u32::to_le_bytes, u32::to_be_bytes] {
        for is_compressed in [false, true] {
            expect(
                pmf(mat(word, [1, 3], &[4, 3, 1], is_compressed), &plain()),
                &[PMF],
                "x",
            );
        }
        for (shape, message) in [
            ([1, 4], "damaged"),
            ([1, 2], "damaged"),
            ([1 << 30; 2], "limit"),
        ] {
            expect_refusal(
                pmf(mat(word, shape, &[4, 3, 1], false), &plain()),
                message,
                message,
            );
        }
    }
    expect_refusal(
        pmf("MATLAB 7.3 MAT-file", &plain()),
        "the option -v7",
        "7.3",
    );
}

fn archive(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        let options = SimpleFileOptions::default().compression_level(Some(1));
        writer.start_file(*name, options).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn the_limit_holds_once_a_file_is_unpacked() {
    let zeros = vec![0; (16 << 20) + 1];
    for file in [
        mat(u32::to_le_bytes, [1, 3], &zeros, true),
        archive(&[("p.npy", &zeros)]),
        archive(&[("one.xml", &zeros[..1]), ("two.xml", &zeros[1..])]),
    ] {
        assert!(file.len() < 1 << 20);
        expect_refusal(pmf(file, &plain()), "16 MiB once unpacked", "zeros");
    }
}

#[test]
fn a_cell_without_a_value_is_placed() {
    for (sheet, message) in [
        (
            "gap",
            "row 3, column 3: a value is missing: the cell is empty",
        ),
        (
            "date",
            "row 1, column 1: a value is missing: the cell holds \"#DATE!\"",
        ),
        (
            "formula",
            "row 1, column 2: a value is missing: the cell holds \"#UNCALCULATED!\"",
        ),
        ("numbered", "--header yes or no"),
    ] {
        expect_refusal(counts(&format!("pandas.xlsx:{sheet}")), message, sheet);
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let file = mat(u32::to_le_bytes, [1, 3], &[4, 3, 1], true);
    for length in 1..file.len() {
        assert!(pmf(&file[..length], &plain()).is_err(), "{length}");
    }
    let integers = "# name: n\n# type: uint8 matrix\n# ndims: 2\n 3 1\n  4\n  3\n  1\n";
    expect(pmf(integers, &plain()), &[PMF], integers);
    expect_refusal(
        pmf(&integers[..integers.len() - 3], &plain()),
        "2 values do not fill",
        "cut",
    );
}

#[test]
fn a_sparse_logical_matrix_of_matlab_is_read_beside_a_text() {
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let variable = |body: &[u32]| [words(&[14, 4 * body.len() as u32]), words(body)].concat();
    let text = variable(&[
        6,
        8,
        4,
        0,
        5,
        8,
        1,
        1,
        0x1_0001,
        b't'.into(),
        0x1_0010,
        b'a'.into(),
    ]);
    // Flags, shape, name, rows, the starts of the columns, and two bytes that are tagged as doubles.
    let matrix = variable(&[
        6,
        8,
        0x205,
        2,
        5,
        8,
        2,
        2,
        0x1_0001,
        b'H'.into(),
        5,
        8,
        1,
        0,
        5,
        12,
        0,
        1,
        2,
        0,
        0x2_0009,
        0x0101,
    ]);
    let file = [
        &mat(u32::to_le_bytes, [0, 0], &[], false)[..128],
        &text,
        &matrix,
    ]
    .concat();
    expect(dmc(file, &plain()), &[[0.0, 1.0], [1.0, 0.0]], "sparse");
    let octave = "# name: t\n# type: sq_string\n# elements: 1\n# length: 1\na\n\n\n\
        # name: p\n# type: matrix\n# rows: 1\n# columns: 3\n 4 3 1\n";
    expect(pmf(octave, &plain()), &[PMF], octave);
}

#[test]
fn forms_that_are_not_read_get_advice_on_saving() {
    let version4 = [
        [0u32, 1, 1, 0, 2].map(u32::to_le_bytes).as_flattened(),
        b"p\0",
        &1f64.to_le_bytes(),
    ]
    .concat();
    expect_refusal(pmf(version4, &plain()), "-v7", "version 4");
    for member in ["content.xml", "xl/workbook.bin"] {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        archive
            .start_file(member, SimpleFileOptions::default())
            .unwrap();
        let file = archive.finish().unwrap().into_inner();
        expect_refusal(pmf(file, &plain()), "save it as .xlsx or CSV", member);
    }
}
