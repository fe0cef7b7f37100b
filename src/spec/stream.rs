//! The options of a stream.

use super::value::{Given, Value, options};
use super::with;
use crate::modem::LabelKind;
use crate::{Codebook, Error, OnError, Result, StreamOptions, Tail};

options! {
    tail: Tail = Given::choice,
    scramble: bool = scramble,
    scramble_seed: u64 = Given::whole,
    scramble_offset: u64 = Given::whole,
    fingerprint: String = fingerprint,
    on_error: OnError = Given::choice,
    pas: bool = Given::switch,
    labels: LabelKind = Given::choice,
}

fn scramble(given: Given) -> Result<bool> {
    let hint = |error| Error::options(format!("{error:#}; the seed is --scramble-seed"));
    given.switch().map_err(hint)
}

fn fingerprint(given: Given) -> Result<String> {
    match &given.value {
        Value::Text(hex) if hex.len() == 16 && hex.bytes().all(|b| b.is_ascii_hexdigit()) => {
            Ok(hex.to_lowercase())
        }
        _ => Err(given.refuse("16 hexadecimal digits")),
    }
}

impl Options {
    /// The options for a matcher or a dematcher of `code`.
    ///
    /// ```
    /// let code = dyadix::Codebook::from_lengths(&[Some(1), Some(1)])?;
    /// let spec = dyadix::spec::StreamSpec::from_json(r#"{"scramble": true}"#)?;
    /// assert_eq!(spec.options(&code)?, dyadix::StreamOptions::new().scramble(0));
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// An option of the scrambler is given without it, or `labels` without `pas`; or `code` has
    /// another fingerprint.
    pub fn options(&self, code: &Codebook) -> Result<StreamOptions> {
        if let Some(expected) = &self.fingerprint
            && let found = code.fingerprint()
            && found != *expected
        {
            return Err(Error::options(format!(
                "the code has the fingerprint {found}, but --fingerprint is {expected}"
            )));
        }
        let is_scrambled = self.scramble == Some(true);
        let of_scrambler = self
            .given
            .iter()
            .find(|flag| flag.starts_with("--scramble-"));
        if let Some(flag) = of_scrambler.filter(|_| !is_scrambled) {
            return Err(Error::options(format!("{flag} needs --scramble=True")));
        }
        let seed = is_scrambled.then_some(self.scramble_seed.unwrap_or(0));
        let options = with(StreamOptions::new(), self.tail, StreamOptions::tail);
        let options = with(options, seed, StreamOptions::scramble);
        let options = with(
            options,
            self.scramble_offset,
            StreamOptions::scramble_offset,
        );
        let options = with(options, self.on_error, StreamOptions::on_error);
        match (self.pas, self.labels) {
            (Some(true), labels) => Ok(options.pas().labels(labels.unwrap_or_default())),
            (_, Some(_)) => Err(Error::options(
                "--labels says which bit is the positive sign, so it needs --pas=True",
            )),
            _ => Ok(options),
        }
    }
}
