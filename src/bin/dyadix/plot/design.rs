//! The plot of `design`.

use dyadix::channel::Channel;

use super::sweep::{Curves, Plotted, bounded};
use super::{Figure, Panel, Series, Style};
use crate::diagnostics::Result;
use crate::report::design::{Designed, describe_code};
use crate::report::{describe_channel, gap_to_shannon_db, rate_unit};

impl Plotted for Designed<'_> {
    fn channel(&self) -> Option<&Channel> {
        self.channel.as_ref()
    }

    fn block(&self) -> Option<usize> {
        self.report.block
    }

    fn frame_symbols(&self) -> Option<usize> {
        self.report.frame_symbols
    }
}

pub fn figure(reports: &[Designed]) -> Result<Figure> {
    let first = &reports[0];
    let source = first.channel.as_ref().map(describe_channel);
    let source = source.unwrap_or_else(|| first.source_name());
    if reports.len() == 1 {
        let code = describe_code(&first.codebook);
        return Ok(Figure {
            title: source,
            panels: vec![pmfs(first, format!("PMF of {code}"))],
        });
    }
    let curves = Curves::new(reports);
    let (example, place) = curves.example();
    let rates = rates(&curves, reports)?;
    let (title, losses) = match curves.is_over_snr {
        true => (first.source_name(), gaps_in_db(&curves, &rates)),
        false => (source, losses(&curves)),
    };
    let panels = vec![pmfs(example, format!("PMF {place}")), rates, losses];
    Ok(Figure { title, panels })
}

fn pmfs(Designed { report, .. }: &Designed, title: String) -> Panel {
    let achieved = ("achieved", report.symbol_pmf.probabilities());
    Panel::pmfs(
        title,
        ("target", report.target_pmf.probabilities()),
        achieved,
    )
}

fn rates(curves: &Curves<Designed>, reports: &[Designed]) -> Result<Panel> {
    let first = &reports[0];
    let unit = rate_unit(first.channel.as_ref());
    let (what, mut series) = if first.channel.is_some() {
        ("Information rate", curves.limits(|d| d.report.capacity)?)
    } else {
        let entropy = |d: &Designed| Some(d.report.target_pmf.entropy());
        let entropy = curves.shared("entropy of the target", Style::Limit, entropy);
        ("Rate", vec![entropy])
    };
    let rate = |d: &Designed| d.report.information_rate.or(Some(d.report.rate));
    let is_exact = reports
        .iter()
        .all(|d| d.report.information_rate_exact != Some(false));
    series.extend(curves.results(&bounded("code", is_exact), 0, rate));
    Ok(curves.panel(format!("{what} in {unit}"), series))
}

/// The curves of `rates`, by their distance from the Shannon limit.
fn gaps_in_db(curves: &Curves<Designed>, rates: &Panel) -> Panel {
    let gaps = |series: &Series| {
        let gap = |&(snr_db, rate): &(f64, f64)| (snr_db, gap_to_shannon_db(snr_db, rate));
        Series::new(
            &series.name.replace("lower", "upper"),
            series.style,
            series.points.iter().map(gap),
        )
    };
    let series = rates.series.iter().map(gaps).collect();
    curves.panel("Gap to the Shannon limit in dB".into(), series)
}

fn losses(curves: &Curves<Designed>) -> Panel {
    let mut series = curves.results("divergence", 0, |d| Some(d.report.divergence));
    series.extend(curves.results("gap to capacity", 1, |d| d.report.gap));
    series.extend(curves.results("divergence of CCDM", 2, |d| d.report.ccdm_divergence));
    series.push(curves.shared("least divergence", Style::Limit, |d| {
        d.report.sphere_divergence
    }));
    series.retain(|series| !series.points.is_empty());
    curves.panel("Loss in bits".into(), series).logarithmic()
}
