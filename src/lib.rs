//! Distribution matching: uniform data bits to channel symbols with a chosen distribution, and
//! back.

pub mod channel;
pub mod design;
mod error;
pub mod limits;
pub mod modem;
mod pmf;
pub mod sim;
mod symbol;

pub use error::{CodebookDefect, Error, Result};
pub use pmf::Pmf;
pub use symbol::Symbol;
