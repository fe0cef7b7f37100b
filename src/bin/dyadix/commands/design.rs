//! `dyadix design`

use std::path::PathBuf;

use crate::diagnostics::Result;
use crate::options::{CodeArgs, Format, FormatArgs, PlotArgs, Reader, SourceArgs, Sweep};
use crate::report::{self, design::Designed};
use crate::{output, plot};

pub const USAGE: &str = "dyadix design (CHANNEL | TARGET) [CODE] [OPTIONS]";

pub const EXAMPLES: &str = r#"Examples:
  dyadix design --dmc z:0.3 --block 8 -o z.json
  dyadix design --pmf "0.5 0.3 0.2" --words 256 --json
  dyadix design --amplitudes 4 --entropy 1.75 --frame-symbols 96
  dyadix design --dnc rll:2,7 --block 1:4 --plot rll.svg"#;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    code: CodeArgs,

    /// Save the codebook, for --code. A file that is there is replaced atomically
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    plot: PlotArgs,
    #[command(flatten)]
    reader: Reader,
}

impl Args {
    pub fn run(self) -> Result {
        let (source, channel) = self.source.read(&self.reader)?;
        let limit = self.code.cost.read(&self.reader)?;
        self.reader.finish()?;
        let sweep = Sweep::new(&self.source.channel, Some(&self.code))?;
        if let Some(path) = &self.output {
            sweep.single("-o")?;
            output::check_writable(path)?;
        }
        self.plot.check_writable()?;

        let format = self.format.format();
        let reports = sweep.map(|point| {
            let channel = channel.as_ref().map(|c| point.channel(c)).transpose()?;
            let source = channel.clone().map_or_else(|| source.clone(), Into::into);
            let designer = self.code.designer(source, point, limit.as_ref());
            let mut design = designer.design()?;
            if format != Format::Json {
                design.report.lengths = None;
            }
            Ok(Designed {
                channel,
                limit: limit.as_ref(),
                codebook: design.codebook,
                snr_db: point.snr_db,
                report: design.report,
            })
        })?;

        // Files come first, so that they are written even if nobody reads the report.
        if let Some(path) = &self.output {
            output::replace(path, |file| Ok(reports[0].codebook.write(file)?))?;
        }
        self.plot.save(|| plot::design::figure(&reports))?;
        report::print(&reports, sweep.is_sweep, format)
    }
}
