//! Signal samples.

use std::io::Read;

use dyadix::modem::Modem;
use dyadix::spec::CHECKED_FLOATS;

use super::Index;
use super::raw::read_from;
use crate::diagnostics::{Failure, Result, note, warn};
use crate::table::{Content, SampleFile, Samples};

/// Opens the sample file that `argument` names, or stdin, and prints the notes on how it is read.
pub fn open_samples(argument: Option<&str>, content: Content) -> Result<Samples> {
    open_prepared(argument, content, |file| file)
}

/// The same for a file that `prepare` sees first.
pub fn open_prepared(
    argument: Option<&str>,
    content: Content,
    prepare: fn(SampleFile) -> SampleFile,
) -> Result<Samples> {
    let read =
        SampleFile::open(argument.unwrap_or("-")).and_then(|file| prepare(file).samples(content));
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

/// Hands `each` the samples of `file` or of stdin; complex ones as their two parts in turn. They
/// must be finite, unless some `may_be_erased`. `inspect` gives any warning on the first.
pub fn read_samples(
    file: Option<&str>,
    is_complex: bool,
    may_be_erased: bool,
    inspect: impl Fn(&[f32]) -> Option<String>,
    mut each: impl FnMut(&mut [f32]) -> Result,
) -> Result {
    let content = if is_complex {
        Content::Complex
    } else {
        Content::Real
    };
    let source = (open_samples(file, content)?.bytes, file.unwrap_or("stdin"));
    let mut first = Vec::new();
    let check = |first: &[f32]| inspect(first).into_iter().for_each(warn);
    let outcome = read_finite(source, is_complex, may_be_erased, |samples| {
        if first.len() < CHECKED_FLOATS {
            first.extend(samples.iter().take(CHECKED_FLOATS - first.len()));
            if first.len() == CHECKED_FLOATS {
                check(&first);
            }
        }
        each(samples)
    });
    if first.len() < CHECKED_FLOATS {
        check(&first);
    }
    outcome
}

fn read_finite(
    source: (impl Read, &str),
    is_complex: bool,
    may_be_erased: bool,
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
        let invalid =
            (!all_finite && !may_be_erased).then(|| values.iter().position(|x| !x.is_finite()));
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
    read_samples(
        None,
        modem.is_qam(),
        false,
        |first| modem.energy_warning(first, None),
        |samples| {
            let Some(&last) = samples.last() else {
                return each(&[]);
            };
            doubtful.take().map_or(Ok(()), |symbol| each(&[symbol]))?;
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
