//! Reports as people read them, and as tables for other programs.

pub mod capacity;
pub mod compare;
pub mod design;
mod layout;
pub mod link;
mod rows;
pub mod simulate;

use dyadix::channel::{AskInput, Channel};
use dyadix::metrics::Metrics;
use serde::Serialize;

pub use rows::{Format, FormatArgs, Printer};

use crate::diagnostics::counted;
use layout::Facts;
use rows::Column;

/// What a command found at one point. It serialises to the object that `--json` prints.
pub trait Report: Serialize + Sized {
    /// The columns of the CSV form. Those that no row has are left out.
    const COLUMNS: &[Column];

    fn warnings(&self) -> &[String] {
        &[]
    }

    /// Whether it has every column that another point of its sweep may have.
    fn has_all_columns(&self) -> bool {
        true
    }

    /// Itself, without what is large and no plot needs.
    fn lightened(self) -> Self {
        self
    }

    /// The report for people.
    fn text(&self) -> String;

    /// What all the points of a sweep have in common, for the top of its table.
    fn title(&self) -> String;
}

/// The channel in a few words, without its SNR.
pub fn channel_name(channel: &Channel) -> String {
    match channel {
        Channel::Dmc(dmc) => {
            let inputs = counted(dmc.inputs(), "input");
            format!("DMC with {inputs} and {}", counted(dmc.outputs(), "output"))
        }
        Channel::Ask(ask) => {
            let input = match ask.input() {
                AskInput::MaxwellBoltzmann => ", Maxwell-Boltzmann input",
                AskInput::Uniform => ", uniform input",
                _ => "",
            };
            format!("{}-ASK on AWGN{input}", ask.order())
        }
        _ => format!("DNC with {}", counted(channel.alphabet(), "symbol")),
    }
}

/// The channel in a few words, with its SNR.
pub fn describe_channel(channel: &Channel) -> String {
    match channel.snr_db() {
        Some(snr_db) => format!("{}, SNR {snr_db} dB", channel_name(channel)),
        None => channel_name(channel),
    }
}

/// What a name of a channel ends with if the code shapes only its amplitudes.
pub fn pas_suffix(metrics: Option<&Metrics>) -> &'static str {
    match metrics {
        Some(metrics) if metrics.pas => ", PAS",
        _ => "",
    }
}

/// The rate, and the figures of shaping that need no channel.
fn add_shaping(facts: &mut Facts, rate: f64, metrics: Option<&Metrics>, unit: &str) {
    let signs = match metrics {
        Some(metrics) if metrics.pas => " in the amplitudes, and 1 in the signs",
        _ => "",
    };
    facts.figure("rate", rate, &format!("{unit}{signs}"));
    if let Some(metrics) = metrics {
        facts.figure("rate loss", metrics.rate_loss, unit);
        facts.figure(
            "mean energy",
            metrics.mean_energy,
            "on the amplitudes 1, 3, 5, …",
        );
        facts.figure("energy gap", metrics.energy_gap_db, "dB");
        facts.figure("kurtosis", metrics.kurtosis, "");
    }
}

/// A rate of bit-metric decoding, with its distance from the Shannon limit.
fn add_bmd_rate(facts: &mut Facts, snr_db: Option<f64>, rate: Option<f64>) {
    let gap = match snr_db.zip(rate.filter(|&rate| rate > 0.0)) {
        Some((snr_db, rate)) => {
            let gap = gap_to_shannon_db(snr_db, rate);
            format!(", {gap:.4} dB from the Shannon limit")
        }
        None => String::new(),
    };
    facts.figure("BMD rate", rate, &format!("bit/symbol{gap}"));
}

fn describe_frames(bits: usize, symbols: usize) -> String {
    let (bits, symbols) = (counted(bits, "bit"), counted(symbols, "symbol"));
    format!("frames of {bits} to {symbols}")
}

/// The unit of rates on this channel.
pub fn rate_unit(channel: Option<&Channel>) -> &'static str {
    match channel {
        Some(Channel::Dnc(_)) => "bit/unit weight",
        _ => "bit/symbol",
    }
}

/// How much less SNR, in dB, a Gaussian input needs for the same `rate`.
pub fn gap_to_shannon_db(snr_db: f64, rate: f64) -> f64 {
    let needed = (2.0 * rate * std::f64::consts::LN_2).exp_m1();
    (snr_db - 10.0 * needed.log10()).max(0.0)
}
