//! The plot of `design`.

use dyadix::channel::Channel;
use dyadix::design::DesignReport;

use super::rates::{bounded, gaps_in_db, limits};
use super::sweep::{Curves, Dimension, Place, Plotted};
use super::{Figure, Panel, Style};
use crate::report::design::unit_of;
use crate::report::design::{Designed, source_name};

impl Plotted for Designed<'_> {
    fn place(&self) -> Place<'_> {
        place(self.channel.as_ref(), &self.report)
    }
}

pub(super) fn place<'a>(channel: Option<&'a Channel>, report: &DesignReport) -> Place<'a> {
    Place {
        channel,
        entropy: report.entropy,
        matcher: Some(report.matcher),
        block: report.block,
        frame_bits: report.frame_bits,
        frame_symbols: report.frame_symbols,
        storage_bits: report.storage_bits,
    }
}

pub fn figure(reports: &[Designed]) -> Figure {
    let curves = Curves::new(reports, &[]);
    let (example, place) = curves.example();
    let title = curves.title(source_name(example.channel.as_ref(), &example.report));
    if reports.len() == 1 {
        let code = &example.code.description;
        let panels = vec![pmfs(example, format!("PMF of {code}"))];
        return Figure { title, panels };
    }
    let rates = rates(&curves, reports);
    let gaps = gaps_in_db(&curves, &rates);
    let mut panels = vec![pmfs(example, format!("PMF {place}")), rates];
    panels.extend(gaps);
    panels.extend((curves.x != Dimension::Snr).then(|| losses(&curves)));
    Figure { title, panels }
}

fn pmfs(Designed { report, .. }: &Designed, title: String) -> Panel {
    let achieved = ("achieved", report.symbol_pmf.probabilities());
    Panel::pmfs(
        title,
        ("target", report.target_pmf.probabilities()),
        achieved,
    )
}

fn rates(curves: &Curves<Designed>, reports: &[Designed]) -> Panel {
    let first = &reports[0];
    let unit = unit_of(first.channel.as_ref(), &first.report);
    let (what, mut series) = if first.channel.is_some() {
        ("Information rate", limits(curves, |d| d.report.capacity))
    } else {
        let entropy = |d: &Designed| Some(d.report.target_pmf.entropy());
        (
            "Rate",
            curves.shared("entropy of the target", Style::Limit, entropy),
        )
    };
    let rate = |d: &Designed| d.report.information_rate.or(Some(d.report.rate));
    let is_exact = reports
        .iter()
        .all(|d| d.report.information_rate_exact != Some(false));
    series.extend(curves.results(&bounded("code", is_exact), 0, rate));
    series.extend(curves.seconds("code, BMD rate", 4, |d| d.report.metrics.bmd_rate));
    curves.panel(&format!("{what} in {unit}"), series)
}

fn losses(curves: &Curves<Designed>) -> Panel {
    let mut series = curves.results("divergence", 0, |d| Some(d.report.divergence));
    series.extend(curves.seconds("rate loss", 3, |d| Some(d.report.metrics.rate_loss)));
    // With several curves for each figure, there is no room for more.
    if curves.count() == 1 {
        series.extend(curves.results("gap to capacity", 1, |d| d.report.gap));
        series.extend(curves.results("divergence of CCDM", 2, |d| d.report.ccdm_divergence));
        let least = |d: &Designed| d.report.sphere_divergence;
        series.extend(curves.shared("least divergence", Style::Limit, least));
    }
    curves.panel("Loss in bits", series).logarithmic()
}
