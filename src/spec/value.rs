//! The value of an option, and how each type is read from it.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::sync::LazyLock;

use serde::Deserialize;
use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned};

use crate::channel::Dmc;
use crate::design::Precision;
use crate::error::Number;
use crate::{Error, ErrorKind, MatcherKind, Pmf, Result};

/// The value of an option, as a front end received it. It deserialises from the JSON of each kind.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(untagged, expecting = "expected a number, text, a vector or a matrix")]
#[non_exhaustive]
pub enum Value {
    /// The option is not given.
    None,
    /// A switch.
    Flag(bool),
    /// A whole number, which may be too large for a float to hold exactly.
    Whole(u64),
    /// Any number.
    Number(f64),
    /// A choice, a channel such as `z:0.3`, a sweep such as `0:5:20`, or a number.
    Text(String),
    /// A number for each symbol, or the values of a sweep.
    Vector(Vec<f64>),
    /// The rows of a matrix.
    Matrix(Vec<Vec<f64>>),
    /// The columns of a constellation, by their names.
    Columns(BTreeMap<String, Vec<f64>>),
    /// A transition matrix that has been checked.
    #[serde(skip)]
    Dmc(Dmc),
}

/// The names by which options choose among the variants of `T`.
///
/// ```
/// assert_eq!(dyadix::spec::choices::<dyadix::Tail>(), ["mark", "none"]);
/// ```
pub fn choices<T: DeserializeOwned>() -> &'static [&'static str] {
    choose::<T>("").err().map_or(&[], |Choices(names)| names)
}

/// The choices of `matcher`. A report may name others, which cannot be asked for.
pub static MATCHERS: LazyLock<Vec<&str>> = LazyLock::new(|| matchers().map(|it| it.0).collect());

/// The same, each with its family.
pub(super) fn matchers() -> impl Iterator<Item = (&'static str, MatcherKind)> {
    let all = choices::<MatcherKind>().iter();
    all.filter_map(|&name| Some((name, choose::<MatcherKind>(name).ok()?)))
        .filter(|(_, kind)| kind.about().design.is_some())
}

fn choose<T: DeserializeOwned>(name: &str) -> Result<T, Choices> {
    T::deserialize(StrDeserializer::new(name))
}

/// The names that serde lists when it meets another.
#[derive(Debug, thiserror::Error)]
#[error("expected one of {0:?}")]
struct Choices(&'static [&'static str]);

impl de::Error for Choices {
    fn custom<T: Display>(_: T) -> Self {
        Self(&[])
    }

    fn unknown_variant(_: &str, names: &'static [&'static str]) -> Self {
        Self(names)
    }
}

/// Declares a table of options: the name of each, its type, and the function that reads it.
macro_rules! options {
    ($($name:ident: $type:ty = $read:path,)*) => {
        /// Options by name.
        #[derive(Clone, Debug, Default)]
        pub struct Options {
            $(pub(crate) $name: Option<$type>,)*
            /// The flags of those that are given.
            given: Vec<String>,
        }

        impl Options {
            /// Reads options, each given as its name and its value.
            pub fn new(all: impl IntoIterator<Item = (impl AsRef<str>, Value)>) -> Result<Self> {
                let mut options = Self::default();
                for (name, value) in all {
                    let (name, is_given) = (name.as_ref(), !matches!(value, Value::None));
                    let flag = format!("--{}", name.replace('_', "-"));
                    options.given.extend(is_given.then(|| flag.clone()));
                    let given = is_given.then_some(Given { flag, value });
                    match name {
                        $(stringify!($name) => options.$name = given.map($read).transpose()?,)*
                        _ => return Err($crate::spec::value::unknown(name, &[$(stringify!($name)),*])),
                    }
                }
                Ok(options)
            }

            /// Reads them from a JSON object, in which `null` stands for one that is not given.
            #[allow(dead_code, reason = "not every table is read from C")]
            pub fn from_json(text: &str) -> Result<Self> {
                Self::new($crate::spec::value::from_json(text)?)
            }
        }
    };
}
pub(super) use options;

pub(super) fn unknown(name: &str, names: &[&str]) -> Error {
    let message = format!("'{name}' is no option; they are {}", names.join(", "));
    Error::options(message).of_kind(ErrorKind::WrongType)
}

/// The options in a JSON object.
pub(super) fn from_json(text: &str) -> Result<BTreeMap<String, Value>> {
    let refuse = |error| Error::options(format!("the options are not a JSON object: {error}"));
    serde_json::from_str(text).map_err(refuse)
}

