//! `dyadix merge`

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use dyadix::link::LinkReport;
use dyadix::sim::SimulationReport;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::diagnostics::{Failure, Place, Result};
use crate::plot::{self, PlotArgs};
use crate::report::{self, FormatArgs, Printer, simulate::Simulated};

pub const EXAMPLES: &str = "\
Examples:
  dyadix simulate --dmc z:0.3 --block 8 --part 1/2 --json > first.json
  dyadix simulate --dmc z:0.3 --block 8 --part 2/2 --json > second.json
  dyadix merge first.json second.json";

/// The most bytes in a report.
const MAX_BYTES: u64 = 1 << 29;

#[derive(clap::Args)]
pub struct Args {
    /// Reports of simulate --json, or of link --json: parts of one run, or runs with different seeds. Sweeps are merged
    /// point by point
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    plot: PlotArgs,
}

/// The reports in one file.
#[derive(Default)]
struct Saved {
    points: Vec<SimulationReport>,
    is_sweep: bool,
    /// In place of points, a report of coded links.
    link: Option<LinkReport>,
}

impl Args {
    pub fn run(self) -> Result {
        self.plot.check_writable()?;
        let mut sum = Saved::default();
        for path in &self.files {
            let added = load(path).and_then(|saved| add(sum, saved));
            sum = added.at(path.display())?;
        }
        if let Some(link) = &sum.link {
            return report::link::show(link, self.format.format(), &self.plot);
        }
        let reports = sum
            .points
            .into_iter()
            .map(|report| Ok(Simulated { report }));
        Printer::new(sum.is_sweep, self.format.format())
            .run(reports, self.plot.saver(plot::simulate::figure))
    }
}

fn add(sum: Saved, saved: Saved) -> Result<Saved> {
    let (expected, found) = (sum.points.len(), saved.points.len());
    if (sum.link.is_some() && found > 0) || (saved.link.is_some() && expected > 0) {
        return Err(Failure::usage(
            "reports of link and of simulate cannot be merged",
        ));
    } else if expected > 0 && expected != found {
        return Err(Failure::Usage(format!(
            "the reports are of different sweeps, with {expected} and {found} points"
        )));
    }
    let points = saved.points.iter().enumerate();
    let merge = |(i, point)| SimulationReport::merge(sum.points.get(i).into_iter().chain([point]));
    Ok(Saved {
        points: points.map(merge).collect::<dyadix::Result<_>>()?,
        is_sweep: saved.is_sweep,
        link: saved
            .link
            .map(|link| LinkReport::merge(sum.link.into_iter().chain([link])))
            .transpose()?,
    })
}

fn load(path: &Path) -> Result<Saved> {
    #[derive(Deserialize)]
    struct Outer {
        sweep: Option<Vec<SimulationReport>>,
        links: Option<IgnoredAny>,
    }

    let text = read_object(path).map_err(|error| Failure::Usage(error.to_string()))?;
    let invalid = |error| {
        Failure::Usage(format!(
            "not a report of simulate --json or link --json: {error}"
        ))
    };
    let Outer { sweep, links } = serde_json::from_slice(&text).map_err(invalid)?;
    let link = links
        .map(|_| serde_json::from_slice(&text))
        .transpose()
        .map_err(invalid)?;
    let is_sweep = sweep.is_some();
    let points = match sweep {
        _ if link.is_some() => Vec::new(),
        Some(points) if !points.is_empty() => points,
        _ => vec![serde_json::from_slice(&text).map_err(invalid)?],
    };
    Ok(Saved {
        points,
        is_sweep,
        link,
    })
}

/// The content of a file; or only its start, if that is enough to show that it is no JSON object.
fn read_object(path: &Path) -> io::Result<Vec<u8>> {
    crate::files::reading(path)?;
    let mut file = BufReader::new(File::open(path)?).take(MAX_BYTES + 1);
    let start = file.fill_buf()?;
    if start
        .trim_ascii_start()
        .first()
        .is_some_and(|&byte| byte != b'{')
    {
        return Ok(start.to_vec());
    }
    let mut text = Vec::new();
    if file.read_to_end(&mut text)? as u64 > MAX_BYTES {
        return Err(io::Error::other(format!(
            "a report has at most {MAX_BYTES} bytes"
        )));
    }
    Ok(text)
}
