//! `dyadix simulate`

use std::ops::ControlFlow;
use std::path::PathBuf;

use crate::diagnostics::{Result, warn};
use crate::options::{DesignArgs, Reader, RunArgs, load_codebook, parse_count};
use crate::output::{STEPS, progress_bar};
use crate::plot::{self, PlotArgs};
use crate::report::{FormatArgs, Printer, simulate::Simulated};

pub const USAGE: &str = "dyadix simulate CHANNEL [--code FILE | [TARGET] [CODE]] [OPTIONS]";

pub const EXAMPLES: &str = r#"Examples:
  dyadix simulate --dmc z:0.3 --block 8
  dyadix simulate --dmc bsc:0.001 --pmf "0.7 0.3" --frame-symbols 100 --count 1e5 --json
  dyadix simulate --ask 8 --snr-db 12 --amplitudes 4 --entropy 1.75 --frame-symbols 96 --count 1e5
  dyadix simulate --ask 4 --snr-db 8:4:16 --block 4 --count 1e5 --csv --plot errors.svg"#;

#[derive(clap::Args)]
#[command(next_help_heading = "Run")]
pub struct Args {
    /// A codebook that design -o saved [default: a code designed for the target, or else for the
    /// channel]
    #[arg(long = "code", value_name = "FILE", conflicts_with_all = ["TargetArgs", "CodeArgs"])]
    file: Option<PathBuf>,

    /// The symbols to send, at each point of a sweep; 1e9 will do
    #[arg(long, value_name = "SYMBOLS", default_value = "1000000", value_parser = parse_count)]
    count: u64,

    #[command(flatten)]
    run: RunArgs,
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
        let spec = self.reader.spec(self.design.groups())?;
        self.plot.check_writable()?;
        let code = self.file.as_deref().map(load_codebook).transpose()?;
        let bar = progress_bar("{wide_bar} {percent:>3} %  {eta:>3} left", spec.points());
        let (part, parts) = self.run.part.unwrap_or((1, 1));
        let simulations = spec.simulations(code.as_ref(), |why| bar.suspend(|| warn(why)));
        let reports = simulations.zip(0..).map(|(simulation, point)| {
            let simulation = simulation?
                .count(self.count)
                .seed(self.run.seed)
                .threads(self.run.threads.unwrap_or(0))
                .part(part, parts);
            bar.reset();
            let report = simulation.run_with(|done, total| {
                let share = done as f64 / total.max(1) as f64;
                bar.set_position(point * STEPS + (share * STEPS as f64) as u64);
                ControlFlow::Continue(())
            });
            // The row of this point takes the bar's place.
            bar.finish_and_clear();
            Ok(Simulated { report: report? })
        });
        Printer::new(spec.is_sweep(), self.format.format())
            .live(&spec)
            .run(reports, self.plot.saver(plot::simulate::figure))
    }
}
