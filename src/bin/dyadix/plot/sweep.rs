//! The curves of a sweep.

use dyadix::channel::{AskInput, Channel};

use super::{Panel, Series, Style};
use crate::diagnostics::Result;

/// A report, as a point of a sweep.
pub trait Plotted {
    fn channel(&self) -> Option<&Channel>;
    fn block(&self) -> Option<usize>;
    fn frame_symbols(&self) -> Option<usize>;

    /// The kind of unit whose length is fixed, and that length.
    fn length(&self) -> Option<(&'static str, usize)> {
        let frame = self.frame_symbols().map(|symbols| ("frame", symbols));
        frame.or(self.block().map(|symbols| ("block", symbols)))
    }
}

/// Reports laid out against SNR if that varies, and against length otherwise.
pub struct Curves<'a, R> {
    pub is_over_snr: bool,
    /// A run of reports for each length; just one unless both vary.
    families: Vec<Vec<&'a R>>,
}

impl<'a, R: Plotted> Curves<'a, R> {
    pub fn new(reports: &'a [R]) -> Self {
        let snr = |report: &R| report.channel().and_then(Channel::snr_db);
        let is_over_snr = reports.iter().any(|report| snr(report) != snr(&reports[0]));
        let recurs = |report| reports.iter().filter(|r| snr(r) == snr(report)).count() > 1;
        let is_split = is_over_snr && reports.iter().any(recurs);
        let families = reports.chunk_by(|a, b| !is_split || a.length() == b.length());
        let mut families: Vec<Vec<_>> = families.map(Vec::from_iter).collect();
        for family in &mut families {
            family.sort_by(|a, b| x(*a, is_over_snr).total_cmp(&x(*b, is_over_snr)));
        }
        Self {
            is_over_snr,
            families,
        }
    }

    /// The report whose PMF is drawn, and words that say which it is: that of the last length,
    /// at the middle SNR.
    pub fn example(&self) -> (&'a R, String) {
        let family = self.longest();
        let last = family.len() - 1;
        let report = family[if self.is_over_snr { last / 2 } else { last }];
        let x = x(report, self.is_over_snr);
        let place = match report.length() {
            Some((unit, _)) if !self.is_over_snr => format!("at {unit} length {x}"),
            Some((unit, length)) if self.is_split() => format!("at {x} dB, {unit} {length}"),
            _ => format!("at {x} dB"),
        };
        (report, place)
    }

    pub fn panel(&self, title: String, series: Vec<Series>) -> Panel {
        Panel {
            title,
            x_label: match self.longest()[0].length() {
                Some((unit, _)) if !self.is_over_snr => format!("{unit} length"),
                _ => "SNR in dB".into(),
            },
            is_discrete: !self.is_over_snr,
            is_logarithmic: false,
            series,
        }
    }

    pub fn is_split(&self) -> bool {
        self.families.len() > 1
    }

    /// A curve for each family. A lone one gets the colour `colour`.
    pub fn results(&self, name: &str, colour: usize, y: impl Fn(&R) -> Option<f64>) -> Vec<Series> {
        let curve = |(index, family): (usize, &Vec<&R>)| match family[0].length() {
            Some((unit, length)) if self.is_split() => {
                let name = format!("{name}, {unit} {length}");
                self.curve(family, &name, Style::Result(index), &y)
            }
            _ => self.curve(family, name, Style::Result(colour), &y),
        };
        let curves = self.families.iter().enumerate().map(curve);
        curves.filter(|series| !series.points.is_empty()).collect()
    }

    /// As [`results`](Self::results), for a figure that comes with a confidence interval.
    pub fn measured(
        &self,
        name: &str,
        colour: usize,
        y: impl Fn(&R) -> Option<(f64, [f64; 2])>,
    ) -> Vec<Series> {
        let mut curves = self.results(name, colour, |report| Some(y(report)?.0));
        let [lows, highs] = [0, 1].map(|end| self.results(name, colour, |r| Some(y(r)?.1[end])));
        for ((curve, low), high) in curves.iter_mut().zip(lows).zip(highs) {
            curve.intervals = low
                .points
                .into_iter()
                .zip(high.points)
                .map(Into::into)
                .collect();
        }
        curves
    }

    /// A curve that all families share.
    pub fn shared(&self, name: &str, style: Style, y: impl Fn(&R) -> Option<f64>) -> Series {
        self.curve(self.longest(), name, style, y)
    }

    /// The rates that a code is measured against: the limit first.
    pub fn limits(&self, capacity: impl Fn(&R) -> Option<f64>) -> Result<Vec<Series>> {
        let Some(Channel::Ask(ask)) = self.longest()[0].channel().filter(|_| self.is_over_snr)
        else {
            return Ok(vec![self.shared("capacity", Style::Limit, capacity)]);
        };
        let mut uniform = Vec::new();
        for report in self.longest() {
            if let Some(Channel::Ask(ask)) = report.channel() {
                let found = ask.with_input(AskInput::Uniform).capacity()?;
                uniform.push((ask.snr_db(), found.capacity));
            }
        }
        let shannon =
            |&(snr_db, _): &(f64, f64)| (snr_db, (1.0 + 10f64.powf(snr_db / 10.0)).log2() / 2.0);
        let (order, free) = (ask.order(), self.families.len());
        let name = format!("capacity of {order}-ASK");
        let mut limits = vec![Series::new(
            "Shannon limit",
            Style::Limit,
            uniform.iter().map(shannon),
        )];
        if ask.input() != AskInput::Uniform {
            limits.push(self.shared(&name, Style::Reference(free + 1), capacity));
        }
        limits.push(Series::new(
            &format!("uniform {order}-ASK"),
            Style::Reference(free),
            uniform,
        ));
        Ok(limits)
    }

    /// The last of the families with the most points.
    fn longest(&self) -> &[&'a R] {
        let longest = self.families.iter().max_by_key(|family| family.len());
        longest.map_or(&[], Vec::as_slice)
    }

    fn curve(
        &self,
        family: &[&R],
        name: &str,
        style: Style,
        y: impl Fn(&R) -> Option<f64>,
    ) -> Series {
        let point = |&report: &&R| Some((x(report, self.is_over_snr), y(report)?));
        Series::new(name, style, family.iter().filter_map(point))
    }
}

/// The name of a curve of information rates, which says so if some are only bounds.
pub fn bounded(name: &str, is_exact: bool) -> String {
    match is_exact {
        true => name.into(),
        false => format!("{name} (lower bound)"),
    }
}

fn x(report: &impl Plotted, is_over_snr: bool) -> f64 {
    match report.channel().and_then(Channel::snr_db) {
        Some(snr_db) if is_over_snr => snr_db,
        _ => report.length().map_or(0.0, |(_, length)| length as f64),
    }
}
