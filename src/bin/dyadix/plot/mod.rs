//! Plots of reports, as SVG.

mod axis;
pub mod design;
mod draw;
pub mod simulate;
mod sweep;

use std::io::Write;
use std::path::Path;

use crate::diagnostics::{Failure, Result};
use crate::output;

/// The most groups of bars in a panel. Larger alphabets are drawn as curves.
const MAX_BARS: usize = 64;

/// Panels side by side under one title.
pub struct Figure {
    title: String,
    panels: Vec<Panel>,
}

struct Panel {
    title: String,
    x_label: String,
    /// Whether x takes only whole values.
    is_discrete: bool,
    is_logarithmic: bool,
    series: Vec<Series>,
}

struct Series {
    name: String,
    style: Style,
    points: Vec<(f64, f64)>,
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
            is_logarithmic: false,
            series: pmfs.map(series).collect(),
        }
    }

    /// The same panel on a logarithmic scale, which has no place for zeros. If there are only
    /// zeros, the scale stays linear.
    fn logarithmic(mut self) -> Self {
        let is_positive = |point: &(f64, f64)| point.1 > 0.0;
        if self.points().any(is_positive) {
            self.is_logarithmic = true;
            for series in &mut self.series {
                series.points.retain(is_positive);
                series.points.iter_mut().for_each(|p| p.1 = p.1.log10());
            }
            self.series.retain(|series| !series.points.is_empty());
        }
        self
    }

    fn points(&self) -> impl Iterator<Item = &(f64, f64)> + Clone {
        self.series.iter().flat_map(|series| &series.points)
    }
}

pub fn save(figure: &Figure, path: &Path) -> Result {
    let svg = draw::svg(figure);
    let svg = svg.map_err(|error| Failure::Stream(format!("cannot draw the plot: {error}")))?;
    output::replace(path, |file| file.write_all(svg.as_bytes()))
}
