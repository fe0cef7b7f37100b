//! The rates that a code is measured against, and its distance from them in dB.

use dyadix::channel::{Ask, AskInput, Channel};

use super::sweep::{Curves, Dimension, Plotted};
use super::{Panel, Series, Style};
use crate::report::gap_to_shannon_db;

fn ask_of(report: &impl Plotted) -> Option<Ask> {
    match report.place().channel {
        Some(&Channel::Ask(ask)) => Some(ask),
        _ => None,
    }
}

/// The limit first. On ASK there follow its capacity, and the rates of uniform input.
pub fn limits<R: Plotted>(curves: &Curves<R>, capacity: impl Fn(&R) -> Option<f64>) -> Vec<Series> {
    let Some(ask) = ask_of(curves.example().0) else {
        return curves.shared("capacity", Style::Limit, capacity);
    };
    let (order, free) = (ask.order(), curves.count());
    let shannon = |r: &R| Some((1.0 + 1.0 / ask_of(r)?.noise_variance()).log2() / 2.0);
    let mut limits = curves.shared("Shannon limit", Style::Limit, shannon);
    if ask.input() != AskInput::Uniform {
        let name = format!("capacity of {order}-ASK");
        limits.extend(curves.shared(&name, Style::Reference(free + 1), capacity));
    }
    let uniform = |r: &R| ask_of(r)?.with_input(AskInput::Uniform).capacity().ok();
    let name = format!("uniform {order}-ASK");
    limits.extend(curves.shared(&name, Style::Reference(free), |r| {
        Some(uniform(r)?.capacity)
    }));
    let name = format!("{name}, BMD rate");
    limits.extend(curves.shared(&name, Style::Reference(free + 2), |r| uniform(r)?.bmd_rate));
    limits
}

/// On ASK, the curves of `rates` by their distance from the Shannon limit.
pub fn gaps_in_db<R: Plotted>(curves: &Curves<R>, rates: &Panel) -> Option<Panel> {
    let fixed = ask_of(curves.example().0)?.snr_db();
    let gaps = |series: &Series| {
        let snr_db = |x| if curves.x == Dimension::Snr { x } else { fixed };
        let gap = |&(x, rate): &(f64, f64)| (x, gap_to_shannon_db(snr_db(x), rate));
        let name = series.name.replace("lower", "upper");
        Series::new(&name, series.style, series.points.iter().map(gap))
    };
    let series = rates.series.iter().map(gaps).collect();
    Some(curves.panel("Gap to the Shannon limit in dB", series))
}

/// The name of a curve of information rates, which says so if some are only bounds.
pub fn bounded(name: &str, is_exact: bool) -> String {
    match is_exact {
        true => name.into(),
        false => format!("{name} (lower bound)"),
    }
}
