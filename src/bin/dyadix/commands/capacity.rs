//! `dyadix capacity`

use dyadix::spec::Spec;

use crate::diagnostics::{Result, warn};
use crate::options::{ChannelArgs, CostArgs, Reader};
use crate::report::{FormatArgs, Printer, capacity::Solved};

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
        let spec = self.reader.spec((&self.channel, &self.cost))?;
        let solve = |point: &Spec| {
            Ok(Solved {
                found: point.capacity()?,
                channel: point.channel()?,
                limit: spec.cost_limit(),
            })
        };
        let reports = spec.sweep(solve, warn).map(|report| Ok(report?));
        Printer::new(spec.is_sweep(), self.format.format())
            .live(&spec)
            .run(reports, None::<fn(&[_]) -> _>)
    }
}
