//! The report of `link`.

use dyadix::link::{LinkPoint, LinkReport, LinkResult};
use serde::Serialize;

use super::layout::grid;
use super::{Column, Format, Printer, Report};
use crate::diagnostics::{Result, warn};
use crate::output;
use crate::plot::{self, PlotArgs};

/// A line of CSV: a point of a curve, or with a target a whole link.
#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    link: &'a LinkResult,
    #[serde(flatten)]
    point: Option<&'a LinkPoint>,
    arguments: String,
}

impl Report for Row<'_> {
    const COLUMNS: &'static [Column] = &[
        Column::new("matcher"),
        Column::new("order"),
        Column::new("fec"),
        Column::new("k"),
        Column::new("n"),
        Column::new("shaped_bits"),
        Column::new("data_bits"),
        Column::new("rate"),
        Column::new("capacity_snr_db"),
        Column::new("capacity"),
        Column::new("snr_db"),
        Column::new("frames"),
        Column::new("frame_errors"),
        Column::new("frame_error_rate"),
        Column::at("frame_error_rate_low", "/frame_error_rate_interval/0"),
        Column::at("frame_error_rate_high", "/frame_error_rate_interval/1"),
        Column::new("bit_errors"),
        Column::new("bit_error_rate"),
        Column::new("mean_iterations"),
        Column::new("required_snr_db"),
        Column::at("required_snr_db_low", "/required_snr_db_interval/0"),
        Column::at("required_snr_db_high", "/required_snr_db_interval/1"),
        Column::new("gain_db"),
        Column::new("gap_db"),
        Column::at("options", "/arguments"),
    ];

    fn text(&self) -> String {
        String::new()
    }

    fn title(&self) -> String {
        String::new()
    }
}

/// Prints `report` with its warnings, and draws it if that was asked for.
pub fn show(report: &LinkReport, format: Format, plot: &PlotArgs) -> Result {
    let save = plot.saver(|reports: &[&LinkReport]| plot::link::figure(reports[0]));
    let saved = save
        .filter(|_| !report.links.is_empty())
        .map_or(Ok(()), |save| save(&[report]));
    let printed = match (format, report.target_fer) {
        (Format::Json, _) => output::print_json(report),
        _ if report.links.is_empty() => Ok(()),
        (Format::Table, Some(target)) => output::print(&required(report, target)),
        (Format::Table, None) => output::print(&curves(report)),
        (Format::Csv, target) => {
            let rows = report.links.iter().flat_map(|link| {
                let points = link.points.iter().filter(move |_| target.is_none());
                points
                    .map(Some)
                    .chain(target.map(|_| None))
                    .map(move |point| {
                        Ok(Row {
                            link,
                            point,
                            arguments: arguments(link),
                        })
                    })
            });
            Printer::new(true, format).run(rows, None::<fn(&[Row]) -> Result>)
        }
    };
    report.warnings.iter().for_each(warn);
    saved.and(printed)
}

pub fn channel_name(report: &LinkReport) -> &'static str {
    match report.links.iter().all(|link| link.capacity.is_some()) {
        true => "DMC",
        false => report.fading.map_or("AWGN", |_| "Rayleigh fading"),
    }
}

/// The options of a link, as a shell takes them.
fn arguments(link: &LinkResult) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_:,./".contains(c);
    let quoted = |word: &String| match word.chars().all(is_plain) {
        true => word.clone(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    Vec::from_iter(link.options.iter().map(quoted)).join(" ")
}

fn required(report: &LinkReport, target: f64) -> String {
    let decibels = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.2}"));
    let row = |link: &LinkResult| {
        let interval = link.required_snr_db_interval;
        [
            format!("{:.3}", link.rate),
            link.matcher.clone(),
            decibels(link.required_snr_db),
            interval.map_or("-".into(), |[low, high]| format!("{low:.2} to {high:.2}")),
            decibels(link.gain_db.filter(|_| link.matcher != "uniform")),
            decibels(link.gap_db),
        ]
    };
    let headings = [
        "rate",
        "matcher",
        "SNR/dB",
        "95 % interval",
        "gain/dB",
        "gap/dB",
    ];
    let figures = table(headings, report.links.iter().map(row));
    let options = ["options".into()]
        .into_iter()
        .chain(report.links.iter().map(arguments));
    let lines = figures
        .lines()
        .zip(options)
        .map(|(figures, options)| format!("{figures}  {options}\n"));
    format!(
        "{}; the SNR for a frame error rate of {target}, the gain over uniform and the gap to capacity; rates in bit/sample\n\n{}",
        channel_name(report),
        String::from_iter(lines)
    )
}

fn curves(report: &LinkReport) -> String {
    let row = |point: &LinkPoint| {
        let [low, high] = point.frame_error_rate_interval;
        [
            point.snr_db.to_string(),
            point.frames.to_string(),
            point.frame_errors.to_string(),
            format!("{:.2e}", point.frame_error_rate),
            format!("{low:.2e} to {high:.2e}"),
            format!("{:.2e}", point.bit_error_rate),
            format!("{:.1}", point.mean_iterations),
        ]
    };
    let headings = [
        "SNR/dB",
        "frames",
        "errors",
        "FER",
        "95 % interval",
        "BER",
        "iterations",
    ];
    let curve = |link: &LinkResult| {
        let rows = link.points.iter().map(row);
        let (limit, table) = match link.capacity {
            Some(capacity) => {
                let [_, headings @ ..] = headings;
                let limit = format!("on a DMC whose capacity is {capacity:.3}");
                (limit, table(headings, rows.map(|[_, rest @ ..]| rest)))
            }
            None => {
                let (channel, snr_db) = (channel_name(report), link.capacity_snr_db);
                (
                    format!("the capacity of {channel} at {snr_db:.2} dB"),
                    table(headings, rows),
                )
            }
        };
        let (matcher, rate, options) = (&link.matcher, link.rate, arguments(link));
        format!("{matcher}: {rate:.3} bit/sample, {limit}\n{options}\n\n{table}")
    };
    Vec::from_iter(report.links.iter().map(curve)).join("\n")
}

fn table<const N: usize>(headings: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let mut columns = headings.map(|heading| vec![heading.to_owned()]);
    for row in rows {
        columns
            .iter_mut()
            .zip(row)
            .for_each(|(column, cell)| column.push(cell));
    }
    grid(&columns)
}
