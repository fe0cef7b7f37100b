//! One report or a sweep of them, in the form that was asked for.

use std::sync::{Mutex, PoisonError};

use dyadix::spec::Spec;
use serde_json::Value;

use super::{Report, layout};
use crate::diagnostics::{Failure, Result, warn};
use crate::{interrupt, output};

/// How the JSON of a sweep starts.
const SWEEP: &str = r#"{"sweep":["#;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct FormatArgs {
    /// Print the report as one JSON object
    #[arg(long, conflicts_with = "csv")]
    json: bool,

    /// Print the figures as CSV: a header, and a row for each point of a sweep
    #[arg(long)]
    csv: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Table,
    Csv,
    Json,
}

impl FormatArgs {
    pub fn format(&self) -> Format {
        match (self.json, self.csv) {
            (true, _) => Format::Json,
            (_, true) => Format::Csv,
            _ => Format::Table,
        }
    }
}

/// A figure that a sweep lists.
pub struct Column {
    /// Its name in CSV.
    pub name: &'static str,
    /// Where it is in the JSON object, if not under `name`.
    pointer: Option<&'static str>,
    /// Its heading, if the table for people has it too.
    heading: Option<&'static str>,
    /// What the legend of that table says of it.
    meaning: Option<&'static str>,
    /// Whether that table has it only where its values differ.
    must_vary: bool,
    /// What that table divides it by, and the decimals that it keeps.
    unit: Option<(f64, usize)>,
}

impl Column {
    pub const fn new(name: &'static str) -> Self {
        Self {
            name,
            pointer: None,
            heading: None,
            meaning: None,
            must_vary: false,
            unit: None,
        }
    }

    pub const fn at(name: &'static str, pointer: &'static str) -> Self {
        let mut column = Self::new(name);
        column.pointer = Some(pointer);
        column
    }

    pub const fn shown(mut self, heading: &'static str) -> Self {
        self.heading = Some(heading);
        self
    }

    pub const fn means(mut self, meaning: &'static str) -> Self {
        self.meaning = Some(meaning);
        self
    }

    pub const fn if_varied(mut self) -> Self {
        self.must_vary = true;
        self
    }

    pub const fn rounded(mut self, unit: f64, places: usize) -> Self {
        self.unit = Some((unit, places));
        self
    }

    fn cell(&self, value: &Option<Value>) -> String {
        let Some(value) = value else {
            return "-".into();
        };
        let is_given = ["snr_db", "entropy"].contains(&self.name);
        match (value.as_f64(), self.unit, value.as_bool()) {
            (Some(number), Some((unit, places)), _) => format!("{:.places$}", number / unit),
            (Some(number), ..) if is_given => number.to_string(),
            (Some(number), ..) if value.is_f64() => layout::figure(number),
            (.., Some(yes)) => if yes { "yes" } else { "no" }.into(),
            _ => plain(value),
        }
    }

    fn get<'a>(&self, row: &'a Value) -> Option<&'a Value> {
        let value = match self.pointer {
            Some(pointer) => row.pointer(pointer),
            None => row.get(self.name),
        };
        value.filter(|value| !value.is_null())
    }
}

/// Prints reports and their warnings as they come, and keeps no more of them than a table's row.
pub struct Printer {
    format: Format,
    is_sweep: bool,
    columns: &'static [Column],
    title: Option<String>,
    /// If the points take time: the columns that a later one may have, though the first has not.
    later: Option<Vec<&'static str>>,
    /// The rows that wait: for the widths of a table, or until the columns of CSV are known.
    rows: Vec<Row>,
    /// Which columns the CSV has, once its header is out.
    used: Option<Vec<bool>>,
    warned: Vec<String>,
    outcome: Result,
}

/// A value, or none, for each column.
type Row = Vec<Option<Value>>;

impl Printer {
    pub fn new(is_sweep: bool, format: Format) -> Self {
        Self {
            format,
            is_sweep,
            columns: &[],
            title: None,
            later: None,
            rows: Vec::new(),
            used: None,
            warned: Vec::new(),
            outcome: Ok(()),
        }
    }

    /// This printer for the points of `spec`, which take time. CSV is written row by row, and
    /// Ctrl-C prints the points that are finished.
    pub fn live(mut self, spec: &Spec) -> Self {
        self.later = self.is_sweep.then(|| spec.optional_keys());
        self
    }

