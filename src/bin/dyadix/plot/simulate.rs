//! The plot of `simulate` and `merge`.

use super::rates::{bounded, gaps_in_db, limits};
use super::sweep::{Curves, Place, Plotted};
use super::{Figure, Panel};
use crate::report::simulate::Simulated;
use crate::report::{channel_name, rate_unit};

impl Plotted for Simulated {
    fn place(&self) -> Place<'_> {
        let parameters = &self.report.parameters;
        Place {
            channel: Some(self.channel()),
            entropy: self.report.entropy,
            matcher: self.report.matcher,
            block: parameters.block,
            frame_bits: parameters.frame_bits,
            frame_symbols: parameters.frame_symbols,
            storage_bits: None,
        }
    }
}

pub fn figure(reports: &[Simulated]) -> Figure {
    let curves = Curves::new(reports, &[]);
    let (example, place) = curves.example();
    let title = curves.title(channel_name(example.channel()) + example.pas_suffix());
    if let [only] = reports {
        let panels = vec![pmfs(
            only,
            format!("PMF of {} symbols", only.report.symbols),
        )];
        return Figure { title, panels };
    }
    let mut rates = limits(&curves, |s| Some(s.report.capacity));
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
    // With several curves for each figure, there is no room for more.
    if curves.count() > 1 {
        rates.extend(curves.seconds("GMI", 4, |s| s.report.gmi));
    } else {
        rates.extend(curves.measured("GMI", 4, |s| s.report.gmi.zip(s.report.gmi_interval)));
        let is_exact = reports.iter().all(|s| s.report.information_rate_exact);
        let name = bounded("information rate", is_exact);
        rates.extend(curves.results(&name, 5, |s| Some(s.report.information_rate)));
        errors.extend(curves.measured("bits", 1, |Simulated { report, .. }| {
            Some((report.bit_error_rate, report.bit_error_rate_interval))
        }));
        errors.extend(curves.measured("frames", 2, |Simulated { report, .. }| {
            report
                .frame_error_rate
                .zip(report.frame_error_rate_interval)
        }));
    }
    let unit = rate_unit(Some(example.channel()));
    let rates = curves.panel(&format!("Rate in {unit}"), rates);
    let gaps = gaps_in_db(&curves, &rates);
    let mut panels = vec![pmfs(example, format!("PMF {place}")), rates];
    panels.extend(gaps);
    panels.push(curves.panel("Error rate", errors).logarithmic());
    Figure { title, panels }
}

fn pmfs(Simulated { report, .. }: &Simulated, title: String) -> Panel {
    let expected = ("expected", report.expected_pmf.probabilities());
    Panel::pmfs(title, expected, ("empirical", &report.empirical_pmf))
}
