//! Plots of reports, as SVG.

mod axis;
pub mod compare;
pub mod design;
mod draw;
pub mod link;
pub mod measure;
mod rates;
pub mod simulate;
mod sweep;

use std::io::Write;
use std::path::PathBuf;

use crate::diagnostics::{Failure, Result};
use crate::output;

/// The most groups of bars in a panel. Larger alphabets are drawn as curves.
const MAX_BARS: usize = 64;

/// Panels side by side under one title.
pub struct Figure {
    title: String,
    panels: Vec<Panel>,
}

#[derive(Default)]
struct Panel {
    title: String,
    x_label: String,
    /// A panel that has one in place of a title is drawn as in a paper.
    y_label: Option<&'static str>,
    /// Whether x takes only whole values.
    is_discrete: bool,
    /// Whether x holds exponents of two, and y exponents of ten.
    is_doubling: bool,
    is_logarithmic: bool,
    series: Vec<Series>,
    density: Option<Density>,
}

/// The counts in the cells of a square that has this `reach` around zero, from its lowest row.
struct Density {
    reach: f64,
    rows: Vec<Vec<u64>>,
}

struct Series {
    name: String,
    style: Style,
    points: Vec<(f64, f64)>,
    /// The two ends of each point's confidence interval, if it has one.
    intervals: Vec<[(f64, f64); 2]>,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// What was aimed at: pale bars on the left of each place.
    TargetBars,
    /// What was reached: bars on the right.
    Bars,
    /// What cannot be exceeded: a black line.
    Limit,
    /// Something to compare with: a dashed line.
    Reference(usize),
    /// A result: a line with markers, in the colour of this number.
    Result(usize),
}

impl Series {
    fn new(name: &str, style: Style, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let is_finite = |(_, y): &(f64, f64)| y.is_finite();
        Self {
            name: name.into(),
            style,
            points: points.into_iter().filter(is_finite).collect(),
            intervals: Vec::new(),
        }
    }
}

impl Panel {
    /// A PMF beside the one that it should be.
    fn pmfs(title: String, target: (&str, &[f64]), reached: (&str, &[f64])) -> Self {
        let styles = match target.1.len() {
            ..=MAX_BARS => [Style::TargetBars, Style::Bars],
            _ => [Style::Limit, Style::Result(0)],
        };
        let series = |((name, pmf), style): ((&str, &[f64]), Style)| {
            let points = (0..).map(f64::from).zip(pmf.iter().copied());
            Series::new(name, style, points)
        };
        let pmfs = [target, reached].into_iter().zip(styles);
        Self {
            title,
            x_label: "symbol".into(),
            is_discrete: true,
            series: pmfs.map(series).collect(),
            ..Self::default()
        }
    }

    /// The same panel on a logarithmic scale, which has no place for zeros: such points are left
    /// out, and an interval that starts at zero reaches as low as anything else. If there are only
    /// zeros, the scale stays linear.
    fn logarithmic(mut self) -> Self {
        if self
            .series
            .iter()
            .flat_map(|series| &series.points)
            .all(|point| point.1 <= 0.0)
        {
            return self;
        }
        let heights = self.points().map(|point| point.1);
        let least = heights.filter(|&y| y > 0.0).fold(f64::INFINITY, f64::min);
        self.is_logarithmic = true;
        for Series {
            points, intervals, ..
        } in &mut self.series
        {
            points.retain(|point| point.1 > 0.0);
            intervals.retain(|[low, _]| points.iter().any(|point| point.0 == low.0));
            for point in points.iter_mut().chain(intervals.as_flattened_mut()) {
                point.1 = point.1.max(least).log10();
            }
        }
        self.series.retain(|series| !series.points.is_empty());
        self
    }

    /// The same panel with x, which is positive, on a logarithmic scale.
    fn doubling(mut self) -> Self {
        self.is_doubling = true;
        for series in &mut self.series {
            for point in series
                .points
                .iter_mut()
                .chain(series.intervals.as_flattened_mut())
            {
                point.0 = point.0.log2();
            }
        }
        self
    }

    fn is_paper(&self) -> bool {
        self.y_label.is_some() && self.title.is_empty()
    }

    /// All that the axes must cover.
    fn points(&self) -> impl Iterator<Item = &(f64, f64)> + Clone {
        let series = self.series.iter();
        series.flat_map(|series| series.points.iter().chain(series.intervals.as_flattened()))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct PlotArgs {
    /// Draw the report as SVG
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
}

impl PlotArgs {
    pub fn check_writable(&self) -> Result {
        self.plot.as_deref().map_or(Ok(()), output::check_writable)
    }

    /// What draws the `figure` of some reports, if a plot was asked for.
    pub fn saver<R>(
        &self,
        figure: impl FnOnce(&[R]) -> Figure + Send,
    ) -> Option<impl FnOnce(&[R]) -> Result + Send> {
        let path = self.plot.clone()?;
        Some(move |reports: &[R]| {
            let failure = |error| Failure::Stream(format!("cannot draw the plot: {error}"));
            let svg = draw::svg(&figure(reports)).map_err(failure)?;
            output::replace(&path, |file| file.write_all(svg.as_bytes()))
        })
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
