//! Streams of any length, in constant memory, resumable at any bit and any symbol, and
//! whole frames.

mod buf;
#[cfg(any(test, fuzzing))]
pub mod check;
mod dematcher;
mod frames;
pub mod io;
mod matcher;
mod options;
mod packing;
mod scrambler;
mod signs;
mod sink;
#[cfg(test)]
mod tests;
mod whole;

pub use dematcher::Dematcher;
pub use frames::FrameMatcher;
pub use matcher::Matcher;
pub use options::{OnError, StreamOptions, Tail};
pub use packing::{pack_bits, unpack_bits};
pub(crate) use scrambler::Scrambler;
pub(crate) use signs::amplitudes_of;
pub use whole::{dematch_bits, dematch_bytes, match_bits, match_bytes};

use crate::Error;

/// What one call of a [`Matcher`] or [`Dematcher`] did, in the units of its buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use = "the call may have stopped before the end of its input"]
#[non_exhaustive]
pub struct Progress {
    /// How much of the input it took. Do not offer that part again.
    pub consumed: usize,
    /// How much of the output it filled.
    pub produced: usize,
    /// Why it stopped.
    pub status: Status,
}

/// Why a call stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// All input is consumed, and all the output that it allows is produced.
    NeedsInput,
    /// The output is full, and more waits. Call again, even if no input is left.
    OutputFull,
    /// The output holds the last data before an error, which the next call returns.
    ErrorAhead,
    /// The stream is finished, and all of it is produced.
    Done,
}

pub(crate) const FINISHED: Error = Error::Incompatible {
    reason: "the stream is finished and takes no more input; call `reset` to start another",
};

/// The bytes or symbols of a call at which prefix codes reach their speed.
const WORD_BATCH: usize = 1 << 16;
