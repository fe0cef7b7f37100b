//! Everything that can go wrong, with its cause and its place.

mod defect;

use std::{fmt, io};

pub use defect::CodebookDefect;

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed.
///
/// Indices and offsets count from 0. Messages count matrix rows from 1, as an editor does.
///
/// ```
/// use dyadix::{Error, Pmf};
///
/// let error = Pmf::new([0.5, -0.1]).unwrap_err();
/// assert!(matches!(error, Error::InvalidValue { index: Some(1), .. }));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument, or one entry of it, is outside its range.
    #[error("{name}{} is {}, but must be {expected}", at_index(*index), Number(*value))]
    #[non_exhaustive]
    InvalidValue {
        /// What the value stands for.
        name: &'static str,
        /// Its position, if it is an entry of a list.
        index: Option<usize>,
        /// The value given.
        value: f64,
        /// The range in words.
        expected: &'static str,
    },

    /// An entry of a transition matrix is not a probability.
    #[error("row {}, column {} is {}, which is not a probability", row + 1, column + 1, Number(*value))]
    #[non_exhaustive]
    InvalidTransition {
        /// The channel input.
        row: usize,
        /// The channel output.
        column: usize,
        /// The value given.
        value: f64,
    },

    /// A row of a transition matrix does not sum to 1.
    #[error("row {} sums to {}, not 1", row + 1, Number((sum * 1e12).round() / 1e12))]
    #[non_exhaustive]
    RowSum {
        /// The channel input.
        row: usize,
        /// The sum of its transition probabilities.
        sum: f64,
    },

    /// The rows of a transition matrix differ in length.
    #[error("row {} has {found} values, row 1 has {expected}", row + 1)]
    #[non_exhaustive]
    RaggedMatrix {
        /// The first row that differs.
        row: usize,
        /// The length of the first row.
        expected: usize,
        /// The length of this one.
        found: usize,
    },

    /// Two things that must have the same size do not.
    #[error("expected {expected} {name}, found {found}")]
    #[non_exhaustive]
    SizeMismatch {
        /// What was counted, in the plural.
        name: &'static str,
        /// The size that the other arguments call for.
        expected: usize,
        /// The size given.
        found: usize,
    },

    /// A job exceeds one of the [`limits`](crate::limits).
    #[error("too many {name}: {}, and the limit is {limit}", count(*requested))]
    #[non_exhaustive]
    TooLarge {
        /// What was counted, in the plural.
        name: &'static str,
        /// How many the job needs; a float, as this may exceed every integer type.
        requested: f64,
        /// How many are allowed.
        limit: usize,
    },

    /// The arguments are valid one by one, but make no sense together.
    #[error("{reason}")]
    #[non_exhaustive]
    Incompatible {
        /// What clashes, and what to do instead.
        reason: &'static str,
    },

    /// An option given by name is not valid. The message names options as keywords,
    /// and with `{:#}` as flags.
    #[error(fmt = name_options)]
    #[non_exhaustive]
    Options {
        /// The kind of fault.
        kind: ErrorKind,
        /// The fault, with options as flags.
        message: String,
    },

    /// A capacity solver could not bring its bounds together.
    #[error(
        "the capacity solver did not converge: the capacity is between {lower} and {upper} bit"
    )]
    #[non_exhaustive]
    NotConverged {
        /// The rate of the best input PMF found.
        lower: f64,
        /// The least upper bound found.
        upper: f64,
    },

    /// The best code has a single word, and so carries no data.
    #[error("the best code has a single word and carries no data; {}", remedy(*working_block))]
    #[non_exhaustive]
    NoData {
        /// The shortest block length that does carry data, if one is within the limits.
        working_block: Option<usize>,
    },

    /// No input PMF, or no code of the kind asked for, is as cheap as the cost limit demands.
    #[error(
        "a mean cost of at most {} cannot be met with these options; the least that can is {}{}",
        Number(*max_cost), Number(*least),
        working_block.map_or_else(String::new, |block| format!(", and a block length of {block} meets the limit"))
    )]
    #[non_exhaustive]
    CostUnreachable {
        /// The limit given.
        max_cost: f64,
        /// The least limit that works.
        least: f64,
        /// The shortest block length that meets the limit given, if a block length was at fault.
        working_block: Option<usize>,
    },

    /// The symbols of a frame cannot carry the bits asked for.
    #[error("{} carry at most {max_bits} bits, not {bits}", carriers(*symbols, *precision))]
    #[non_exhaustive]
    FrameOverfull {
        /// The bits per frame asked for.
        bits: usize,
        /// The symbols per frame.
        symbols: usize,
        /// The most bits per frame that work.
        max_bits: usize,
        /// The precision in bits, if a higher one carries more.
        precision: Option<u32>,
    },

    /// The trellis of ESS or OESS exceeds the [`limits`](crate::limits).
    #[error("the trellis for frames of {symbols} symbols is beyond the limits of sphere shaping; {}, and the matcher ccdm needs no trellis", shorter(*working_symbols))]
    #[non_exhaustive]
    SphereTooLarge {
        /// The symbols per frame asked for.
        symbols: usize,
        /// A length that is within the limits at the same rate, if there is one.
        working_symbols: Option<usize>,
    },

    /// A codebook, or its file, is not valid.
    #[error("invalid codebook: {0}")]
    InvalidCodebook(#[from] CodebookDefect),

    /// A stream holds a symbol outside the alphabet.
    #[error("symbol {symbol} at offset {offset} is outside the alphabet of {alphabet} symbols")]
    #[non_exhaustive]
    InvalidSymbol {
        /// The symbols before it.
        offset: u64,
        /// Its value.
        symbol: usize,
        /// The size of the alphabet.
        alphabet: usize,
    },

    /// A stream holds a run of symbols that begins no word.
    #[error("the word at offset {offset} is not in the codebook")]
    #[non_exhaustive]
    InvalidWord {
        /// The symbols before the word.
        offset: u64,
    },

    /// A stream holds a frame that no data is matched to.
    #[error("frame {frame}, at offset {offset}, is not valid for this codebook")]
    #[non_exhaustive]
    InvalidFrame {
        /// The frames before it.
        frame: u64,
        /// The symbols before it.
        offset: u64,
    },

    /// A stream ends inside a word or a frame.
    #[error("the stream is cut short inside the word or frame that starts at offset {offset}")]
    #[non_exhaustive]
    Truncated {
        /// The symbols before that word or frame.
        offset: u64,
    },

    /// The last word or frame of a stream has no end mark.
    #[error(
        "the stream ends at offset {offset} without its end mark: it was cut short, or written with no tail"
    )]
    #[non_exhaustive]
    MissingMark {
        /// The symbols in the stream.
        offset: u64,
    },

    /// A [`Receiver`](crate::link::Receiver) cannot deliver its stream whole.
    #[error("{reason}")]
    #[non_exhaustive]
    Undelivered {
        /// The codewords that failed, and whether the stream is cut short or goes on after its end.
        reason: String,
    },

    /// The caller stopped a run.
    #[error("the run was cancelled")]
    Cancelled,

    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// The kind of an [`Error`]: what a caller can do about it.
