//! Why a vector or matrix was refused, and where.

use std::{fmt, io};

pub type Result<T, E = TableError> = std::result::Result<T, E>;

/// A refusal, with its file and its place in it.
#[derive(Debug)]
pub struct TableError {
    pub(super) file: Option<String>,
    pub(super) place: Option<Place>,
    pub(super) problem: Box<Problem>,
    /// How the input was read, which may be the cause.
    pub(super) notes: Box<[String]>,
}

/// A place in the input, counted from 1.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    Line(usize),
    Character { line: usize, column: usize },
    Entry { row: usize, column: usize },
}

/// A piece of the input, cut and escaped to fit a message.
#[derive(Debug)]
pub struct Excerpt(String);

#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("no such file{}", suggestion(.0))]
    NoSuchFile(Option<String>),
    #[error("this is a directory, not a file")]
    Directory,
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error("the input is too large: the limit is {limit} {unit}")]
    TooLarge { limit: usize, unit: &'static str },
    #[error("this is binary data, not text, a NumPy file, a MAT-file or a workbook")]
    Binary,
    #[error("this is {name}, which dyadix does not read; {remedy}")]
    Foreign {
        name: &'static str,
        remedy: &'static str,
    },
    #[error("not a usable {0}: {1}")]
    Unusable(&'static str, String),
    #[error("choose one of {0}, as in FILE:NAME")]
    Choose(String),

    #[error("there is no such file{}", .0.as_ref().map_or_else(String::new, |path| format!("; did you mean {path}?")))]
    NoSampleFile(Option<String>),
    #[error("the samples are {0}")]
    Samples(&'static str),
    #[error(
        "these are no little-endian 32-bit floats, but look like {words}; \
         name the type as in FILE:{name}, where the FILE - is stdin"
    )]
    OtherType { words: &'static str, name: String },
    #[error("this is raw data, and {0} is no type such as cf32, cf64, ci16, f32_be or u8")]
    NoSuchType(Excerpt),
    #[error(
        "{count} columns are too many to be polarisations; \
         flatten the array, or choose some as in FILE:1,2"
    )]
    ManySignals { count: usize },

    #[error("the input is empty")]
    Empty,
    #[error("the input holds no numbers")]
    NoNumbers,
    #[error("{0} is not a number")]
    NotANumber(Excerpt),
    #[error("a value is NaN (not a number)")]
    Nan,
    #[error("{0} is infinite, and values must be finite")]
    Infinite(Excerpt),
    #[error("{0} is negative, and values must be 0 or more")]
    Negative(Excerpt),
    #[error("a value is missing: the cell is empty")]
    EmptyCell,
    #[error("a value is missing: the cell holds {0}")]
    Missing(Excerpt),
    #[error("the array was printed with ... and lacks values; save it to a file in full")]
    Elided,
    #[error("all values are zero")]
    AllZeros,
    #[error("{0} is ambiguous: it may mark decimals or thousands; give --decimal point or comma")]
    AmbiguousMark(Excerpt),
    #[error("{0}; give {1}")]
    Ambiguous(String, &'static str),
    #[error("{0} does not have the same decimal mark as the other numbers")]
    MixedMarks(Excerpt),

    #[error("this bracket or quote is never closed")]
    Unclosed,
    #[error("{0} is a computation; give the values that it results in")]
    Computation(Excerpt),
    #[error("unexpected {0}")]
    Unexpected(Excerpt),
    #[error("this array mixes numbers with lists, or has more than two dimensions")]
    Dimensions,
    #[error("this record does not have the same keys as the first")]
    Keys,
    #[error("the key {0} is given twice")]
    RepeatedKey(Excerpt),
    #[error("{0} values do not fill the rows and columns given")]
    Reshape(usize),
    #[error("the file does not hold the rows that it declares here, but {0}")]
    RowCount(usize),
    #[error("a second variable starts here; keep one in the file")]
    SecondVariable,
    #[error("the wrapped display is incomplete: this part does not fit the rest")]
    BrokenWrap,

    #[error("row {row} has {found} value{}, row 1 has {expected}", if *found == 1 { "" } else { "s" })]
    Ragged {
        row: usize,
        found: usize,
        expected: usize,
    },
    #[error("expected one row or one column of values, found {rows} rows of {columns}")]
    NotAVector { rows: usize, columns: usize },
    #[error(
        "expected one row or one column of values, found {rows} rows of {columns}; \
         choose a column by its name or number, as in FILE:{example}"
    )]
    SeveralColumns {
        rows: usize,
        columns: usize,
        example: String,
    },
    #[error("there is no column or key {0}")]
    NoSuchColumn(Excerpt),
    #[error(
        "cannot choose {0}: nothing has that name, and columns are chosen only for a vector, from a table"
    )]
    NothingToChoose(Excerpt),
    #[error("the matrix has a single output, so dividing by the sums would leave only ones")]
    SingleOutput,
    #[error("{axis} {number} sums to {sum}, not 1{}", if *counts { "; for counts, give --normalize" } else { "" })]
    Sum {
        axis: &'static str,
        number: usize,
        sum: Rounded,
        counts: bool,
    },
    #[error(transparent)]
    Library(#[from] dyadix::Error),
}

