//! The table reader on arbitrary bytes. The last byte picks the options.
//!
//! No fuzzer guesses a checksum, so some bytes are put into a container first: those after `MAT`
//! into a MAT-file, those that start with `<` into a sheet, and a `.npy` file into an archive.
//!
//! ```bash
//! cargo +nightly fuzz run table -- -dict=fuzz/table.dict -max_len=600 -timeout=5
//! ```

#![no_main]

#[allow(dead_code)]
#[path = "../../src/bin/dyadix/files.rs"]
mod files;
// Paths are left out: the fuzzer must not open files.
#[allow(dead_code)]
#[path = "../../src/bin/dyadix/table/mod.rs"]
mod table;

use std::io::{Cursor, Write};

use libfuzzer_sys::fuzz_target;
use table::{Answer, Decimal, Order, Read, ReadOptions, Source, TableError};
use zip::write::{SimpleFileOptions, ZipWriter};

type Rows = Vec<Vec<f64>>;

fn options(bits: u8) -> ReadOptions {
    let answer =
        |bits: u8| [None, None, Some(Answer::Yes), Some(Answer::No)][usize::from(bits & 3)];
    ReadOptions {
        transpose: bits & 3 == 1,
        normalize: bits & 3 == 3,
        header: answer(bits >> 4),
        index: answer(bits >> 6),
        totals: answer(bits >> 3),
        order: [None, None, Some(Order::File), Some(Order::Labels)][usize::from(bits >> 5 & 3)],
        decimal: [None, Some(Decimal::Point), None, Some(Decimal::Comma)]
            [usize::from(bits >> 2 & 3)],
    }
}

/// The values read, after checking that every message is one short, printable line.
fn checked<T>(outcome: Result<Read<T>, TableError>) -> Option<T> {
    let (value, messages) = match outcome {
        Ok(read) => (Some(read.value), read.notes),
        Err(error) => (
            None,
            error
                .to_string()
                .split("\nnote: ")
                .map(String::from)
                .collect(),
        ),
    };
    for message in messages {
        assert!(
            message.chars().count() < 1500 && !message.contains(char::is_control),
            "{message:?}"
        );
    }
    value
}

/// The bytes as a PMF, as weights and as a matrix.
fn read(bytes: &[u8], options: &ReadOptions) -> [Option<Rows>; 3] {
    let source = Source::from_bytes(bytes);
    let pmf = checked(source.pmf(options)).map(|pmf| vec![pmf.into()]);
    checked(source.points(options));
    let weights = checked(source.vector(options)).map(|weights| vec![weights]);
    let dmc = checked(source.dmc(options)).map(|dmc| dmc.rows().map(<[f64]>::to_vec).collect());
    [pmf, weights, dmc]
}

fn archive(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in members {
        writer.start_file(*name, stored).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn workbook(rows: &[u8]) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let sheets = br#"<workbook><sheets><sheet name="s" r:id="a"/></sheets></workbook>"#;
    archive(&[
        (
            "_rels/.rels",
            link("officeDocument", "xl/workbook.xml").as_bytes(),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            link("worksheet", "worksheets/s.xml").as_bytes(),
        ),
        ("xl/workbook.xml", sheets),
        (
            "xl/worksheets/s.xml",
            &[b"<worksheet><sheetData>", rows, b"</sheetData></worksheet>"].concat(),
        ),
    ])
}

fn contained(bytes: &[u8]) -> Vec<u8> {
    match bytes {
        [b'M', b'A', b'T', rest @ ..] => {
            [format!("{:126}IM", "MATLAB 5.0 MAT").as_bytes(), rest].concat()
        }
        [b'<', ..] => workbook(bytes),
        _ => bytes.to_vec(),
    }
}

fuzz_target!(|data: &[u8]| {
    let Some((&bits, bytes)) = data.split_last() else {
        return;
    };
    let options = options(bits);
    let bytes = &contained(bytes)[..];
    let results = read(bytes, &options);
    if bytes.starts_with(b"\x93NUMPY") {
        assert_eq!(read(&archive(&[("a.npy", bytes)]), &options), results);
    }

    let [pmf, weights, dmc] = &results;
    for row in pmf.iter().chain(dmc).flatten() {
        assert!((row.iter().sum::<f64>() - 1.0).abs() < 1e-9, "{row:?}");
    }
    for value in results.iter().flatten().flatten().flatten() {
        assert!(value.is_finite() && *value >= 0.0, "{value}");
    }
    // What was read once reads the same when written out plainly.
    if let Some(rows) = weights {
        let json = format!("{:?}", rows[0]);
        assert_eq!(&read(json.as_bytes(), &ReadOptions::default())[1], weights);
    }
    // And so does a text that Windows has saved again.
    if let Ok(text) = str::from_utf8(bytes)
        && results.iter().any(Option::is_some)
        && !text.contains(|c: char| c.is_control() && !"\t\n".contains(c))
    {
        let saved = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let utf16: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(read(&utf16, &options), results);
    }
});
