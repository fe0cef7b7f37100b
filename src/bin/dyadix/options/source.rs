//! SOURCE: where the target PMF comes from.

use dyadix::channel::Channel;
use dyadix::design::Source;

use super::{ChannelArgs, Reader};
use crate::diagnostics::{Failure, Result};

/// A target that is given, not found from a channel.
#[derive(clap::Args)]
#[command(next_help_heading = "Target")]
pub struct TargetArgs {
    /// The target PMF: probabilities or counts ("0.5 0.3 0.2", or a file)
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["amplitudes", "entropy"])]
    pmf: Option<String>,

    /// The Maxwell-Boltzmann PMF on the M amplitudes 1, 3, 5, …
    #[arg(long, value_name = "M", requires = "entropy")]
    amplitudes: Option<usize>,

    /// The entropy of --amplitudes, in bits
    #[arg(
        long,
        value_name = "H",
        allow_negative_numbers = true,
        requires = "amplitudes"
    )]
    entropy: Option<f64>,
}

impl TargetArgs {
    pub fn is_given(&self) -> bool {
        self.pmf.is_some() || self.amplitudes.is_some()
    }

    pub fn read(&self, reader: &Reader) -> Result<Option<Source>> {
        Ok(match (&self.pmf, self.amplitudes.zip(self.entropy)) {
            (Some(pmf), _) => Some(reader.pmf("--pmf", pmf)?.into()),
            (_, Some((amplitudes, entropy))) => Some(Source::amplitudes(amplitudes, entropy)?),
            _ => None,
        })
    }
}

/// Either a channel or a target.
#[derive(clap::Args)]
#[group(skip)]
pub struct SourceArgs {
    #[command(flatten)]
    pub channel: ChannelArgs,
    #[command(flatten)]
    target: TargetArgs,
}

impl SourceArgs {
    pub fn is_given(&self) -> bool {
        self.channel.is_given() || self.target.is_given()
    }

    /// The source, and the channel if it is one.
    pub fn read(&self, reader: &Reader) -> Result<(Source, Option<Channel>)> {
        if !self.is_given() {
            return Err(Failure::usage(
                "no source is given: use --pmf V, --amplitudes M --entropy H, or a channel (--dmc \
                 M, --dnc V, --ask ORDER --snr-db S)",
            ));
        }
        if self.channel.is_given() && self.target.is_given() {
            return Err(Failure::usage(
                "a channel sets the target itself: give a channel, --pmf or --amplitudes, only one \
                 (dyadix simulate runs any code on a channel)",
            ));
        }
        if let Some(source) = self.target.read(reader)? {
            return Ok((source, None));
        }
        let channel = self.channel.read(reader)?;
        Ok((channel.clone().into(), Some(channel)))
    }
}
