//! Options by name, for front ends: the command line, Python and C all read theirs here,
//! and share the checks behind their warnings.
//!
//! The names are the command line's with `_` for `-`. An error names options in that way too, and
//! as flags if it is formatted with `{:#}`.

mod channels;
mod design;
mod inspection;
mod link;
mod measure;
mod modem;
mod pas;
mod ranges;
pub mod rounding;
mod signals;
mod stream;
mod sweep;
mod value;

pub use crate::modem::checks::{CHECKED_FLOATS, energy_warning};
pub use channels::is_channel_name;
pub use inspection::{Inspection, Suspicion};
pub use link::Options as LinkSpec;
pub use measure::Options as MeasureSpec;
pub use modem::Options as ModemSpec;
pub use stream::Options as StreamSpec;
pub use value::{MATCHERS, Value, choices};

use crate::channel::{Ask, AskInput, Awgn, Capacity, Channel, CostLimit, Dmc, Dnc};
use crate::design::{Method, Precision};
use crate::modem::{Modem, SignalSet};
use crate::{Codebook, Error, MatcherKind, Pmf, Result};
use ranges::{Block, Values};
use value::{Given, options};

options! {
    dmc: Dmc = channels::dmc,
    dnc: (Dnc, bool) = channels::dnc,
    ask: usize = Given::size,
    qam: SignalSet = Given::qam,
    constellation: SignalSet = Given::signal_set,
    snr_db: Values<f64> = ranges::snrs,
    peak: bool = Given::switch,
    input: AskInput = Given::choice,
    pas: bool = Given::switch,
    cost: Vec<f64> = Given::vector,
    max_cost: f64 = Given::real,

    pmf: Pmf = Given::pmf,
    amplitudes: usize = Given::size,
    entropy: Values<f64> = ranges::numbers,
    composition: Vec<u64> = Given::counts,

    block: Values<Block> = ranges::blocks,
    max_len: u64 = Given::whole,
    method: Method = Given::choice,
    words: usize = Given::size,
    frame_symbols: Values<usize> = ranges::lengths,
    frame_bits: Values<usize> = ranges::lengths,
    matcher: Values<MatcherKind> = ranges::matchers,
    precision: Values<Precision> = ranges::precisions,
    table_bits: Values<usize> = ranges::lengths,
    entry_bits: Values<usize> = ranges::lengths,
    max_energy: u64 = Given::whole,
    energies: Vec<u64> = Given::counts,
}

const CHANNELS: &[&str] = &["--dmc", "--dnc", "--ask", "--qam", "--constellation"];
const TARGETS: &[&str] = &["--pmf", "--amplitudes", "--composition"];

/// The options, besides the channels themselves, that apply even where no code is designed.
const OF_CHANNELS: &[&str] = &[
    "--snr-db",
    "--peak",
    "--input",
    "--pas",
    "--cost",
    "--max-cost",
];

/// Options that mean nothing without each other.
const PAIRS: &[(&str, &str)] = &[("--ask", "--snr-db"), ("--cost", "--max-cost")];

/// Options that mean nothing without one of some others.
const NEEDS: &[(&str, &[&str])] = &[
    ("--input", &["--ask", "--qam", "--constellation"]),
    ("--input", &["--snr-db"]),
    ("--entropy", &["--amplitudes", "--qam", "--constellation"]),
    ("--frame-bits", &["--frame-symbols", "--composition"]),
    ("--matcher", &["--frame-symbols", "--composition"]),
];

/// A channel, a target and a kind of code, as a user asked for them. `snr_db`, `entropy`, `block`,
/// `frame_symbols`, `frame_bits`, `matcher`, `precision`, `table_bits` and `entry_bits` may each have
/// several values, which make a [sweep](Self::sweep).
///
/// ```
/// use dyadix::spec::Spec;
///
/// let spec = Spec::from_json(r#"{"dmc": "z:0.3", "block": 8}"#)?;
/// assert!(spec.designer()?.design()?.report.gap.unwrap() < 0.001);
/// assert!(Spec::from_json(r#"{"dmc": "z:0.3", "blocks": 8}"#).is_err());
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spec {
    options: Options,
    limit: Option<CostLimit>,
}

