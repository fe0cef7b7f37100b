//! The options of a coded link.

use super::value::{Given, MATCHERS, Value, one_of, options};
use super::{channels, ranges};
use crate::channel::{Dmc, Fading};
use crate::design::Precision;
use crate::fec::DecoderKind;
use crate::modem::{LabelKind, SignalSet};
use crate::{MatcherKind, Result};

options! {
    ask: usize = Given::size,
    qam: usize = Given::size,
    constellation: SignalSet = Given::signal_set,
    peak: bool = Given::switch,
    dmc: Dmc = channels::dmc,
    fec: String = name,
    samples: usize = Given::size,
    data_bits: Vec<usize> = ranges::sizes,
    rate: Vec<f64> = ranges::reals,
    matcher: Vec<MatcherKind> = matchers,
    shaped_bits: usize = Given::size,
    frame_symbols: usize = Given::size,
    precision: Precision = Given::precision,
    table_bits: usize = Given::size,
    entry_bits: usize = Given::size,
    labels: LabelKind = Given::choice,
    label_order: Vec<usize> = ranges::sizes,
    max_log: bool = Given::switch,
    iterations: usize = Given::size,
    decoder: DecoderKind = Given::choice,
    fading: Fading = Given::choice,
    snr_db: Vec<f64> = ranges::snr_list,
    target_fer: f64 = Given::real,
    frame_errors: u64 = Given::whole,
    max_frames: u64 = Given::whole,
    seed: u64 = Given::whole,
    threads: usize = Given::size,
    part: (u64, u64) = part,
}

fn name(given: Given) -> Result<String> {
    match given.value {
        Value::Text(name) => Ok(name),
        _ => Err(given.refuse("the name of a code, such as 'nr:2000,2400'")),
    }
}

/// The matchers besides `uniform`, which always runs.
fn matchers(given: Given) -> Result<Vec<MatcherKind>> {
    let refuse =
        || given.refuse(one_of(&[&MATCHERS[..], &["uniform"]].concat()) + ", or a list of them");
    let Value::Text(names) = &given.value else {
        return Err(refuse());
    };
    let (names, mut kinds) = (
        names.strip_suffix(',').unwrap_or(names).split(','),
        Vec::new(),
    );
    for name in names.map(str::trim).filter(|&name| name != "uniform") {
        let (flag, value) = (String::new(), Value::Text(name.into()));
        let kind = Given { flag, value }.matcher().map_err(|_| refuse())?;
        kinds.extend((!kinds.contains(&kind)).then_some(kind));
    }
    Ok(kinds)
}

fn part(given: Given) -> Result<(u64, u64)> {
    let refusal = given.refuse("two whole numbers: a part, and the number of parts");
    match given.counts().as_deref() {
        Ok(&[index, parts]) => Ok((index, parts)),
        _ => Err(refusal),
    }
}
