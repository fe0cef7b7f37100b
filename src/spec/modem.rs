//! The options of a modem and its demapper.

use super::value::{Given, Value, options};
use crate::channel::{Awgn, Channel};
use crate::modem::{Demapper, LabelKind, Modem, SignalSet};
use crate::{Codebook, Error, Result};

options! {
    constellation: SignalSet = Given::signal_set,
    peak: bool = Given::switch,
    pas: bool = Given::switch,
    qam: bool = Given::switch,
    labels: LabelKind = Given::choice,
    max_log: bool = Given::switch,
}

impl Options {
    /// The modem for `code`, for the constellation, or for the one on the other. A front end shows
    /// its [warning](Modem::warning).
    pub fn modem<'a>(&self, code: impl Into<Option<&'a Codebook>>) -> Result<Modem> {
        let (is_pas, is_peak) = (self.pas == Some(true), self.peak == Some(true));
        let modem = match (code.into(), &self.constellation) {
            (Some(code), Some(set)) => {
                let awgn = Awgn::new(set.clone(), 0.0)?;
                let awgn = if is_peak { awgn.peak() } else { awgn };
                match Channel::from(awgn.clone()).met_by(code.alphabet()) {
                    Channel::Ask(axis) if axis.order() > code.alphabet() => Modem::pas(code)?.qam(),
                    _ if is_pas => {
                        return Err(Error::options(
                            "with --pas=True the code must be one for the amplitudes of square QAM",
                        ));
                    }
                    Channel::Ask(_) => Modem::new(code)?.qam(),
                    _ => Modem::on(&awgn, code)?,
                }
            }
            (Some(code), None) => match (is_pas, code.signal_set()) {
                (false, Some(set)) if is_peak => {
                    Modem::sending(set, code.symbol_pmf().clone(), true)?
                }
                _ if is_peak => {
                    return Err(Error::options(
                        "--peak=True needs a constellation, or a code for one",
                    ));
                }
                (true, _) => Modem::pas(code)?,
                _ => Modem::new(code)?,
            },
            (None, Some(set)) if !is_pas => Modem::sending(set, set.pmf(), is_peak)?,
            _ => {
                return Err(Error::options(
                    "a modem needs a code, or --constellation without --pas=True",
                ));
            }
        };
        self.arrange(modem)
    }

    /// Whether a modem needs no code.
    pub fn has_constellation(&self) -> bool {
        self.constellation.is_some()
    }

    /// These options for the points of `set`.
    pub fn with_constellation(mut self, set: SignalSet) -> Result<Self> {
        match self.constellation.replace(set) {
            Some(_) => Err(Error::options(
                "the points are given, so --constellation must not be",
            )),
            None => Ok(self),
        }
    }

    /// The points of `modem` as ASK or QAM, with their labels.
    pub fn arrange(&self, modem: Modem) -> Result<Modem> {
        let is_qam = self.qam == Some(true);
        let modem = if is_qam { modem.qam() } else { modem };
        self.labels.into_iter().try_fold(modem, Modem::with_labels)
    }

    /// The demapper for `modem`.
    pub fn demapper(&self, modem: &Modem, snr_db: f64) -> Result<Demapper> {
        let exact = Demapper::new(modem, snr_db)?;
        let is_max_log = self.max_log == Some(true);
        Ok(if is_max_log { exact.max_log() } else { exact })
    }
}