impl Spec {
    /// Reads and checks options, each given as its name and its value.
    ///
    /// # Errors
    ///
    /// A name is unknown, a value is not valid, or an option lacks another that it needs.
    pub fn new(options: impl IntoIterator<Item = (impl AsRef<str>, Value)>) -> Result<Self> {
        let mut options = Options::new(options)?;
        let has = |flag: &str| options.given.iter().any(|given| given == flag);
        // A constellation needs no SNR if something else gives it a target.
        let has_points = has("--qam") || has("--constellation");
        if options.peak == Some(true) && !has_points {
            return Err(Error::options(
                "--peak=True needs --constellation or --qam, and neither is given",
            ));
        }
        let pairs = &PAIRS[usize::from(has_points)..];
        if let Some((a, b)) = pairs.iter().find(|(a, b)| has(a) != has(b)) {
            return Err(Error::options(format!(
                "{a} and {b} must be given together"
            )));
        }
        if let Some((a, b)) = NEEDS
            .iter()
            .find(|(a, b)| has(a) && !b.iter().any(|b| has(b)))
        {
            let b = b[0];
            return Err(Error::options(format!("{a} needs {b}, which is not given")));
        }
        options.constellation = options.constellation.take().or(options.qam.take());
        let limit = options.cost.take().zip(options.max_cost);
        let limit = limit.map(|(costs, max_cost)| CostLimit::new(costs, max_cost));
        let limit = limit.transpose()?;
        let spec = Self { options, limit };
        spec.check_sweep()?;
        Ok(spec)
    }

    /// Reads the options from a JSON object, in which `null` stands for one that is not given.
    ///
    /// # Errors
    ///
    /// The text is no JSON object, or as for [`Self::new`].
    pub fn from_json(text: &str) -> Result<Self> {
        Self::new(value::from_json(text)?)
    }

    /// The channel.
    ///
    /// # Errors
    ///
    /// There is not exactly one, it is not valid, or it has several SNRs.
    pub fn channel(&self) -> Result<Channel> {
        self.only_one("channel", CHANNELS)?;
        let o = &self.options;
        Ok(match (&o.dmc, &o.dnc, Values::single(&o.snr_db)?) {
            (Some(dmc), ..) => dmc.clone().into(),
            (_, Some((dnc, _)), _) => dnc.clone().into(),
            (.., None) if o.constellation.is_some() => {
                let flag = self.among(CHANNELS)[0];
                return Err(Error::options(format!(
                    "{flag} needs --snr-db, which is not given"
                )));
            }
            (.., Some(snr_db)) if o.ask.is_none() => {
                let set = o
                    .constellation
                    .clone()
                    .ok_or_else(|| Self::not_one("channel", CHANNELS, &[]))?;
                let awgn = Awgn::new(set, snr_db)?.with_input(o.input.unwrap_or_default());
                if o.peak == Some(true) {
                    awgn.peak()
                } else {
                    awgn
                }
                .into()
            }
            (.., snr_db) => {
                let ask = Ask::new(o.ask.unwrap_or_default(), snr_db.unwrap_or_default())?;
                ask.with_input(o.input.unwrap_or_default()).into()
            }
        })
    }

    /// The channel, to send the symbols of `code` through.
    ///
    /// # Errors
    ///
    /// As for [`Self::channel`], or the symbols are neither the channel's inputs nor its amplitudes.
    pub fn channel_for(&self, code: &Codebook) -> Result<Channel> {
        let channel = self.channel_to_code()?.met_by(code.alphabet());
        match (code.alphabet(), channel.alphabet()) {
            (symbols, _) if channel.has_amplitudes(symbols) => {
                code.expect_amplitudes().map(|()| channel)
            }
            (symbols, _) if self.options.pas == Some(true) => Err(Error::options(format!(
                "with --pas=True the code has {symbols} amplitudes, which need --ask {} or --qam {}",
                2 * symbols,
                4 * symbols * symbols
            ))),
            (symbols, inputs) if symbols == inputs => Ok(channel),
            (symbols, inputs) => Err(Error::options(format!(
                "the code has an alphabet of {symbols}, but the channel has {inputs} inputs"
            ))),
        }
    }

