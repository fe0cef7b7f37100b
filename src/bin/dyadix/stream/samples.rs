//! Signal samples.

use std::io::Read;

use dyadix::modem::Modem;
use dyadix::spec::energy_warning;

use super::Index;
use super::raw::read_from;
use crate::diagnostics::{Failure, Result, note, warn};
use crate::table::{Content, SampleFile, Samples};

/// The values whose energy is checked.
const CHECKED: usize = 1 << 16;

/// Opens the sample file that `argument` names, or stdin, and prints the notes on how it is read.
pub fn open_samples(argument: Option<&str>, content: Content) -> Result<Samples> {
    let read = SampleFile::open(argument.unwrap_or("-")).and_then(|file| file.samples(content));
    let read = read.map_err(|error| match argument {
        Some(_) => error.into(),
        None => Failure::Stream(format!("stdin: {error}")),
    })?;
    read.notes.iter().for_each(note);
    if let count @ 2.. = read.value.polarisations {
        note(format_args!(
            "its {count} columns or rows are taken one after the other"
        ));
    }
    Ok(read.value)
}

/// Hands `each` the finite samples of `file` or of stdin; complex ones as their two parts in turn.
/// It warns if the first are far from unit energy, to which noise may have added up to `noise`. Without
/// that figure, as under a peak limit, their energy may be any.
pub fn read_samples(
    file: Option<&str>,
    is_complex: bool,
    noise: Option<f64>,
    mut each: impl FnMut(&mut [f32]) -> Result,
) -> Result {
    let content = if is_complex {
        Content::Complex
    } else {
        Content::Real
    };
    let source = (open_samples(file, content)?.bytes, file.unwrap_or("stdin"));
    let mut first = Vec::new();
    let check = |first: &[f32]| {
        let warning = noise.and_then(|noise| energy_warning(first, is_complex, noise));
        warning.into_iter().for_each(warn)
    };
    let outcome = read_finite(source, is_complex, |samples| {
        if first.len() < CHECKED {
            first.extend(samples.iter().take(CHECKED - first.len()));
            if first.len() == CHECKED {
                check(&first);
            }
        }
        each(samples)
    });
    if first.len() < CHECKED {
        check(&first);
    }
    outcome
}

pub fn has_unit_energy(modem: &Modem) -> bool {
    modem.mean_energy() > 0.99
}

fn read_finite(
    source: (impl Read, &str),
    is_complex: bool,
    mut each: impl FnMut(&mut [f32]) -> Result,
) -> Result {
    let (unit, name) = match is_complex {
        true => (2, "cf32 sample"),
        false => (1, "f32 sample"),
    };
    let mut offset = 0;
    read_from(source, unit, name, |values: &mut [f32]| {
        // Without an early exit, this loop is vectorised.
        let all_finite = values.iter().fold(true, |all, x| all & x.is_finite());
        let invalid = (!all_finite).then(|| values.iter().position(|x| !x.is_finite()));
        let Some(invalid) = invalid.flatten() else {
            offset += (values.len() / unit) as u64;
            return each(values);
        };
        each(&mut values[..invalid - invalid % unit])?;
        Err(Failure::Stream(format!(
            "the {name} at offset {} holds {}, which is not a finite number",
            offset + (invalid / unit) as u64,
            values[invalid]
        )))
    })
}

/// Hands `each` the symbols nearest to the samples on stdin.
pub fn read_decisions<S: Index>(modem: &Modem, mut each: impl FnMut(&[S]) -> Result) -> Result {
    let mut symbols = Vec::new();
    let mut count = 0;
    // A last value that is padding if the stream ends here, and a symbol if it goes on.
    let mut doubtful = None;
    // The SNR is unknown, but decisions are of no use below 0 dB.
    read_samples(
        None,
        modem.is_qam(),
        has_unit_energy(modem).then_some(1.0),
        |samples| {
            let Some(&last) = samples.last() else {
                return Ok(());
            };
            each(doubtful.take().as_slice())?;
            symbols.resize(samples.len() / modem.values_per_symbol(), S::default());
            modem.decide(samples, &mut symbols)?;
            count += samples.len() as u64;
            if modem.is_padding(count, last) {
                doubtful = symbols.pop();
            }
            each(&symbols)
        },
    )
}
