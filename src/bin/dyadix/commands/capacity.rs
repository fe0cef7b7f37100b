//! `dyadix capacity`

use dyadix::channel::Channel;

use crate::diagnostics::{Failure, Result};
use crate::options::{ChannelArgs, CostArgs, FormatArgs, Reader, Sweep};
use crate::report::{self, capacity::Solved};

pub const USAGE: &str = "dyadix capacity CHANNEL [OPTIONS]";

pub const EXAMPLES: &str = r#"Examples:
  dyadix capacity --dmc "1 0; 0.1 0.9"
  dyadix capacity --dmc bsc:0.1 --cost "0 1" --max-cost 0.2
  dyadix capacity --dnc rll:2,7 --json
  dyadix capacity --ask 8 --snr-db 0:5:20 --input mb"#;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    channel: ChannelArgs,
    #[command(flatten)]
    cost: CostArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    reader: Reader,
}

impl Args {
    pub fn run(self) -> Result {
        let channel = self.channel.read(&self.reader)?;
        let limit = self.cost.read(&self.reader)?;
        self.reader.finish()?;
        if limit.is_some() && !matches!(channel, Channel::Dmc(_)) {
            return Err(Failure::usage(
                "--cost applies to --dmc only: a noiseless channel has its weights, and ASK its SNR",
            ));
        }
        let sweep = Sweep::new(&self.channel, None)?;
        let reports = sweep.map(|point| {
            let channel = point.channel(&channel)?;
            let found = match (&channel, &limit) {
                (Channel::Dmc(dmc), Some(limit)) => dmc.capacity_with_cost(limit)?,
                _ => channel.capacity()?,
            };
            Ok(Solved {
                channel,
                limit: limit.as_ref(),
                snr_db: point.snr_db,
                found,
            })
        })?;
        report::print(&reports, sweep.is_sweep, self.format.format())
    }
}
