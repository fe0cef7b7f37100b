//! `dyadix simulate`

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use crate::diagnostics::{Result, warn};
use crate::options::{DesignArgs, Reader, load_codebook};
use crate::plot::{self, PlotArgs};
use crate::report::{FormatArgs, Printer, simulate::Simulated};

pub const USAGE: &str = "dyadix simulate CHANNEL [--code FILE | [TARGET] [CODE]] [OPTIONS]";

pub const EXAMPLES: &str = r#"Examples:
  dyadix simulate --dmc z:0.3 --block 8
  dyadix simulate --dmc bsc:0.001 --pmf "0.7 0.3" --frame-symbols 100 --count 1e5 --json
  dyadix simulate --ask 8 --snr-db 12 --amplitudes 4 --entropy 1.75 --frame-symbols 96 --count 1e5
  dyadix simulate --ask 4 --snr-db 8:4:16 --block 4 --count 1e5 --csv --plot errors.svg"#;

/// The steps of the progress bar for each point of a sweep.
const STEPS: u64 = 1 << 20;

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

    /// The seed of the data and the noise
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The threads to use, which change no count [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,

    /// Run only the Ith of N equal parts, counted from 1; dyadix merge joins their JSON reports
    #[arg(long, value_name = "I/N", value_parser = parse_part)]
    part: Option<(u64, u64)>,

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
        let bar = progress_bar(spec.points());
        let (part, parts) = self.part.unwrap_or((1, 1));
        let simulations = spec.simulations(code.as_ref(), |why| bar.suspend(|| warn(why)));
        let reports = simulations.zip(0..).map(|(simulation, point)| {
            let simulation = simulation?
                .count(self.count)
                .seed(self.seed)
                .threads(self.threads.unwrap_or(0))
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
            .run(reports, self.plot.saver(plot::simulate::figure))
    }
}

/// It is drawn only if stderr is a terminal.
fn progress_bar(points: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3} %  {eta:>3} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(points as u64 * STEPS).with_style(style)
}

fn parse_count(text: &str) -> std::result::Result<u64, &'static str> {
    let text = text.replace('_', "");
    let is_whole = |count: &f64| count.fract() == 0.0 && *count < u64::MAX as f64;
    let float = || Some(text.parse().ok().filter(is_whole)? as u64);
    let count = text.parse().ok().or_else(float).and_then(NonZero::new);
    count
        .map(NonZero::get)
        .ok_or("expected a whole number from 1, such as 5000 or 1e9")
}

fn parse_part(text: &str) -> std::result::Result<(u64, u64), &'static str> {
    let parts = text.split_once('/');
    let parts = parts.and_then(|(part, parts)| part.parse().ok().zip(parts.parse().ok()));
    let is_valid = |&(part, parts): &(u64, u64)| (1..=parts).contains(&part);
    parts
        .filter(is_valid)
        .ok_or("expected I/N with I from 1 to N, such as 1/4")
}
