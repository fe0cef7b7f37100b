//! Lists and ranges of the options that can be swept.

use std::fmt;

use super::value::{Given, Value, number};
use crate::channel::finite_snr;
use crate::design::Precision;
use crate::{Error, ErrorKind, MatcherKind, Result};

/// The most points in a sweep.
const MAX_POINTS: f64 = 10_000.0;

/// The values of an option that can be swept; at least one.
#[derive(Clone, Debug)]
pub(crate) struct Values<T> {
    pub all: Vec<T>,
    /// Whether they were given as a list or a range, even one of a single value.
    pub is_sweep: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Block {
    Fixed(usize),
    Auto,
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(symbols) => symbols.fmt(f),
            Self::Auto => f.write_str("auto"),
        }
    }
}

impl<T: Copy> Values<T> {
    pub fn of(value: T) -> Self {
        let (all, is_sweep) = (vec![value], false);
        Self { all, is_sweep }
    }

    /// The value of an option, for a job that cannot take several.
    pub fn single(values: &Option<Self>) -> Result<Option<T>> {
        match values.as_ref().map(|values| &values.all[..]) {
            None => Ok(None),
            Some(&[value]) => Ok(Some(value)),
            _ => Err(Error::options(
                "this takes one value of each option, not a sweep",
            )),
        }
    }

    /// Reads numbers, and converts each unless it is not what is `expected`.
    fn read(given: Given, expected: &str, convert: fn(f64) -> Option<T>) -> Result<Self> {
        let refuse = || given.refuse(format!("{expected}, or a sweep such as 1,2,4 or 1:8"));
        let (numbers, is_sweep) = match &given.value {
            Value::Whole(whole) => (vec![*whole as f64], false),
            Value::Number(real) => (vec![*real], false),
            Value::Vector(vector) if !vector.is_empty() => (vector.clone(), true),
            Value::Text(text) => {
                let numbers = parse(text).map_err(|error| error.at(&given.flag))?;
                (numbers.ok_or_else(refuse)?, text.contains([',', ':']))
            }
            Value::Flag(_) => return Err(refuse().of_kind(ErrorKind::WrongType)),
            _ => return Err(refuse()),
        };
        let all: Option<_> = numbers.into_iter().map(convert).collect();
        let all = all.ok_or_else(refuse)?;
        Ok(Self { all, is_sweep })
    }
}

pub(super) fn snrs(given: Given) -> Result<Values<f64>> {
    let mut snrs = Values::read(given, "a finite number or inf", Some)?;
    for snr_db in &mut snrs.all {
        *snr_db = finite_snr(*snr_db)?;
    }
    Ok(snrs)
}

pub(super) fn numbers(given: Given) -> Result<Values<f64>> {
    Values::read(given, "a number", |value| {
        (!value.is_infinite()).then_some(value)
    })
}

pub(super) fn snr_list(given: Given) -> Result<Vec<f64>> {
    snrs(given).map(|values| values.all)
}

pub(super) fn reals(given: Given) -> Result<Vec<f64>> {
    numbers(given).map(|values| values.all)
}

pub(super) fn sizes(given: Given) -> Result<Vec<usize>> {
    lengths(given).map(|values| values.all)
}

pub(super) fn matchers(given: Given) -> Result<Values<MatcherKind>> {
    let Value::Text(names) = &given.value else {
        return given.matcher().map(Values::of);
    };
    let read = |name: &str| {
        let (flag, value) = (given.flag.clone(), Value::Text(name.trim().into()));
        Given { flag, value }.matcher()
    };
    // A list of one name ends with its comma.
    let all = names.strip_suffix(',').unwrap_or(names).split(',');
    Ok(Values {
        all: all.map(read).collect::<Result<_>>()?,
        is_sweep: names.contains(','),
    })
}

/// One precision; or a sweep of bits, which may end with `exact`.
pub(super) fn precisions(mut given: Given) -> Result<Values<Precision>> {
    let mut exact = None;
    match &mut given.value {
        Value::Text(text) if text.contains([',', ':']) => {
            let (words, bits): (Vec<_>, _) = text
                .split_terminator(',')
                .partition(|item| item.trim() == "exact");
            exact = words.first().map(|_| Precision::Exact);
            *text = bits.join(",");
        }
        Value::Vector(_) => {}
        _ => return given.precision().map(Values::of),
    }
    let bits = |value| Some(Precision::Bits(length(value)?.try_into().ok()?));
    let all = match &given.value {
        Value::Text(text) if text.is_empty() && exact.is_some() => Vec::new(),
        _ => Values::read(given, "a number of bits or 'exact'", bits)?.all,
    };
    let all = all.into_iter().chain(exact).collect();
    Ok(Values {
        all,
        is_sweep: true,
    })
}

pub(super) fn lengths(given: Given) -> Result<Values<usize>> {
    Values::read(given, "a whole number from 1", length)
}

pub(super) fn blocks(given: Given) -> Result<Values<Block>> {
    let expected = match &given.value {
        Value::Text(text) if text.eq_ignore_ascii_case("auto") => {
            return Ok(Values::of(Block::Auto));
        }
        Value::Text(text) if text.starts_with(char::is_alphabetic) => "a number or 'auto'",
        _ => "a whole number from 1",
    };
    Values::read(given, expected, |value| length(value).map(Block::Fixed))
}

fn length(value: f64) -> Option<usize> {
    (value >= 1.0 && value.fract() == 0.0).then_some(value as usize)
}

pub(super) fn check_points(points: f64) -> Result<()> {
    if points > MAX_POINTS {
        let message = format!("a sweep has at most {MAX_POINTS} points");
        return Err(Error::options(message).of_kind(ErrorKind::TooLarge));
    }
    Ok(())
}

/// Reads a list of numbers and ranges; none if it has other text.
fn parse(text: &str) -> Result<Option<Vec<f64>>> {
    let mut values = Vec::new();
    for item in text.split(',') {
        if number(item) == Some(f64::INFINITY) {
            values.push(f64::INFINITY);
            continue;
        }
        let finite = |text| number(text).filter(|value| value.is_finite());
        let numbers: Option<Vec<_>> = item.split(':').map(finite).collect();
        let (start, step, stop) = match numbers.as_deref() {
            Some(&[value]) => (value, 1.0, value),
            Some(&[start, stop]) => (start, 1.0, stop),
            Some(&[start, step, stop]) => (start, step, stop),
            _ => return Ok(None),
        };
        // Demanding that the steps land on STOP catches Python's order, START:STOP:STEP.
        let steps = (stop - start) / step;
        if !(steps >= 0.0 && (steps - steps.round()).abs() < 1e-6) {
            return Err(Error::options(format!(
                "steps of {step} from {start} do not land on {stop}; a range is START:STEP:STOP"
            )));
        }
        check_points(values.len() as f64 + steps.round() + 1.0)?;
        // So that the fourth of 0:0.1:1 is 0.3, as if it were typed.
        let tidy = |value: f64| (value * 1e12).round() / 1e12 + 0.0;
        values.push(start);
        values.extend((1..=steps.round() as u32).map(|i| tidy(start + f64::from(i) * step)));
    }
    Ok(Some(values))
}
