//! Distribution matching: uniform data bits to channel symbols with a chosen distribution, and
//! back.

pub mod channel;
mod codebook;
pub mod design;
mod error;
pub mod limits;
pub mod modem;
mod pmf;
pub mod sim;
mod symbol;

pub use codebook::{Codebook, FrameSize, Word};
pub use design::Designer;
pub use error::{CodebookDefect, Error, Result};
pub use pmf::Pmf;
pub use symbol::Symbol;