///
/// ```
/// let error = dyadix::Pmf::uniform(1 << 20).unwrap_err();
/// assert_eq!(error.kind(), dyadix::ErrorKind::TooLarge);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is out of range, or at odds with another.
    InvalidArgument,
    /// An option has an unknown name, or a value of the wrong type.
    WrongType,
    /// The job exceeds a limit.
    TooLarge,
    /// The options are valid, but no code meets them.
    NoCode,
    /// A capacity solver did not converge.
    NotConverged,
    /// A codebook, or its file, is not valid.
    InvalidCodebook,
    /// No data is matched to the symbols.
    InvalidStream,
    /// The caller stopped a run.
    Cancelled,
    /// Reading or writing failed.
    Io,
}

impl Error {
    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Options { kind, .. } => *kind,
            Self::TooLarge { .. } | Self::SphereTooLarge { .. } => ErrorKind::TooLarge,
            Self::NoData { .. } | Self::CostUnreachable { .. } | Self::FrameOverfull { .. } => {
                ErrorKind::NoCode
            }
            Self::NotConverged { .. } => ErrorKind::NotConverged,
            Self::InvalidCodebook(_) => ErrorKind::InvalidCodebook,
            Self::InvalidSymbol { .. }
            | Self::InvalidWord { .. }
            | Self::InvalidFrame { .. }
            | Self::Truncated { .. }
            | Self::MissingMark { .. }
            | Self::Undelivered { .. } => ErrorKind::InvalidStream,
            Self::Cancelled => ErrorKind::Cancelled,
            Self::Io(_) => ErrorKind::Io,
            _ => ErrorKind::InvalidArgument,
        }
    }

    /// Options that are not valid. `message` names them as flags, and a switch as `--name=True`.
    pub(crate) fn options(message: impl Into<String>) -> Self {
        let (kind, message) = (ErrorKind::InvalidArgument, message.into());
        Self::Options { kind, message }
    }

    /// The same fault, as another kind.
    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        let message = format!("{self:#}");
        Self::Options { kind, message }
    }

    /// The same fault, said to lie in the options `place`.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self::options(format!("{place}: {self:#}")).of_kind(self.kind())
    }

    /// An argument that is outside its range.
    pub(crate) fn value(name: &'static str, value: f64, expected: &'static str) -> Self {
        Self::InvalidValue {
            name,
            index: None,
            value,
            expected,
        }
    }

    /// Refuses `found` items of the kind `name` unless they are as many as `expected`.
    pub(crate) fn expect_size(name: &'static str, expected: usize, found: usize) -> Result<()> {
        if expected != found {
            return Err(Self::SizeMismatch {
                name,
                expected,
                found,
            });
        }
        Ok(())
    }

    /// An entry of a list that is outside its range.
    pub(crate) fn entry(
        name: &'static str,
        index: usize,
        value: f64,
        expected: &'static str,
    ) -> Self {
        Self::InvalidValue {
            name,
            index: Some(index),
            value,
            expected,
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error,
            other => Self::new(io::ErrorKind::InvalidData, other),
        }
    }
}

