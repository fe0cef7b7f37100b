//! The plot of `link`: error rates against the SNR, or rates against the SNR that they need.

use dyadix::link::{LinkReport, LinkResult};

use super::{Figure, Panel, Series, Style};
use crate::report::link::channel_name;

pub fn figure(report: &LinkReport) -> Figure {
    let first = &report.links[0];
    let is_one_rate = report.links.iter().all(|link| link.rate == first.rate);
    let channel = channel_name(report);
    let frame = format!("frames of {} samples", first.samples);
    let (title, panel) = match report.target_fer {
        _ if first.capacity.is_some() => (format!("Coded links in {frame}"), discrete(report)),
        _ if is_one_rate => (
            format!("{:.2} bit/sample in {frame}", first.rate),
            error_rates(report, true),
        ),
        Some(target) => (
            format!("Frame error rate {target} in {frame}"),
            rates(report),
        ),
        None => (
            format!("Coded links in {frame}"),
            error_rates(report, false),
        ),
    };
    Figure {
        title: format!("{title}, {channel}"),
        panels: vec![panel],
    }
}

fn error_rates(report: &LinkReport, is_one_rate: bool) -> Panel {
    let curve = |(index, link): (usize, &LinkResult)| {
        let mut name = format!("{}, {}, {}", link.matcher, link.constellation, link.fec);
        if !is_one_rate {
            name += &format!(", {:.2} bit/sample", link.rate);
        }
        if let Some((gain, target)) = link
            .gain_db
            .zip(report.target_fer)
            .filter(|_| link.shaped_bits > 0)
        {
            name += &format!(": gains {gain:.2} dB at {target}").replace('-', "−");
        }
        let seen = link.points.iter().filter(|point| point.frame_errors > 0);
        Series {
            intervals: seen
                .clone()
                .map(|p| p.frame_error_rate_interval.map(|y| (p.snr_db, y)))
                .collect(),
            ..Series::new(
                &name,
                Style::Result(index),
                seen.map(|p| (p.snr_db, p.frame_error_rate)),
            )
        }
    };
    let mut series = Vec::from_iter(report.links.iter().enumerate().map(curve));
    let floor = floor(&series);
    for links in report.links.chunk_by(|a, b| a.rate == b.rate) {
        let (rate, snr_db) = (links[0].rate, links[0].capacity_snr_db);
        let name = format!("capacity of {rate:.2} bit/sample: {snr_db:.2} dB");
        series.push(Series::new(
            &name,
            Style::Limit,
            [(snr_db, floor), (snr_db, 1.0)],
        ));
    }
    panel("frame error rate", series).logarithmic()
}

/// A DMC has no SNR, so the error rates are drawn against the rate.
fn discrete(report: &LinkReport) -> Panel {
    let all = report
        .links
        .iter()
        .filter_map(|link| Some((link, link.points.first()?)));
    let mut seen = Vec::from_iter(all.filter(|(_, point)| point.frame_errors > 0));
    seen.sort_by_key(|(link, _)| {
        (
            link.matcher == "uniform",
            &link.matcher,
            link.rate.to_bits(),
        )
    });
    let curves = seen.chunk_by(|a, b| a.0.matcher == b.0.matcher).enumerate();
    let mut series = Vec::from_iter(curves.map(|(index, links)| {
        let ends = links
            .iter()
            .map(|(link, p)| p.frame_error_rate_interval.map(|y| (link.rate, y)));
        let points = links
            .iter()
            .map(|(link, p)| (link.rate, p.frame_error_rate));
        Series {
            intervals: ends.collect(),
            ..Series::new(&links[0].0.matcher, Style::Result(index), points)
        }
    }));
    let (capacity, floor) = (report.links[0].capacity.unwrap_or_default(), floor(&series));
    let name = format!("capacity: {capacity:.3} bit/sample");
    series.push(Series::new(
        &name,
        Style::Limit,
        [(capacity, floor), (capacity, 1.0)],
    ));
    let x_label = "rate in bit/sample".into();
    Panel {
        x_label,
        ..panel("frame error rate", series)
    }
    .logarithmic()
}

/// The power of ten below all the error bars.
fn floor(series: &[Series]) -> f64 {
    let ends = series.iter().flat_map(|series| &series.intervals);
    10f64.powf(
        ends.fold(0.1, |least, [low, _]| low.1.min(least))
            .log10()
            .floor(),
    )
}

fn rates(report: &LinkReport) -> Panel {
    let mut links = Vec::from_iter(&report.links);
    links.sort_by(|a, b| a.rate.total_cmp(&b.rate));
    let limit = links.iter().map(|link| (link.capacity_snr_db, link.rate));
    let mut series = vec![Series::new("capacity", Style::Limit, limit)];
    links.sort_by_key(|link| (link.matcher == "uniform", &link.matcher));
    for (index, links) in links.chunk_by(|a, b| a.matcher == b.matcher).enumerate() {
        let ends =
            |link: &&LinkResult| Some(link.required_snr_db_interval?.map(|x| (x, link.rate)));
        let points = links
            .iter()
            .filter_map(|link| Some((link.required_snr_db?, link.rate)));
        series.push(Series {
            intervals: links.iter().filter_map(ends).collect(),
            ..Series::new(&links[0].matcher, Style::Result(index), points)
        });
    }
    panel("rate in bit/sample", series)
}

fn panel(y_label: &'static str, series: Vec<Series>) -> Panel {
    Panel {
        x_label: "SNR in dB".into(),
        y_label: Some(y_label),
        series,
        ..Panel::default()
    }
}
