//! `dyadix link`

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;

use dyadix::link::{Link, Status};
use dyadix::spec::LinkSpec;
use serde::Serialize;

use crate::diagnostics::{Failure, Result};
use crate::interrupt;
use crate::options::{LinkArgs, Reader, RunArgs, parse_count};
use crate::output::{STEPS, progress_bar};
use crate::plot::PlotArgs;
use crate::report::{self, FormatArgs};

pub const USAGE: &str = "dyadix link (--qam M | --ask M | --constellation C) --fec CODE (--data-bits D | --rate R) (--snr-db SWEEP | --target-fer P) [OPTIONS]
       dyadix link --dmc M --fec CODE [--data-bits D | --rate R] [OPTIONS]";

pub const EXAMPLES: &str = "\
Examples:
  dyadix link --qam 64 --fec nr:400,480 --data-bits 320 --snr-db 12:0.5:14 --plot fer.svg
  dyadix link --qam 64 --fec wifi:648,5/6 --rate 4 --matcher oess,ccdm --snr-db 13 --csv
  dyadix link --ask 8 --fec nr:400,480 --rate 2 --target-fer 0.2 --json
  dyadix link --constellation pam:2 --fec nr:400,480 --rate 0.6 --snr-db 6
  dyadix link --dmc z:0.2 --fec nr:400,800 --max-frames 1000";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    link: LinkArgs,
    #[command(flatten)]
    goal: GoalArgs,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    plot: PlotArgs,
    #[command(flatten)]
    reader: Reader,
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Run")]
struct GoalArgs {
    /// Measure the error rates at these SNRs: A,B,C or START:STEP:STOP
    #[arg(long, value_name = "SWEEP", allow_hyphen_values = true)]
    snr_db: Option<String>,

    /// Find the SNR that each link needs for this frame error rate, its gain and its gap to capacity
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    target_fer: Option<String>,

    /// The frame errors that end a point [default: 100]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    frame_errors: Option<u64>,

    /// The most frames at a point [default: 1e5, or 1e4 divided by the target]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    max_frames: Option<u64>,
}

impl Args {
    pub fn run(self) -> Result {
        let link = Link(LinkSpec::new(
            self.reader.read((&self.link, &self.goal, &self.run))?,
        )?);
        self.plot.check_writable()?;
        let is_stopped = interrupt::flag()?;
        let bar = progress_bar("{bar:20} {elapsed:>3}  {wide_msg}", 1);
        let report = link.run_with(|status| {
            bar.set_message(describe(status));
            bar.set_position((status.done * STEPS as f64) as u64);
            match is_stopped.load(Relaxed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        bar.finish_and_clear();
        let mut report = report?;
        // The library spells a table out, where the name of its file will do.
        if let Some(file) = self.link.file().filter(|_| self.reader.is_plain()) {
            let tables = report.links.iter_mut().map(|link| &mut link.options[1]);
            tables
                .filter(|text| text.starts_with(['[', '{']))
                .for_each(|text| text.clone_from(file));
        }
        report::link::show(&report, self.format.format(), &self.plot)?;
        match report.interrupted {
            true => Err(Failure::Interrupted),
            false => Ok(()),
        }
    }
}

fn describe(
    Status {
        matcher,
        fec,
        point,
        is_planning,
        ..
    }: &Status,
) -> String {
    let verb = if *is_planning { "trying " } else { "" };
    let (errors, frames) = (point.frame_errors, point.frames);
    let place = point
        .snr_db
        .is_finite()
        .then(|| format!(" at {} dB", point.snr_db));
    let place = place.unwrap_or_default();
    format!("{matcher}: {verb}{fec}{place}, {errors} of {frames} frames wrong")
}
