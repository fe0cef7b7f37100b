//! CHANNEL, and the cost limit.

use std::path::Path;
use std::str::FromStr;

use clap::ValueEnum;
use dyadix::Codebook;
use dyadix::channel::{Ask, AskInput, Channel, CostLimit, Dmc, Dnc};

use super::{Reader, sweep};
use crate::diagnostics::{Failure, Place, Result, counted};

#[derive(clap::Args)]
#[command(next_help_heading = "Channel")]
pub struct ChannelArgs {
    /// A discrete memoryless channel: a matrix with a row for each input ("1 0; 0.1 0.9", or a
    /// file), or z:P, bsc:P, bec:P
    #[arg(long, value_name = "M", allow_hyphen_values = true, conflicts_with_all = ["dnc", "ask"])]
    dmc: Option<String>,

    /// A noiseless channel: the weight of each symbol ("1 2 3", or a file), or the run-length
    /// constraint rll:D,K
    #[arg(
        long,
        value_name = "V",
        allow_hyphen_values = true,
        conflicts_with = "ask"
    )]
    dnc: Option<String>,

    /// Amplitude-shift keying with 2 to 64 points, on real Gaussian noise
    #[arg(long, value_name = "ORDER", requires = "snr_db")]
    ask: Option<usize>,

    /// The SNR of --ask, E[X²]/σ², in dB. Reports take a sweep: A,B,C or START:STEP:STOP
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = sweep::parse_snrs)]
    #[arg(requires = "ask", conflicts_with_all = ["dmc", "dnc"])]
    pub(super) snr_db: Option<sweep::Values<f64>>,

    /// The input PMFs that --ask chooses among [default: optimal]
    #[arg(long, value_name = "KIND", requires = "ask", conflicts_with_all = ["dmc", "dnc"])]
    input: Option<Input>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Input {
    Optimal,
    Mb,
    Uniform,
}

impl ChannelArgs {
    pub fn is_given(&self) -> bool {
        self.dmc.is_some() || self.dnc.is_some() || self.ask.is_some()
    }

    /// The channel; for a sweep, at its first SNR.
    pub fn read(&self, reader: &Reader) -> Result<Channel> {
        match (&self.dmc, &self.dnc, self.ask.zip(self.snr_db.as_ref())) {
            (Some(argument), ..) => Ok(read_dmc(argument, reader)?.into()),
            (_, Some(argument), _) => Ok(read_dnc(argument, reader)?.into()),
            (.., Some((order, snrs))) => {
                let input = match self.input {
                    None | Some(Input::Optimal) => AskInput::Optimal,
                    Some(Input::Mb) => AskInput::MaxwellBoltzmann,
                    Some(Input::Uniform) => AskInput::Uniform,
                };
                let asks = snrs.values.iter().map(|&snr_db| Ask::new(order, snr_db));
                let asks = asks.collect::<dyadix::Result<Vec<_>>>()?;
                Ok(asks[0].with_input(input).into())
            }
            _ => Err(Failure::usage(
                "no channel is given: use --dmc M, --dnc V or --ask ORDER --snr-db S",
            )),
        }
    }
}

#[derive(clap::Args)]
pub struct CostArgs {
    /// The cost of each symbol
    #[arg(
        long,
        value_name = "V",
        allow_hyphen_values = true,
        requires = "max_cost"
    )]
    cost: Option<String>,

    /// The most that a symbol may cost on average
    #[arg(long, value_name = "S", allow_hyphen_values = true, requires = "cost")]
    max_cost: Option<f64>,
}

impl CostArgs {
    pub fn read(&self, reader: &Reader) -> Result<Option<CostLimit>> {
        let (Some(costs), Some(max_cost)) = (&self.cost, self.max_cost) else {
            return Ok(None);
        };
        let costs = reader.vector("--cost", costs)?;
        Ok(Some(CostLimit::new(costs, max_cost)?))
    }
}

/// Refuses a code whose symbols are not the inputs of `channel`.
pub fn check_alphabet(code: &Codebook, channel: &Channel) -> Result {
    match (code.alphabet(), channel.alphabet()) {
        (symbols, inputs) if symbols == inputs => Ok(()),
        (symbols, inputs) => Err(Failure::Usage(format!(
            "the code has an alphabet of {symbols}, but the channel has {}",
            counted(inputs, "input")
        ))),
    }
}

fn read_dmc(argument: &str, reader: &Reader) -> Result<Dmc> {
    let Some((name, parameter)) = named(argument) else {
        return reader.dmc("--dmc", argument);
    };
    let make = match name.as_str() {
        "z" => Dmc::z,
        "bsc" => Dmc::bsc,
        "bec" => Dmc::bec,
        "rll" => return Err(Failure::usage("rll:D,K is a noiseless channel: use --dnc")),
        _ => return reader.dmc("--dmc", argument),
    };
    let p = number(parameter).ok_or_else(|| {
        let expected = format!("expected a probability, as in {name}:0.1");
        Failure::Usage(format!("--dmc {argument}: {expected}"))
    })?;
    make(p).at(format_args!("--dmc {argument}"))
}

fn read_dnc(argument: &str, reader: &Reader) -> Result<Dnc> {
    match named(argument) {
        Some((name, runs)) if name == "rll" => {
            let runs = runs.split_once(',');
            let (d, k) = runs
                .and_then(|(d, k)| number(d).zip(number(k)))
                .ok_or_else(|| {
                    let expected = "expected the shortest and longest run of zeros, as in rll:2,7";
                    Failure::Usage(format!("--dnc {argument}: {expected}"))
                })?;
            Dnc::rll(d, k).at(format_args!("--dnc {argument}"))
        }
        Some((name, _)) if ["z", "bsc", "bec"].contains(&name.as_str()) => Err(Failure::Usage(
            format!("{name}:P is a noisy channel: use --dmc"),
        )),
        _ => Dnc::new(reader.vector("--dnc", argument)?).at("--dnc"),
    }
}

/// The parts of `NAME:PARAMETERS`, unless it is a file, as on the Windows drive Z.
fn named(argument: &str) -> Option<(String, &str)> {
    let (name, parameters) = argument.split_once(':').unwrap_or((argument, ""));
    (!Path::new(argument).exists()).then(|| (name.trim().to_lowercase(), parameters))
}

fn number<T: FromStr>(text: &str) -> Option<T> {
    text.trim().parse().ok()
}
