//! Numbers and aligned columns of text.

use dyadix::modem::SignalSet;

/// The most symbols that a report for people lists.
const LISTED_SYMBOLS: usize = 64;

/// `value` with at least four significant digits.
pub fn figure(value: f64) -> String {
    decimals(value, 6)
}

/// `value` with this many decimals, or with an exponent if it is very small or large.
pub fn decimals(value: f64, places: usize) -> String {
    match value.abs() {
        0.0 => "0".into(),
        1e-3..1e9 => format!("{value:.places$}"),
        _ => format!("{value:.digits$e}", digits = places.saturating_sub(3)),
    }
}

/// Lines that each hold a label and what it labels.
#[derive(Default)]
pub struct Facts(Vec<(&'static str, String)>);

impl Facts {
    pub fn add(&mut self, label: &'static str, text: impl Into<String>) {
        self.0.push((label, text.into()));
    }

    /// Adds a figure with its unit, if there is one to add.
    pub fn figure(&mut self, label: &'static str, value: impl Into<Option<f64>>, unit: &str) {
        if let Some(value) = value.into() {
            self.add(label, format!("{} {unit}", figure(value)).trim_end());
        }
    }

    pub fn text(&self) -> String {
        let width = self.0.iter().map(|fact| fact.0.len()).max().unwrap_or(0);
        let line = |(label, text): &(_, _)| format!("{label:width$}  {text}\n");
        self.0.iter().map(line).collect()
    }
}

/// A table whose columns, each with its heading first, are aligned to the right.
pub fn grid(columns: &[Vec<String>]) -> String {
    let width = |cells: &Vec<String>| cells.iter().map(|cell| cell.chars().count()).max();
    let widths: Vec<_> = columns.iter().filter_map(width).collect();
    let line = |row: usize| {
        let cells = columns.iter().zip(&widths);
        let cells = cells.map(|(cells, width)| format!("{:>width$}", cells[row]));
        Vec::from_iter(cells).join("  ") + "\n"
    };
    (0..columns.first().map_or(0, Vec::len)).map(line).collect()
}

/// A table with a row for each symbol.
pub struct SymbolTable {
    alphabet: usize,
    columns: Vec<Vec<String>>,
}

impl SymbolTable {
    pub fn new(alphabet: usize) -> Self {
        let columns = Vec::new();
        let mut table = Self { alphabet, columns };
        table.add("symbol", |symbol| symbol.to_string());
        table
    }

    pub fn add(&mut self, heading: &str, cell: impl Fn(usize) -> String) {
        let cells = (0..self.alphabet.min(LISTED_SYMBOLS)).map(cell);
        let column = [heading.into()].into_iter().chain(cells);
        self.columns.push(column.collect());
    }

    pub fn figures(&mut self, heading: &str, values: &[f64]) {
        // A report that was read from a file may be short of values.
        let cell = |symbol| values.get(symbol).copied().map_or("-".into(), figure);
        self.add(heading, cell);
    }

    /// Adds the point and the label of each symbol.
    pub fn signals(&mut self, set: &SignalSet) {
        let (points, labels) = (set.points(), set.labels());
        for (axis, heading) in ["real", "imaginary"][..=usize::from(points.is_complex())]
            .iter()
            .enumerate()
        {
            self.given(
                heading,
                &Vec::from_iter(points.coordinates().iter().map(|point| point[axis])),
            );
        }
        let table = labels.table();
        self.add("label", |symbol| {
            format!("{:01$b}", table[symbol], labels.bits())
        });
    }

    /// Adds values that the user gave, and that are often whole.
    pub fn given(&mut self, heading: &str, values: &[f64]) {
        let is_short = values.iter().all(|value| value.to_string().len() <= 8);
        if is_short {
            self.add(heading, |symbol| values[symbol].to_string());
        } else {
            self.figures(heading, values);
        }
    }

    pub fn text(&self) -> String {
        match self.alphabet.saturating_sub(LISTED_SYMBOLS) {
            0 => grid(&self.columns),
            more => grid(&self.columns) + &format!("and {more} more, which --json lists\n"),
        }
    }
}
