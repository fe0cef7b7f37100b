//! `dyadix compare`

use crate::diagnostics::{Result, warn};
use crate::options::{DesignArgs, Reader};
use crate::plot::{self, PlotArgs};
use crate::report::{FormatArgs, Printer};

pub const USAGE: &str =
    "dyadix compare (CHANNEL | TARGET [CHANNEL]) --frame-symbols LIST [--matcher LIST] [OPTIONS]";

pub const EXAMPLES: &str = "\
Examples:
  dyadix compare --amplitudes 4 --entropy 1.75 --frame-symbols 32,64 --plot loss.svg
  dyadix compare --ask 8 --snr-db 12 --pas --frame-symbols 48 --matcher oess,ccdm --csv";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    plot: PlotArgs,
    #[command(flatten)]
    reader: Reader,
}

impl Args {
    pub fn run(self) -> Result {
        let spec = self.reader.spec(self.design.groups())?.with_all_matchers();
        self.plot.check_writable()?;
        let reports = spec.comparisons(warn).map(|report| Ok(report?));
        Printer::new(true, self.format.format())
            .live(&spec)
            .run(reports, self.plot.saver(plot::compare::figure))
    }
}
