//! Channels by their matrix, their weights or their name.

use super::rounding::could_sum_to;
use super::value::{Given, Value, number, one_of};
use crate::channel::{Dmc, Dnc};
use crate::{Error, Result};

type MakeDmc = fn(f64) -> Result<Dmc>;

const DMCS: [(&str, MakeDmc); 3] = [("z", Dmc::z), ("bsc", Dmc::bsc), ("bec", Dmc::bec)];

/// Whether `text` starts with the name of a channel, as `z:0.3` and `rll:2,7` do.
pub fn is_channel_name(text: &str) -> bool {
    let (name, _) = split(text);
    name == "rll" || find_dmc(&name).is_some()
}

fn split(text: &str) -> (String, &str) {
    let (name, parameters) = text.split_once(':').unwrap_or((text, ""));
    (name.trim().to_lowercase(), parameters)
}

fn find_dmc(name: &str) -> Option<MakeDmc> {
    DMCS.iter().find(|dmc| dmc.0 == name).map(|dmc| dmc.1)
}

pub(super) fn dmc(given: Given) -> Result<Dmc> {
    let dmc = match &given.value {
        Value::Dmc(dmc) => Ok(dmc.clone()),
        Value::Matrix(rows) => matrix(rows),
        Value::Text(text) => {
            let (name, p) = split(text);
            if name == "rll" {
                return Err(Error::options("rll:D,K is a noiseless channel: use --dnc"));
            }
            let names = one_of(&DMCS.map(|dmc| dmc.0));
            let unknown = || given.refuse(format!("a matrix, or NAME:P with {names}"));
            let invalid =
                || given.refuse(format!("'{name}:P' with a probability, as in {name}:0.1"));
            find_dmc(&name).ok_or_else(unknown)?(number(p).ok_or_else(invalid)?)
        }
        _ => return Err(given.refuse("a matrix")),
    };
    dmc.map_err(|error| error.at(given.flag))
}

/// The channel of these rows, which may be off by their rounding.
fn matrix(rows: &[Vec<f64>]) -> Result<Dmc> {
    let fits = |line: &[f64]| could_sum_to(1.0, line.iter().map(|&value| (value, None)));
    let normalised = |row: &Vec<f64>| {
        let sum: f64 = row.iter().sum();
        let is_rounded = (sum - 1.0).abs() > 1e-6 && fits(row);
        Vec::from_iter(row.iter().map(|p| if is_rounded { p / sum } else { *p }))
    };
    let is_empty = rows.iter().all(Vec::is_empty);
    Dmc::new(if is_empty { &[] } else { rows }.iter().map(normalised)).map_err(|error| {
        let column = |j| Vec::from_iter(rows.iter().filter_map(|row| row.get(j).copied()));
        match error {
            Error::RowSum { .. } if (0..rows[0].len()).all(|j| fits(&column(j))) => {
                Error::options(format!("{error}; the columns do, so pass the transpose"))
            }
            _ => error,
        }
    })
}

/// A noiseless channel, and whether it stands for one with endlessly many symbols.
pub(super) fn dnc(given: Given) -> Result<(Dnc, bool)> {
    let Value::Text(text) = &given.value else {
        let dnc = Dnc::new(given.vector()?).map_err(|error| error.at("--dnc"))?;
        return Ok((dnc, false));
    };
    let (name, runs) = split(text);
    if find_dmc(&name).is_some() {
        return Err(Error::options(format!(
            "{name}:P is a noisy channel: use --dmc"
        )));
    }
    let run = |text: &str| text.trim().parse().ok();
    let longest = |text| match number(text) {
        Some(f64::INFINITY) => Some(None),
        _ if text.trim() == "∞" => Some(None),
        _ => run(text).map(Some),
    };
    let runs = runs.split_once(',').filter(|_| name == "rll");
    let Some((d, k)) = runs.and_then(|(d, k)| run(d).zip(longest(k))) else {
        return Err(given.refuse(
            "a vector of weights, or 'rll:D,K' with the shortest and longest run of zeros, as in \
             rll:2,7",
        ));
    };
    let dnc = k.map_or_else(|| endless_rll(d), |k| Dnc::rll(d, k));
    Ok((dnc.map_err(|error| error.at(given.flag))?, k.is_none()))
}

/// The (`d`, ∞) constraint, without the runs that together are rarer than 2⁻⁵⁶. No float shows what
/// those add to the capacity.
fn endless_rll(d: usize) -> Result<Dnc> {
    let at_least = Dnc::rll(d, d.saturating_mul(4).saturating_add(64))?
        .capacity()?
        .capacity;
    Dnc::rll(d, d + (56.0 / at_least) as usize)
}
