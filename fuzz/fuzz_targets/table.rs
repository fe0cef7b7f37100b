//! The table reader on arbitrary bytes. The last byte picks the options.
//!
//! ```bash
//! cargo +nightly fuzz run table -- -dict=fuzz/table.dict -max_len=600 -timeout=5
//! ```

#![no_main]

// Paths are left out: the fuzzer must not open files.
#[allow(dead_code)]
#[path = "../../src/bin/dyadix/table/mod.rs"]
mod table;

use libfuzzer_sys::fuzz_target;
use table::{Answer, Decimal, Read, ReadOptions, Source, TableError};

type Rows = Vec<Vec<f64>>;

fn options(bits: u8) -> ReadOptions {
    let answer =
        |bits: u8| [None, None, Some(Answer::Yes), Some(Answer::No)][usize::from(bits & 3)];
    ReadOptions {
        transpose: bits & 3 == 1,
        normalize: bits & 3 == 3,
        header: answer(bits >> 4),
        index: answer(bits >> 6),
        decimal: [None, Some(Decimal::Point), None, Some(Decimal::Comma)]
            [usize::from(bits >> 2 & 3)],
    }
}

/// The values read, after checking that every message is one short, printable line.
fn checked<T>(outcome: Result<Read<T>, TableError>) -> Option<T> {
    let (value, messages) = match outcome {
        Ok(read) => (Some(read.value), read.notes),
        Err(error) => (None, vec![error.to_string()]),
    };
    for message in messages {
        assert!(
            message.len() < 1000 && !message.contains(char::is_control),
            "{message:?}"
        );
    }
    value
}

/// The bytes as a PMF, as weights and as a matrix.
fn read(bytes: &[u8], options: &ReadOptions) -> [Option<Rows>; 3] {
    let source = Source::from_bytes(bytes);
    let pmf = checked(source.pmf(options)).map(|pmf| vec![pmf.into()]);
    let weights = checked(source.vector(options)).map(|weights| vec![weights]);
    let dmc = checked(source.dmc(options)).map(|dmc| dmc.rows().map(<[f64]>::to_vec).collect());
    [pmf, weights, dmc]
}

fuzz_target!(|data: &[u8]| {
    let Some((&bits, bytes)) = data.split_last() else {
        return;
    };
    let options = options(bits);
    let results = read(bytes, &options);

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
