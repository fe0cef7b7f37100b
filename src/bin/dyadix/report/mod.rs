//! Reports as people read them, and as tables for other programs.

pub mod capacity;
pub mod design;
mod layout;
mod rows;
pub mod simulate;

use dyadix::channel::{AskInput, Channel};
use serde::Serialize;

pub use rows::{Format, FormatArgs, print};

use crate::diagnostics::counted;
use rows::Column;

/// What a command found at one point. It serialises to the object that `--json` prints.
pub trait Report: Serialize {
    /// The columns of the CSV form. Those that no row has are left out.
    const COLUMNS: &[Column];

    fn warnings(&self) -> &[String] {
        &[]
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
