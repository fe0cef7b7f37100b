//! `dyadix design`

use std::path::PathBuf;

use dyadix::design::DesignReport;

use crate::diagnostics::{Result, warn};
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
            warn_if_poorly_shaped(&design.report);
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

/// Frames that are nearly full cannot be steered, and then hardly shape at all.
fn warn_if_poorly_shaped(report: &DesignReport) {
    const NOTABLE_LOSS: f64 = 0.05;
    if let (Some(least), None) = (report.sphere_divergence, report.mean_cost)
        && report.divergence > least + NOTABLE_LOSS
    {
        warn(format_args!(
            "these frames shape poorly: the divergence is {:.3}, and {least:.3} is possible; a few \
             per cent fewer --frame-bits, or more --words or --max-len, may do much better",
            report.divergence
        ));
    }
}
