//! The rates that a code is measured against, and its distance from them in dB.

use dyadix::channel::{AskInput, Channel};

use super::sweep::{Curves, Dimension, Plotted};
use super::{Panel, Series, Style};
use crate::report::{axes, gap_to_shannon_db, set_name};

/// The limit first. On Gaussian noise there follow the capacity, and the rates of uniform input.
pub fn limits<R: Plotted>(curves: &Curves<R>, capacity: impl Fn(&R) -> Option<f64>) -> Vec<Series> {
    let (points, input, channel) = match curves.example().0.place().channel {
        Some(it @ Channel::Awgn(awgn)) => (set_name(awgn.signal_set()), awgn.input(), it),
        Some(it @ Channel::Ask(ask)) => match it.symbols_per_sample() {
            1 => (format!("{}-ASK", ask.order()), ask.input(), it),
            _ => (format!("{}-QAM", ask.order().pow(2)), ask.input(), it),
        },
        _ => return curves.shared("capacity", Style::Limit, capacity),
    };
    let (free, parts) = (curves.count(), channel.symbols_per_sample() as f64);
    let snr = |r: &R| Some(10f64.powf(r.place().channel?.snr_db()? / 10.0));
    let shannon = |r: &R| Some((1.0 + snr(r)?).log2() * axes(channel) / 2.0);
    let mut limits = curves.shared("Shannon limit", Style::Limit, shannon);
    if input != AskInput::Uniform {
        let name = format!("capacity of {points}");
        limits.extend(curves.shared(&name, Style::Reference(free + 1), capacity));
    }
    let uniform = |r: &R| match r.place().channel? {
        Channel::Ask(ask) => ask.with_input(AskInput::Uniform).capacity().ok(),
        Channel::Awgn(awgn) => awgn.clone().with_input(AskInput::Uniform).capacity().ok(),
        _ => None,
    };
    let name = format!("uniform {points}");
    limits.extend(curves.shared(&name, Style::Reference(free), |r| {
        Some(parts * uniform(r)?.capacity)
    }));
    let name = format!("{name}, BMD rate");
    limits.extend(curves.shared(&name, Style::Reference(free + 2), |r| {
        Some(parts * uniform(r)?.bmd_rate?)
    }));
    limits
}

/// On Gaussian noise, the curves of `rates` by their distance from the Shannon limit.
pub fn gaps_in_db<R: Plotted>(curves: &Curves<R>, rates: &Panel) -> Option<Panel> {
    let channel = curves.example().0.place().channel?;
    let fixed = channel.snr_db()?;
    let gaps = |series: &Series| {
        let snr_db = |x| if curves.x == Dimension::Snr { x } else { fixed };
        let gap = |&(x, rate): &(f64, f64)| (x, gap_to_shannon_db(snr_db(x), rate / axes(channel)));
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
