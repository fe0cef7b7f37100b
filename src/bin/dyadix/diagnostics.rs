//! What goes to stderr, and the exit status.

use std::fmt::Display;
use std::io::{self, Write};

use dyadix::{Error, ErrorKind};

use crate::table::TableError;

pub type Result<T = ()> = std::result::Result<T, Failure>;

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// Nobody reads the output any more, which is no error.
    ClosedPipe,
    /// Ctrl-C ended a run, whose finished points are printed.
    Interrupted,
    /// A bad stream, or failed I/O.
    Stream(String),
    /// Bad options or design input.
    Usage(String),
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }

    /// The same failure, said to have happened at `place`.
    pub fn at(self, place: impl Display) -> Self {
        match self {
            Self::ClosedPipe | Self::Interrupted => self,
            Self::Stream(message) => Self::Stream(format!("{place}: {message}")),
            Self::Usage(message) => Self::Usage(format!("{place}: {message}")),
        }
    }

    /// Prints the message, and returns the exit status.
    pub fn report(self) -> u8 {
        let (status, message) = match self {
            Self::ClosedPipe => return 0,
            Self::Interrupted => (
                130,
                "interrupted: the report has the finished points".into(),
            ),
            Self::Stream(message) => (1, message),
            Self::Usage(message) => (2, message),
        };
        say("error", message);
        status
    }
}

/// The library names causes; the options that cure them are added here.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match &error {
            Error::MissingMark { .. } => Self::Stream(format!("{error} (--tail none)")),
            Error::NoData {
                working_block: Some(block),
                ..
            }
            | Error::CostUnreachable {
                working_block: Some(block),
                ..
            } => Self::Usage(format!("{error} (--block {block})")),
            Error::NoData { .. } => Self::Usage(format!("{error} (--block auto, or --words N)")),
            _ if matches!(error.kind(), ErrorKind::InvalidStream | ErrorKind::Io) => {
                Self::Stream(error.to_string())
            }
            _ => Self::Usage(format!("{error:#}")),
        }
    }
}

/// Refuses a file that is to be both read and written.
pub fn clash(error: io::Error) -> Failure {
    Failure::Usage(error.to_string())
}

impl From<TableError> for Failure {
    fn from(error: TableError) -> Self {
        Self::Usage(error.to_string())
    }
}

/// Names the option or file that a failure came from.
pub trait Place<T> {
    fn at(self, place: impl Display) -> Result<T>;
}

impl<T, E: Into<Failure>> Place<T> for std::result::Result<T, E> {
    fn at(self, place: impl Display) -> Result<T> {
        self.map_err(|error| error.into().at(place))
    }
}

/// Says that the result may not be what the user wants.
pub fn warn(message: impl Display) {
    say("warning", message);
}

/// Says how an input was understood.
pub fn note(message: impl Display) {
    say("note", message);
}

fn say(kind: &str, message: impl Display) {
    // One write, since the commands of a pipeline share their stderr. If it fails, there is
    // nowhere left to say so. With `#`, the library names options as flags.
    let _ = io::stderr().write_all(format!("{kind}: {message:#}\n").as_bytes());
}

/// `count` with its noun, in the plural where needed.
pub fn counted(count: impl Display, noun: &str) -> String {
    match count.to_string().as_str() {
        "1" => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}
