//! The options of a PAS layout.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, de};

use super::ranges;
use super::value::{self, Given, Value, options};
use super::with;
use crate::design::Precision;
use crate::modem::LabelKind;
use crate::pas::PasOptions;
use crate::{Error, MatcherKind, Result};

options! {
    ask: usize = Given::size,
    qam: usize = Given::size,
    n: usize = Given::size,
    k: usize = Given::size,
    data_bits: usize = Given::size,
    punctured: usize = Given::size,
    message_places: Vec<u64> = Given::counts,
    shaped_bits: usize = Given::size,
    matcher: MatcherKind = Given::choice,
    precision: Precision = Given::precision,
    table_bits: usize = Given::size,
    entry_bits: usize = Given::size,
    frame_symbols: usize = Given::size,
    labels: LabelKind = Given::choice,
    label_order: Vec<usize> = ranges::sizes,
    max_log: bool = Given::switch,
}

impl PasOptions {
    /// Reads options by name: the arguments of [`new`](Self::new), and any of the methods.
    ///
    /// # Errors
    ///
    /// A name is unknown, a value is not valid, or `n`, `k` or `data_bits` is missing.
    #[doc(hidden)]
    pub fn by_name(options: impl IntoIterator<Item = (impl AsRef<str>, Value)>) -> Result<Self> {
        let o = Options::new(options)?;
        let needed = |size: Option<usize>, flag: &str| {
            size.ok_or_else(|| Error::options(format!("a PAS layout needs {flag}")))
        };
        let (n, k) = (needed(o.n, "--n")?, needed(o.k, "--k")?);
        let mut options = Self::new(n, k, needed(o.data_bits, "--data-bits")?);
        options = with(options, o.ask, Self::ask);
        options = with(options, o.qam, Self::qam);
        options = with(options, o.punctured, Self::punctured);
        options = with(options, o.message_places, |options, places| {
            let place = |place: u64| place.try_into().unwrap_or(usize::MAX);
            options.message_places(Vec::from_iter(places.into_iter().map(place)))
        });
        options = with(options, o.shaped_bits, Self::shaped_bits);
        options = with(options, o.matcher, Self::matcher);
        options = with(options, o.precision, Self::precision);
        options = with(options, o.table_bits, Self::table_bits);
        options = with(options, o.entry_bits, Self::entry_bits);
        options = with(options, o.frame_symbols, Self::frame_symbols);
        options = with(options, o.labels, Self::labels);
        options = with(options, o.label_order, Self::label_order);
        Ok(with(options, o.max_log, Self::max_log))
    }

    /// Reads the options [by name](Self::by_name) from a JSON object.
    ///
    /// ```
    /// use dyadix::pas::PasOptions;
    ///
    /// let json = r#"{"qam": 64, "n": 2400, "k": 1800, "punctured": 176, "data_bits": 1600}"#;
    /// let options = PasOptions::new(2400, 1800, 1600).qam(64).punctured(176);
    /// assert_eq!(PasOptions::from_json(json)?, options);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text is no JSON object, or as for [`by_name`](Self::by_name).
    #[doc(hidden)]
    pub fn from_json(text: &str) -> Result<Self> {
        Self::by_name(value::from_json(text)?)
    }
}

impl<'de> Deserialize<'de> for PasOptions {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let options = BTreeMap::<String, Value>::deserialize(deserializer)?;
        Self::by_name(options).map_err(de::Error::custom)
    }
}
