//! Distribution matching: uniform data bits to channel symbols with a chosen distribution, and
//! back.

pub mod channel;
mod codebook;
pub mod design;
mod error;
mod frame;
mod kernel;
pub mod limits;
pub mod modem;
mod pmf;
pub mod sim;
mod stream;
mod symbol;

pub use codebook::{Codebook, FrameSize, Word};
pub use design::Designer;
pub use error::{CodebookDefect, Error, Result};
pub use frame::FrameMatcher;
pub use pmf::Pmf;
#[cfg(fuzzing)]
pub use stream::check;
pub use stream::{
    Dematcher, Matcher, OnError, Progress, Status, StreamOptions, Tail, dematch_bits,
    dematch_bytes, io, match_bits, match_bytes, pack_bits, unpack_bits,
};
pub use symbol::Symbol;