fn suggestion(similar: &Option<String>) -> String {
    match similar {
        Some(path) => format!("; did you mean {path}?"),
        None => ", and not a list of numbers either".to_owned(),
    }
}

impl Problem {
    pub fn at(self, place: Option<Place>) -> TableError {
        TableError {
            file: None,
            notes: Box::default(),
            place,
            problem: Box::new(self),
        }
    }

    /// Refuses `count` of `unit` if they exceed `limit`.
    pub fn check_size(count: usize, limit: usize, unit: &'static str) -> Result<()> {
        if count > limit {
            return Err(Self::TooLarge { limit, unit }.into());
        }
        Ok(())
    }
}

impl From<Problem> for TableError {
    fn from(problem: Problem) -> Self {
        problem.at(None)
    }
}

impl fmt::Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        match self.place {
            Some(Place::Line(line)) => write!(f, "line {line}: ")?,
            Some(Place::Character { line, column }) => write!(f, "line {line}, column {column}: ")?,
            Some(Place::Entry { row, column }) => write!(f, "row {row}, column {column}: ")?,
            None => {}
        }
        self.problem.fmt(f)?;
        self.notes
            .iter()
            .try_for_each(|note| write!(f, "\nnote: {note}"))
    }
}

impl std::error::Error for TableError {}

/// The start of `text`, with control characters made visible.
pub fn shortened(text: &str, length: usize) -> String {
    let mut shown = String::new();
    for (count, c) in text.chars().enumerate() {
        match c {
            _ if count == length => return shown + "…",
            '\t' | '\n' => shown.push(' '),
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}

/// The first few of `items`.
pub fn listed(items: impl IntoIterator<Item = impl AsRef<str>>, separator: &str) -> String {
    const SHOWN: usize = 8;
    let show = |(at, item): (usize, &str)| shortened(item, if at < SHOWN { 24 } else { 0 });
    let items = items.into_iter().take(SHOWN + 1).enumerate();
    let items = items.map(|(at, item)| show((at, item.as_ref())));
    Vec::from_iter(items).join(separator)
}

impl From<&str> for Excerpt {
    fn from(text: &str) -> Self {
        Self(shortened(text.trim(), 40))
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\"{}\"", self.0)
    }
}

/// A sum, shown without the noise of its last digits.
#[derive(Debug)]
pub struct Rounded(pub f64);

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let value: f64 = format!("{:.9e}", self.0).parse().unwrap_or(self.0);
        match value {
            0.0 | 1e-6..1e12 => write!(f, "{value}"),
            _ => write!(f, "{value:e}"),
        }
    }
}
