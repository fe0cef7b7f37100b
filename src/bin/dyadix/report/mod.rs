//! Reports as people read them, and as tables for other programs.

pub mod capacity;
pub mod compare;
pub mod design;
mod layout;
pub mod link;
mod measure;
mod rows;
pub mod simulate;

use dyadix::channel::{AskInput, Channel};
use dyadix::metrics::Metrics;
use dyadix::modem::SignalSet;
use serde::Serialize;

pub use rows::{Format, FormatArgs, Printer};

use crate::diagnostics::counted;
use layout::Facts;
use rows::Column;

/// The unit of rates on a constellation.
const PER_SAMPLE: &str = "bit/sample";

const EXACT: &str = "whether the information rate is exact; if not, it is a lower bound";
const RATE_LOSS: &str = "the entropy of the symbols less the rate";
const DIVERGENCE: &str = "the normalised divergence from the target";
const STORAGE: &str = "the ROM that the matcher needs in hardware";
const BMD_RATE: &str = "the rate of bit-metric decoding";

/// What a command found at one point. It serialises to the object that `--json` prints.
pub trait Report: Serialize + Send + Sized {
    /// The columns of the CSV form. Those that no row has are left out.
    const COLUMNS: &[Column];

    fn warnings(&self) -> &[String] {
        &[]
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
    let input = |input| match input {
        AskInput::MaxwellBoltzmann => ", Maxwell-Boltzmann input",
        AskInput::Uniform => ", uniform input",
        _ => "",
    };
    match channel {
        Channel::Dmc(dmc) => {
            let inputs = counted(dmc.inputs(), "input");
            format!("DMC with {inputs} and {}", counted(dmc.outputs(), "output"))
        }
        Channel::Ask(ask) if channel.symbols_per_sample() == 2 => {
            format!("{}-QAM on AWGN{}", ask.order().pow(2), input(ask.input()))
        }
        Channel::Ask(ask) => format!("{}-ASK on AWGN{}", ask.order(), input(ask.input())),
        Channel::Awgn(awgn) => {
            let peak = if awgn.is_peak() {
                ", peak power limited"
            } else {
                ""
            };
            format!(
                "{} on AWGN{peak}{}",
                set_name(awgn.signal_set()),
                input(awgn.input())
            )
        }
        _ => format!("DNC with {}", counted(channel.alphabet(), "symbol")),
    }
}

/// The name of a constellation that has one, or else its size.
pub fn set_name(set: &SignalSet) -> String {
    let size = set.alphabet();
    let is_named = |family: &&str| {
        SignalSet::named(&format!("{family}:{size}")).is_ok_and(|named| named == *set)
    };
    match (
        ["QAM", "PSK", "APSK", "PAM"].into_iter().find(is_named),
        set.points().is_complex(),
    ) {
        (Some(family), _) => format!("{size}-{family}"),
        (_, true) => format!("{size} complex points"),
        _ => format!("{size} real points"),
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

/// With PAS, a line that says which columns of a table count the signs.
fn signs_note(metrics: Option<&Metrics>) -> &'static str {
    match metrics {
        Some(metrics) if metrics.pas => {
            "K and rate count the amplitudes alone. The rates over the channel count the signs too.\n"
        }
        _ => "",
    }
}

/// The rate, and the figures of shaping that need no channel.
fn add_shaping(facts: &mut Facts, rate: f64, metrics: Option<&Metrics>, unit: &str) {
    let is_per_sample = unit == PER_SAMPLE;
    let parts = 1 + u8::from(is_per_sample);
    let signs = match metrics {
        Some(metrics) if metrics.pas => &format!(" in the amplitudes, and {parts} in the signs"),
        _ => "",
    };
    let scale = if is_per_sample {
        "on the unscaled points"
    } else {
        "on the amplitudes 1, 3, 5, …"
    };
    facts.figure("rate", rate, &format!("{unit}{signs}"));
    if let Some(metrics) = metrics {
        facts.figure("rate loss", metrics.rate_loss, unit);
        facts.figure("mean energy", metrics.mean_energy, scale);
        facts.figure("energy gap", metrics.energy_gap_db, "dB");
        facts.figure("kurtosis", metrics.kurtosis, "");
    }
}

/// A rate of bit-metric decoding, with its distance from the Shannon limit.
fn add_bmd_rate(facts: &mut Facts, channel: &Channel, rate: Option<f64>) {
    let gap = match channel.snr_db().zip(rate.filter(|&rate| rate > 0.0)) {
        Some((snr_db, rate)) => {
            let gap = gap_to_shannon_db(snr_db, rate / axes(channel));
            format!(", {gap:.4} dB from the Shannon limit")
        }
        None => String::new(),
    };
    facts.figure(
        "BMD rate",
        rate,
        &format!("{}{gap}", rate_unit(Some(channel))),
    );
}

fn describe_frames(bits: usize, symbols: usize) -> String {
    let (bits, symbols) = (counted(bits, "bit"), counted(symbols, "symbol"));
    format!("frames of {bits} to {symbols}")
}

/// The unit of rates on this channel.
pub fn rate_unit(channel: Option<&Channel>) -> &'static str {
    match channel {
        Some(Channel::Dnc(_)) => "bit/unit weight",
        Some(Channel::Awgn(_)) => PER_SAMPLE,
        Some(channel) if channel.symbols_per_sample() == 2 => PER_SAMPLE,
        _ => "bit/symbol",
    }
}

/// The real dimensions that the rates on this channel count.
pub fn axes(channel: &Channel) -> f64 {
    match channel {
        Channel::Awgn(awgn) if awgn.signal_set().points().is_complex() => 2.0,
        _ => channel.symbols_per_sample() as f64,
    }
}

/// How much less SNR, in dB, a Gaussian input needs for the same `rate` on each axis.
pub fn gap_to_shannon_db(snr_db: f64, rate: f64) -> f64 {
    let needed = (2.0 * rate * std::f64::consts::LN_2).exp_m1();
    (snr_db - 10.0 * needed.log10()).max(0.0)
}
