//! The plot of `compare`.

use dyadix::sim::Comparison;

use super::design::place;
use super::rates::{gaps_in_db, limits};
use super::sweep::{Curves, Dimension, Place, Plotted};
use super::{Figure, Panel};
use crate::report::design::source_name;
use crate::report::design::unit_of;

impl Plotted for Comparison {
    fn place(&self) -> Place<'_> {
        place(self.channel.as_ref(), &self.report)
    }
}

pub fn figure(reports: &[Comparison]) -> Figure {
    let (first, curves) = (&reports[0], Curves::new(reports, &[Dimension::Matcher]));
    let loss = |title: &str, y: fn(&Comparison) -> Option<f64>| {
        curves.panel(title, curves.results("", 0, y)).logarithmic()
    };
    let unit = unit_of(first.channel.as_ref(), &first.report);
    let mut panels = vec![
        loss(&format!("Rate loss in {unit}"), |c| {
            Some(c.report.metrics.rate_loss)
        }),
        match first.report.metrics.energy_gap_db {
            Some(_) => loss("Energy gap in dB", |c| c.report.metrics.energy_gap_db),
            None => loss(
                &format!("Divergence in {}", unit_of(None, &first.report)),
                |c| Some(c.report.divergence),
            ),
        },
    ];
    let mut rates = limits(&curves, |c| c.report.capacity);
    rates.extend(curves.results("BMD rate", 0, |c| c.report.metrics.bmd_rate));
    panels.extend(gaps_in_db(&curves, &curves.panel("", rates)));
    if matches!(curves.x, Dimension::Length | Dimension::Storage) {
        panels = panels.into_iter().map(Panel::doubling).collect();
    }
    let title = curves.title(source_name(first.channel.as_ref(), &first.report));
    Figure { title, panels }
}