    /// The modem of a Gaussian channel: for `code`, or else for the target or the best input.
    ///
    /// # Errors
    ///
    /// As for [`Self::channel_for`], or the channel has no signal points.
    pub fn modem(&self, code: Option<&Codebook>) -> Result<Modem> {
        match (
            code.map_or_else(|| self.channel(), |code| self.channel_for(code))?,
            code,
        ) {
            (Channel::Awgn(awgn), Some(code)) => Modem::on(&awgn, code),
            (Channel::Awgn(awgn), None) => {
                let pmf = self
                    .priors()
                    .cloned()
                    .map_or_else(|| awgn.capacity().map(|it| it.pmf), Ok)?;
                Modem::sending(awgn.signal_set(), pmf, awgn.is_peak())
            }
            (Channel::Ask(ask), Some(code)) if ask.order() > code.alphabet() => Modem::pas(code),
            (Channel::Ask(_), Some(code)) if code.points().is_some() => Modem::new(code),
            (Channel::Ask(_), Some(code)) => Modem::ask(code.symbol_pmf()),
            (Channel::Ask(ask), None) => Modem::ask(&ask.capacity()?.pmf),
            _ => Err(Error::options(
                "the symbols of this channel have no signal points",
            )),
        }
    }

    /// Whether the signs are left to the data: `pas` is given, or the target is one of M symbols
    /// beside ASK of 2M, or QAM with 2M on each axis.
    pub fn is_pas(&self) -> bool {
        let order = || Some(2 * self.target().ok()??.alphabet());
        let axis = self.options.ask.or_else(|| self.side());
        self.options.pas == Some(true) || axis.is_some_and(|axis| Some(axis) == order())
    }

    /// The points on an axis of square QAM.
    fn side(&self) -> Option<usize> {
        self.options.constellation.as_ref()?.side()
    }

    /// Those of the constellation, unless the input is to be chosen.
    fn priors(&self) -> Option<&Pmf> {
        self.options
            .constellation
            .as_ref()?
            .priors()
            .filter(|_| self.options.input.is_none())
    }

    /// The limit that `cost` and `max_cost` set.
    pub fn cost_limit(&self) -> Option<&CostLimit> {
        self.limit.as_ref()
    }

    /// The capacity of the channel, under the cost limit if there is one.
    ///
    /// # Errors
    ///
    /// As for [`Self::channel`] and [`Channel::capacity`]; an option of a design is given; or there
    /// is a cost limit, and the channel is no DMC.
    pub fn capacity(&self) -> Result<Capacity> {
        self.refuse_design("a capacity does not depend on")?;
        match (self.channel()?, &self.limit) {
            (channel, None) => channel.capacity().map(|mut found| {
                let unused = "the capacity is that of the best input, so the priors of the points play no part";
                found.warnings.extend(self.priors().map(|_| unused.into()));
                found
            }),
            (Channel::Dmc(dmc), Some(limit)) => dmc.capacity_with_cost(limit),
            _ => Err(Error::options(
                "--cost applies to --dmc only: a noiseless channel has its weights, and ASK its SNR",
            )),
        }
    }

    /// Those of `flags` that are given.
    fn among<'a>(&self, flags: &[&'a str]) -> Vec<&'a str> {
        let is_given = |flag: &&str| self.options.given.iter().any(|given| given == flag);
        flags.iter().copied().filter(is_given).collect()
    }

    fn only_one(&self, kind: &str, flags: &[&str]) -> Result<()> {
        match self.among(flags) {
            found if found.len() == 1 => Ok(()),
            found => Err(Self::not_one(kind, flags, &found)),
        }
    }

    fn not_one(kind: &str, flags: &[&str], found: &[&str]) -> Error {
        let (all, found) = (flags.join(", "), found.join(" and "));
        Error::options(match found.is_empty() {
            true => format!("no {kind}: looked for one of {all}, and found none"),
            false => format!("give only one {kind} of {all}; found {found}"),
        })
    }

    /// Refuses the options that only a design takes, with `reason` before their names.
    fn refuse_design(&self, reason: &str) -> Result<()> {
        let given = self.options.given.iter().map(String::as_str);
        let unused = given.filter(|flag| !CHANNELS.contains(flag) && !OF_CHANNELS.contains(flag));
        match Vec::from_iter(unused).join(", ") {
            flags if flags.is_empty() => Ok(()),
            flags => Err(Error::options(format!("{reason} {flags}"))),
        }
    }
}

/// The symbols of `code` that take a small part of a second, between two looks for Ctrl-C.
pub fn symbols_per_step(code: &Codebook) -> usize {
    let is_exact = code.mapping().parameters().precision == Some(Precision::Exact);
    // Exact arithmetic takes a time for each symbol that grows with the frame.
    let length = code
        .frame()
        .filter(|_| is_exact)
        .map_or(0, |size| size.symbols);
    (1 << 26) / length.max(16)
}

/// `builder` with `value` set, if there is one.
pub(crate) fn with<B, T>(builder: B, value: Option<T>, set: fn(B, T) -> B) -> B {
    value.into_iter().fold(builder, set)
}
