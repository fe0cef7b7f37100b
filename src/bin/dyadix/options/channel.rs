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

    /// Short for --constellation qam:M
    #[arg(long, value_name = "M", conflicts_with_all = ["dmc", "dnc", "ask", "constellation"])]
    qam: Option<usize>,

    /// Any points on Gaussian noise: qam:M (square or cross), psk:M, apsk:16, apsk:32, pam:M, or a
    /// file with the columns real, and optionally imaginary, label and prior
    #[arg(long, value_name = "C", allow_hyphen_values = true, conflicts_with_all = ["dmc", "dnc", "ask"])]
    constellation: Option<String>,

    /// Limit the peak power of a constellation: the SNR is max |X|²/σ², and samples have unit peak
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    peak: bool,

    /// The SNR of --ask or a constellation, E[|X|²]/σ², in dB. Reports take a sweep: A,B,C or START:STEP:STOP
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    snr_db: Option<String>,

    /// The input PMFs that --ask or a constellation chooses among [default: optimal; in a design, the
    /// priors of a file that has them]
    #[arg(long, value_name = "KIND", value_parser = choice::<AskInput>())]
    input: Option<String>,
}

#[derive(clap::Args, Serialize)]
pub struct PasArgs {
    /// Probabilistic amplitude shaping: the code shapes the M amplitudes of 2M-ASK or of an axis of square QAM, and the signs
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
