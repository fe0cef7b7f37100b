//! `dyadix design`

use std::path::PathBuf;

use dyadix::design::Design;

use crate::diagnostics::{Failure, Result, warn};
use crate::options::{DesignArgs, Reader};
use crate::output;
use crate::plot::{self, PlotArgs};
use crate::report::design::{Code, Designed};
use crate::report::{Format, FormatArgs, Printer};

pub const USAGE: &str = "dyadix design (CHANNEL | TARGET [--ask 2M --snr-db S]) [CODE] [OPTIONS]";

pub const EXAMPLES: &str = r#"Examples:
  dyadix design --dmc z:0.3 --block 8 -o z.json
  dyadix design --pmf "0.5 0.3 0.2" --words 256 --json
  dyadix design --amplitudes 4 --entropy 1.75 --frame-symbols 96
  dyadix design --ask 8 --snr-db 12 --pas --frame-symbols 96
  dyadix design --dnc rll:2,7 --block 1:4 --plot rll.svg"#;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    design: DesignArgs,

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
        let spec = self.reader.spec(self.design.groups())?;
        if let Some(path) = &self.output {
            if spec.points() > 1 {
                return Err(Failure::usage("-o saves one code, not a sweep"));
            }
            output::check_writable(path)?;
        }
        self.plot.check_writable()?;

        let format = self.format.format();
        let designs = spec.sweep(
            |point| {
                let designer = point.designer()?;
                Ok((designer.channel().cloned(), designer.design()?))
            },
            warn,
        );
        let reports = designs.map(|design| {
            let (
                channel,
                Design {
                    codebook,
                    mut report,
                    ..
                },
            ) = design?;
            // The file comes first, so that it is written even if nobody reads the report.
            if let Some(path) = &self.output {
                output::replace(path, |file| Ok(codebook.write(file)?))?;
            }
            report.lengths.take_if(|_| format != Format::Json);
            Ok(Designed {
                channel,
                limit: spec.cost_limit(),
                code: Code::of(&codebook),
                report,
            })
        });
        Printer::new(spec.is_sweep(), format)
            .live(&spec)
            .run(reports, self.plot.saver(plot::design::figure))
    }
}