fn name_options(_: &ErrorKind, message: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if f.alternate() {
        return f.write_str(&message.replace("=True", ""));
    }
    let keyword = |word: &str| match word.strip_prefix("--") {
        Some(flag) => flag.replace('-', "_"),
        None => word.into(),
    };
    f.write_str(&String::from_iter(
        message.split_inclusive(' ').map(keyword),
    ))
}

/// A float in a message: with an exponent if it is very small or large.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let least = f.precision().map_or(1e-9, |_| 1e-3);
        match self.0 == 0.0 || (least..1e15).contains(&self.0.abs()) {
            true => fmt::Display::fmt(&self.0, f),
            false => fmt::LowerExp::fmt(&self.0, f),
        }
    }
}

fn carriers(symbols: usize, precision: Option<u32>) -> String {
    match precision {
        Some(bits) => format!("with a precision of only {bits} bits, {symbols} symbols"),
        None => format!("{symbols} symbols of this target"),
    }
}

fn at_index(index: Option<usize>) -> String {
    index.map_or_else(String::new, |index| format!(" at index {index}"))
}

fn count(value: f64) -> String {
    match value {
        ..1e15 => format!("{value}"),
        f64::INFINITY => "more than 1e308".into(),
        _ => format!("{value:.2e}"),
    }
}

fn shorter(working_symbols: Option<usize>) -> String {
    match working_symbols {
        Some(symbols) => format!("frames of {symbols} symbols work"),
        None => "coarser energies may work".into(),
    }
}

fn remedy(working_block: Option<usize>) -> String {
    match working_block {
        Some(block) => format!("a block length of {block} works"),
        None => "no block length within the limits works, but tuned words may, unless only one symbol can occur".into(),
    }
}