/// A number in text, whose digits may be grouped as in `1_000`.
pub(super) fn number(text: &str) -> Option<f64> {
    text.trim().replace('_', "").parse().ok()
}

pub(super) fn one_of(names: &[&str]) -> String {
    format!("one of '{}'", names.join("', '"))
}

/// An option with its value.
pub(super) struct Given {
    pub flag: String,
    pub value: Value,
}

impl Given {
    pub fn refuse(&self, expected: impl Display) -> Error {
        Error::options(format!("{self}, but must be {expected}"))
    }

    fn mistyped(&self, expected: &str) -> Error {
        self.refuse(expected).of_kind(ErrorKind::WrongType)
    }

    pub fn real(self) -> Result<f64> {
        let real = match &self.value {
            Value::Whole(whole) => Some(*whole as f64),
            Value::Number(real) => Some(*real),
            Value::Text(text) => number(text),
            _ => None,
        };
        real.ok_or_else(|| self.mistyped("a number"))
    }

    /// A count or a seed. Floats such as 1e9 will do.
    pub fn whole(self) -> Result<u64> {
        match self.value {
            Value::Whole(whole) => Ok(whole),
            Value::Number(real @ 0.0..) if real.fract() == 0.0 && real < u64::MAX as f64 => {
                Ok(real as u64)
            }
            Value::Number(_) => Err(self.refuse("a whole number from 0 to 2^64 - 1")),
            _ => Err(self.mistyped("a whole number")),
        }
    }

    pub fn size(self) -> Result<usize> {
        Ok(self.whole()?.try_into().unwrap_or(usize::MAX))
    }

    pub fn switch(self) -> Result<bool> {
        match self.value {
            Value::Flag(is_on) => Ok(is_on),
            Value::Whole(bit @ ..=1) => Ok(bit == 1),
            _ => Err(self.refuse("true or false")),
        }
    }

    pub fn choice<T: DeserializeOwned>(self) -> Result<T> {
        let name = match &self.value {
            Value::Text(name) => name,
            _ => "",
        };
        choose(name).map_err(|Choices(names)| self.refuse(one_of(names)))
    }

    pub fn matcher(self) -> Result<MatcherKind> {
        match &self.value {
            Value::Text(name) if MATCHERS.contains(&name.as_str()) => self.choice(),
            _ => Err(self.refuse(one_of(&MATCHERS))),
        }
    }

    pub fn precision(self) -> Result<Precision> {
        let text = match &self.value {
            Value::Text(text) => text.clone(),
            Value::Whole(bits) => bits.to_string(),
            Value::Number(bits) => bits.to_string(),
            _ => String::new(),
        };
        let refuse = |_| self.refuse("a number of bits or 'exact'");
        text.parse().map_err(refuse)
    }

    /// A whole number for each symbol.
    pub fn counts(self) -> Result<Vec<u64>> {
        let flag = self.flag.clone();
        let count = |(index, value): (usize, f64)| match value {
            0.0..9e15 if value.fract() == 0.0 => Ok(value as u64),
            _ => {
                let expected = "a whole number from 0, and below 9e15";
                Err(Error::entry("the value", index, value, expected).at(&flag))
            }
        };
        self.vector()?.into_iter().enumerate().map(count).collect()
    }

    pub fn vector(self) -> Result<Vec<f64>> {
        match self.value {
            Value::Vector(vector) => Ok(vector),
            Value::Text(_) => Err(self.mistyped("a vector of numbers")),
            _ => Err(self.refuse("a vector")),
        }
    }

    pub fn pmf(self) -> Result<Pmf> {
        let flag = self.flag.clone();
        Pmf::new(self.vector()?).map_err(|error| error.at(flag))
    }
}

impl Display for Given {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is ", self.flag)?;
        match &self.value {
            Value::None => write!(f, "not given"),
            Value::Flag(is_on) => write!(f, "{is_on}"),
            Value::Whole(whole) => write!(f, "{whole}"),
            Value::Number(real) => write!(f, "{}", Number(*real)),
            Value::Text(text) => write!(f, "'{text}'"),
            Value::Vector(vector) if vector.len() <= 8 => write!(f, "{vector:?}"),
            Value::Vector(vector) => write!(f, "a vector of {} numbers", vector.len()),
            Value::Matrix(rows) => write!(f, "a matrix of {} rows", rows.len()),
            Value::Columns(columns) => write!(f, "the columns {:?}", columns.keys()),
            Value::Dmc(_) => write!(f, "a matrix"),
        }
    }
}
