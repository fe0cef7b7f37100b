//! The one reader for every vector and matrix that a user types or names.
//!
//! ```text
//! source ─┬─ binary ─┬─ npy, mat ────────────────────────────────┬─▶ Table ─▶ Pmf, weights, Dmc
//!         │          └─ sheet ───────────────┐                   │
//!         └─ decode ─┬─ literal, object ─────┼─▶ Grid ─▶ layout ─┘
//!                    ├─ octave ──────────────┤
//!                    └─ console, delimited ──┘
//! ```
//!
//! Files of samples take the same way as far as `binary` and `decode`, and go on in `samples`.
//!
//! A `Grid` holds cells of text, and a `Table` the numbers among them. Whatever a step leaves out
//! or has to guess, it says in a note. The fuzz target includes this folder by its path, so
//! nothing here may refer to the rest of the binary.

mod binary;
mod cell;
mod columns;
mod console;
mod context;
mod decode;
mod delimited;
mod error;
mod grid;
mod heading;
mod labels;
mod layout;
mod lines;
mod literal;
mod number;
mod object;
mod octave;
mod opening;
mod points;
mod samples;
mod scanner;
mod source;
mod split;
mod totals;
mod values;

#[cfg(test)]
mod tests;

use dyadix::Pmf;
use dyadix::channel::Dmc;

use binary::Form;
use context::{Context, Wanted};
pub use error::TableError;
use error::{Problem, Result};
pub use number::Decimal;
pub use samples::{Content, SampleFile, Samples};
pub use source::Source;
use values::Table;

/// Settles what a file leaves open.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
pub struct ReadOptions {
    /// The columns of the matrix are the inputs, and its rows the outputs
    #[arg(long, help_heading = HEADING)]
    pub transpose: bool,

    /// Divide each row of the matrix by its sum, as for a table of counts
    #[arg(long, alias = "normalise", help_heading = HEADING)]
    pub normalize: bool,

    /// Whether a file's first row of numbers, such as 0,1, only names the columns
    #[arg(long, value_name = "yes|no", hide_possible_values = true, help_heading = HEADING)]
    pub header: Option<Answer>,

    /// Whether a file's first column of numbers only names the rows
    #[arg(long, value_name = "yes|no", hide_possible_values = true, help_heading = HEADING)]
    pub index: Option<Answer>,

    /// Whether a last row or column that may hold totals or error rates is left out
    #[arg(long, value_name = "yes|no", hide_possible_values = true, help_heading = HEADING)]
    pub totals: Option<Answer>,

    /// How the symbols are numbered, where the labels of the rows are numbers out of order
    #[arg(long, value_name = "file|labels", hide_possible_values = true, help_heading = HEADING)]
    pub order: Option<Order>,

    /// The decimal mark, where a number such as 1,250 can be read both ways
    #[arg(long, value_name = "point|comma", hide_possible_values = true, help_heading = HEADING)]
    pub decimal: Option<Decimal>,
}

const HEADING: &str = "Reading vectors and matrices";
const INDEX_OPTION: &str = "--index yes or no";

/// The user's answer to a question that a file leaves open.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Yes,
    No,
}

/// The order in which the rows of a table become symbols.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
pub enum Order {
    File,
    Labels,
}

/// What was read, and what the user should be told about how.
#[derive(Debug)]
pub struct Read<T> {
    pub value: T,
    pub notes: Vec<String>,
}

/// Reads a PMF from `argument`: a path, or the values themselves.
pub fn read_pmf(argument: &str, options: &ReadOptions) -> Result<Read<Pmf>> {
    Source::open(argument, Wanted::Pmf)?.pmf(options)
}

/// Reads weights or costs, which are not normalised.
pub fn read_vector(argument: &str, options: &ReadOptions) -> Result<Read<Vec<f64>>> {
    Source::open(argument, Wanted::Weights)?.vector(options)
}

/// Reads the transition matrix of a channel.
pub fn read_dmc(argument: &str, options: &ReadOptions) -> Result<Read<Dmc>> {
    Source::open(argument, Wanted::Matrix)?.dmc(options)
}

/// Reads the columns of a constellation, by the names that the library gives them.
pub fn read_points(argument: &str, options: &ReadOptions) -> Result<Read<points::Columns>> {
    Source::open(argument, Wanted::Points)?.points(options)
}

impl Source<'_> {
    /// Reads the bytes as a PMF.
    pub fn pmf(&self, options: &ReadOptions) -> Result<Read<Pmf>> {
        self.read(Wanted::Pmf, options, Table::into_pmf)
    }

    /// Reads the bytes as weights or costs.
    pub fn vector(&self, options: &ReadOptions) -> Result<Read<Vec<f64>>> {
        self.read(Wanted::Weights, options, Table::into_vector)
    }

    /// Reads the bytes as a transition matrix.
    pub fn dmc(&self, options: &ReadOptions) -> Result<Read<Dmc>> {
        self.read(Wanted::Matrix, options, Table::into_dmc)
    }

    fn read<T>(
        &self,
        wanted: Wanted,
        options: &ReadOptions,
        finish: impl FnOnce(Table, &mut Context) -> Result<T>,
    ) -> Result<Read<T>> {
        let read = || {
            let mut column = self.column;
            let (text, form) = binary::open(&self.bytes, wanted, &mut column)?;
            let mut context = Context::new(&text, wanted, options, column);
            context.is_sheet = matches!(form, Form::Sheet);
            let table = match form {
                Form::Array(array) => array.table()?,
                Form::Sheet | Form::Text => layout::table(&mut context)?,
            };
            if let Some(column) = context.column {
                return Err(Problem::NothingToChoose(column.into()).into());
            }
            let value = finish(table, &mut context).map_err(|error| TableError {
                notes: context.notes.iter().cloned().collect(),
                ..error
            })?;
            let notes = context.notes.iter().map(|note| self.label(note)).collect();
            Ok(Read { value, notes })
        };
        read().map_err(|error| self.blame(error))
    }
}
