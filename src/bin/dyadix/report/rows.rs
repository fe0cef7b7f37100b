//! One report or a sweep of them, in the form that was asked for.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{Report, layout};
use crate::diagnostics::{Failure, Result, warn};
use crate::output;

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

    pub const fn if_varied(mut self) -> Self {
        self.must_vary = true;
        self
    }

    pub const fn rounded(mut self, unit: f64, places: usize) -> Self {
        self.unit = Some((unit, places));
        self
    }

    fn cell(&self, row: &Value) -> String {
        let Some(value) = self.get(row) else {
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

/// Prints `reports`, of which there is one unless `is_sweep`, and their warnings.
pub fn print<R: Report>(reports: &[R], is_sweep: bool, format: Format) -> Result {
    let mut warnings = Vec::from_iter(reports.iter().flat_map(R::warnings));
    warnings.dedup();
    warnings.into_iter().for_each(warn);
    match format {
        Format::Json if is_sweep => output::print_json(&BTreeMap::from([("sweep", reports)])),
        Format::Json => output::print_json(&reports[0]),
        Format::Table if is_sweep => {
            let table = Rows::new(reports)?.table();
            output::print(&format!("{}\n\n{table}", reports[0].title()))
        }
        Format::Table => output::print(&reports[0].text()),
        Format::Csv => output::print(&Rows::new(reports)?.csv()),
    }
}

struct Rows {
    columns: Vec<&'static Column>,
    rows: Vec<Value>,
}

impl Rows {
    fn new<R: Report>(reports: &[R]) -> Result<Self> {
        // By way of text, since the raw counts of a simulation are too wide for a `Value`.
        let value = |report| serde_json::from_slice(&serde_json::to_vec(report)?);
        let rows: serde_json::Result<Vec<Value>> = reports.iter().map(value).collect();
        let rows = rows.map_err(|error| Failure::Stream(error.to_string()))?;
        let is_used = |column: &&Column| rows.iter().any(|row| column.get(row).is_some());
        let columns = R::COLUMNS.iter().filter(is_used).collect();
        Ok(Self { columns, rows })
    }

    /// No cell needs quotes: each is a number, a truth value or a single word.
    fn csv(&self) -> String {
        let header = Vec::from_iter(self.columns.iter().map(|column| column.name));
        let line = |row| {
            let cells = self.columns.iter().map(|column| column.get(row));
            let cells = cells.map(|value| value.map_or_else(String::new, plain));
            Vec::from_iter(cells).join(",") + "\n"
        };
        header.join(",") + "\n" + &String::from_iter(self.rows.iter().map(line))
    }

    fn table(&self) -> String {
        let shown = self.columns.iter().filter_map(|column| {
            let cells = Vec::from_iter(self.rows.iter().map(|row| column.cell(row)));
            let is_shown = !column.must_vary || cells.iter().any(|cell| *cell != cells[0]);
            let heading = column.heading.filter(|_| is_shown)?;
            Some([heading.into()].into_iter().chain(cells).collect())
        });
        layout::grid(&Vec::from_iter(shown))
    }
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), Into::into)
}
