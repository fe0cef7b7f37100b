//! The options of a modem and its demapper.

use super::value::{Given, Value, options};
use crate::modem::{Demapper, LabelKind, Modem};
use crate::{Codebook, Result};

options! {
    pas: bool = Given::switch,
    qam: bool = Given::switch,
    labels: LabelKind = Given::choice,
    max_log: bool = Given::switch,
}

impl Options {
    /// The modem for `code`. A front end shows its [warning](Modem::warning).
    pub fn modem(&self, code: &Codebook) -> Result<Modem> {
        match self.pas {
            Some(true) => self.arrange(Modem::pas(code)?),
            _ => self.arrange(Modem::new(code)?),
        }
    }

    /// The points of `modem` as ASK or QAM, with their labels.
    pub fn arrange(&self, modem: Modem) -> Result<Modem> {
        let is_qam = self.qam == Some(true);
        let modem = if is_qam { modem.qam() } else { modem };
        modem.with_labels(self.labels.unwrap_or_default())
    }

    /// The demapper for `modem`.
    pub fn demapper(&self, modem: &Modem, snr_db: f64) -> Result<Demapper> {
        let exact = Demapper::new(modem, snr_db)?;
        let is_max_log = self.max_log == Some(true);
        Ok(if is_max_log { exact.max_log() } else { exact })
    }
}