    /// Prints all of `reports`, or those before a failure. They are kept only for `files`, which
    /// gets them at the end; it is called even if printing fails, and printing goes on even if it
    /// fails.
    pub fn run<R: Report>(
        self,
        reports: impl Iterator<Item = Result<R>>,
        files: Option<impl FnOnce(&[R]) -> Result + Send>,
    ) -> Result {
        let is_live = self.later.is_some();
        let state = Mutex::new((self, Vec::new(), files));
        let state = || state.lock().unwrap_or_else(PoisonError::into_inner);
        let work = || {
            for report in reports {
                let (report, (printer, kept, files)) = (report?, &mut *state());
                if printer.outcome.is_ok() {
                    printer.outcome = printer.add(&report);
                }
                match files {
                    Some(_) => kept.push(report.lightened()),
                    None if printer.outcome.is_err() => break,
                    None => {}
                }
            }
            Ok(())
        };
        let end = |is_interrupted| {
            let mut state = state();
            let (printer, kept, files) = &mut *state;
            let saved = files
                .take()
                .filter(|_| !kept.is_empty())
                .map_or(Ok(()), |files| files(kept));
            let outcome = saved.and(printer.finish(is_interrupted));
            (state, outcome)
        };
        let outcome = match is_live {
            true => interrupt::during(work, || end(true)),
            false => work(),
        };
        outcome.and(end(false).1)
    }

    fn add<R: Report>(&mut self, report: &R) -> Result {
        for warning in report.warnings() {
            if !self.warned.contains(warning) {
                warn(warning);
                self.warned.push(warning.clone());
            }
        }
        let before = self.title.as_ref().map_or(SWEEP, |_| ",");
        self.title.get_or_insert_with(|| report.title());
        match (self.format, self.is_sweep) {
            (Format::Json, false) => return output::print_json(report),
            (Format::Table, false) => return output::print(&report.text()),
            (Format::Json, true) => {
                return output::print_with(|out| {
                    out.write_all(before.as_bytes())?;
                    Ok(serde_json::to_writer(out, report)?)
                });
            }
            _ => self.columns = R::COLUMNS,
        }
        // By way of text, since the raw counts of a simulation are too wide for a `Value`.
        let value = serde_json::to_vec(report).and_then(|text| serde_json::from_slice(&text));
        let value: Value = value.map_err(|error| Failure::Stream(error.to_string()))?;
        let row = self
            .columns
            .iter()
            .map(|column| column.get(&value).cloned());
        self.rows.push(row.collect());
        match self.format == Format::Csv && self.later.is_some() {
            true => self.csv(),
            false => Ok(()),
        }
    }

    fn finish(&mut self, is_interrupted: bool) -> Result {
        std::mem::replace(&mut self.outcome, Ok(()))?;
        match (self.format, &self.title) {
            (Format::Json, title) if is_interrupted => {
                let start = title.as_ref().map_or(SWEEP, |_| "");
                output::print(&format!("{start}],\"interrupted\":true}}\n"))
            }
            (Format::Json, Some(_)) if self.is_sweep => output::print("]}\n"),
            (Format::Csv, Some(_)) => self.csv(),
            (Format::Table, Some(title)) if self.is_sweep => {
                output::print(&format!("{}\n\n{}", title.trim_end(), self.table()))
            }
            _ => Ok(()),
        }
    }

    fn is_used(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].is_some())
    }

    /// Prints the rows that wait.
    fn csv(&mut self) -> Result {
        let mut lines = Vec::new();
        if self.used.is_none() {
            let is_later = |at: usize| {
                self.later
                    .iter()
                    .flatten()
                    .any(|&it| it == self.columns[at].name)
            };
            self.used = Some(
                (0..self.columns.len())
                    .map(|at| self.is_used(at) || is_later(at))
                    .collect(),
            );
            lines.push(Vec::from_iter(
                self.columns.iter().map(|column| column.name.into()),
            ));
        }
        let cell = |value: Option<Value>| match value.as_ref().map_or_else(String::new, plain) {
            text if text.contains([',', '"', '\n']) => format!("\"{}\"", text.replace('"', "\"\"")),
            text => text,
        };
        lines.extend(
            self.rows
                .drain(..)
                .map(|row| row.into_iter().map(cell).collect()),
        );
        let line = |cells: Vec<String>| {
            let cells = cells.into_iter().zip(self.used.iter().flatten());
            Vec::from_iter(cells.filter(|cell| *cell.1).map(|cell| cell.0)).join(",") + "\n"
        };
        output::print(&String::from_iter(lines.into_iter().map(line)))
    }

    fn table(&self) -> String {
        let mut legend = layout::Facts::default();
        let shown = self.columns.iter().enumerate().filter_map(|(at, column)| {
            let cells = Vec::from_iter(self.rows.iter().map(|row| column.cell(&row[at])));
            let is_shown = !column.must_vary || cells.iter().any(|cell| *cell != cells[0]);
            let heading = column.heading.filter(|_| is_shown && self.is_used(at))?;
            column
                .meaning
                .inspect(|&meaning| legend.add(heading, meaning));
            Some([heading.into()].into_iter().chain(cells).collect())
        });
        let table = layout::grid(&Vec::from_iter(shown));
        format!("{table}\n{}", legend.text()).trim_end().to_owned() + "\n"
    }
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), Into::into)
}
