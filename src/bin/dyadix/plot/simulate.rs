//! The plot of `simulate` and `merge`.

use dyadix::channel::Channel;

use super::sweep::{Curves, Plotted, bounded};
use super::{Figure, Panel};
use crate::diagnostics::Result;
use crate::report::simulate::Simulated;
use crate::report::{channel_name, describe_channel, rate_unit};

impl Plotted for Simulated {
    fn channel(&self) -> Option<&Channel> {
        Some(self.channel())
    }

    fn block(&self) -> Option<usize> {
        self.report.parameters.block
    }

    fn frame_symbols(&self) -> Option<usize> {
        self.report.parameters.frame_symbols
    }
}

pub fn figure(reports: &[Simulated]) -> Result<Figure> {
    let channel = reports[0].channel();
    if let [only] = reports {
        let title = format!("PMF of {} symbols", only.report.symbols);
        return Ok(Figure {
            title: describe_channel(channel),
            panels: vec![pmfs(only, title)],
        });
    }
    let curves = Curves::new(reports);
    let (example, place) = curves.example();
    let mut rates = curves.limits(|s| Some(s.report.capacity))?;
    rates.extend(
        curves.measured("mutual information", 0, |Simulated { report, .. }| {
            Some((
                report.mutual_information,
                report.mutual_information_interval,
            ))
        }),
    );
    let mut errors = curves.measured("symbols", 0, |Simulated { report, .. }| {
        Some((report.symbol_error_rate, report.symbol_error_rate_interval))
    });
    // With a curve for each length, there is no room for more.
    if !curves.is_split() {
        let is_exact = reports.iter().all(|s| s.report.information_rate_exact);
        let name = bounded("information rate", is_exact);
        rates.extend(curves.results(&name, 3, |s| Some(s.report.information_rate)));
        errors.extend(curves.measured("bits", 1, |Simulated { report, .. }| {
            Some((report.bit_error_rate, report.bit_error_rate_interval))
        }));
        errors.extend(curves.measured("frames", 2, |Simulated { report, .. }| {
            report
                .frame_error_rate
                .zip(report.frame_error_rate_interval)
        }));
    }
    let panels = vec![
        pmfs(example, format!("PMF {place}")),
        curves.panel(format!("Rate in {}", rate_unit(Some(channel))), rates),
        curves.panel("Error rate".into(), errors).logarithmic(),
    ];
    let title = match curves.is_over_snr {
        true => channel_name(channel),
        false => describe_channel(channel),
    };
    Ok(Figure { title, panels })
}

fn pmfs(Simulated { report, .. }: &Simulated, title: String) -> Panel {
    let expected = ("expected", report.expected_pmf.probabilities());
    Panel::pmfs(title, expected, ("empirical", &report.empirical_pmf))
}
