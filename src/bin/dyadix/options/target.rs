//! TARGET: a PMF that is given, not found from a channel.

#[derive(clap::Args, serde::Serialize)]
#[command(next_help_heading = "Target")]
pub struct TargetArgs {
    /// The target PMF: probabilities or counts ("0.5 0.3 0.2", or a file)
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    pmf: Option<String>,

    /// The Maxwell-Boltzmann PMF on the M amplitudes 1, 3, 5, …
    #[arg(long, value_name = "M")]
    amplitudes: Option<usize>,

    /// The entropy of --amplitudes, or of Maxwell-Boltzmann priors on a constellation, in bits. Reports take a sweep [default: the rate, if --frame-bits or --max-energy
    /// fixes it]
    #[arg(long, value_name = "H", allow_hyphen_values = true)]
    entropy: Option<String>,

    /// For ccdm: how often each symbol occurs in a frame, which gives N, and K as large as it can be
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    composition: Option<String>,
}
