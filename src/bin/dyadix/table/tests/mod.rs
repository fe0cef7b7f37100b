//! The reader against texts in the forms that their programs write.

mod ambiguous;
mod containers;
mod files;
mod forms;
mod labels;
mod refusals;

use super::{Answer, Decimal, Read, ReadOptions, Source, TableError};

/// The vector and the matrix that most samples spell.
const PMF: [f64; 3] = [0.5, 0.375, 0.125];
const DMC: [[f64; 3]; 2] = [[0.75, 0.25, 0.0], [0.125, 0.375, 0.5]];

type Outcome = Result<Read<Vec<Vec<f64>>>, TableError>;

fn map<T>(read: Read<T>, rows: impl Fn(T) -> Vec<Vec<f64>>) -> Read<Vec<Vec<f64>>> {
    Read {
        value: rows(read.value),
        notes: read.notes,
    }
}

fn pmf(text: impl AsRef<[u8]>, options: &ReadOptions) -> Outcome {
    let read = Source::from_bytes(text.as_ref()).pmf(options)?;
    Ok(map(read, |pmf| vec![pmf.into()]))
}

fn weights(text: impl AsRef<[u8]>, options: &ReadOptions) -> Outcome {
    let read = Source::from_bytes(text.as_ref()).vector(options)?;
    Ok(map(read, |weights| vec![weights]))
}

fn dmc(text: impl AsRef<[u8]>, options: &ReadOptions) -> Outcome {
    let read = Source::from_bytes(text.as_ref()).dmc(options)?;
    Ok(map(read, |dmc| dmc.rows().map(<[f64]>::to_vec).collect()))
}

fn plain() -> ReadOptions {
    ReadOptions::default()
}

/// Asserts the values that were read from `sample`, and returns the notes.
#[track_caller]
fn expect<const N: usize>(outcome: Outcome, expected: &[[f64; N]], sample: &str) -> String {
    let read = outcome.unwrap_or_else(|error| panic!("{sample:?} was refused: {error}"));
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 * b;
    let matches = |(row, expected): (&Vec<f64>, &[f64; N])| {
        row.len() == N && row.iter().zip(expected).all(is_close)
    };
    let same = read.value.len() == expected.len() && read.value.iter().zip(expected).all(matches);
    assert!(same, "{sample:?} was read as {read:?}");
    read.notes.join("\n")
}

#[track_caller]
fn expect_refusal(outcome: Outcome, message: &str, sample: &str) {
    match outcome {
        Ok(read) => panic!("{sample:?} was read as {read:?}"),
        Err(error) => assert!(error.to_string().contains(message), "{sample:?}: {error}"),
    }
}
