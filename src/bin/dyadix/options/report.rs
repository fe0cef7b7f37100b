//! The forms of a report.

use std::path::PathBuf;

use crate::diagnostics::Result;
use crate::output;
use crate::plot::{self, Figure};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct FormatArgs {
    /// Print the report as one JSON object
    #[arg(long, conflicts_with = "csv")]
    json: bool,

    /// Print the figures as CSV: a header, and a row for each point of a sweep
    #[arg(long)]
    csv: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Table,
    Csv,
    Json,
}

impl FormatArgs {
    pub fn format(&self) -> Format {
        match (self.json, self.csv) {
            (true, _) => Format::Json,
            (_, true) => Format::Csv,
            _ => Format::Table,
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct PlotArgs {
    /// Draw the PMFs, and the curves of a sweep
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
}

impl PlotArgs {
    pub fn check_writable(&self) -> Result {
        self.plot.as_deref().map_or(Ok(()), output::check_writable)
    }

    /// Draws the figure, if a plot was asked for.
    pub fn save(&self, figure: impl FnOnce() -> Result<Figure>) -> Result {
        match &self.plot {
            Some(path) => plot::save(&figure()?, path),
            None => Ok(()),
        }
    }
}

fn svg_path(text: &str) -> std::result::Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    match path.extension() {
        Some(other) if !other.eq_ignore_ascii_case("svg") => {
            Err("plots are SVG, so the name should end in .svg")
        }
        _ => Ok(path),
    }
}
