//! CHANNEL, PAS, and the cost limit.

use dyadix::channel::AskInput;
use serde::Serialize;

use super::choice;

#[derive(clap::Args, Serialize)]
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
    #[arg(long, value_name = "ORDER")]
    ask: Option<usize>,

    /// The SNR of --ask, E[X²]/σ², in dB. Reports take a sweep: A,B,C or START:STEP:STOP
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    snr_db: Option<String>,

    /// The input PMFs that --ask chooses among [default: optimal]
    #[arg(long, value_name = "KIND", value_parser = choice::<AskInput>())]
    input: Option<String>,
}

#[derive(clap::Args, Serialize)]
pub struct PasArgs {
    /// Probabilistic amplitude shaping: the code shapes the M amplitudes of 2M-ASK, and the signs
    /// carry data. A target of M symbols beside --ask 2M implies it
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pas: bool,
}

#[derive(clap::Args, Serialize)]
pub struct CostArgs {
    /// The cost of each symbol
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    cost: Option<String>,

    /// The most that a symbol may cost on average
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    max_cost: Option<String>,
}
