//! Bits and symbols on stdin and stdout, in each of their formats.
//!
//! A reader hands on whatever one `read` brought, and a writer holds nothing back, so data flows
//! as it arrives. Coders gather a batch only while [`more_follows`]. A reader that meets bad input first hands on all that came before it.

mod bits;
mod raw;
mod samples;
mod symbols;
mod text;

use bytemuck::Pod;
use dyadix::Symbol;

pub use bits::{BitFormat, BitWriter, read_bits};
pub use raw::{more_follows, read_bytes, read_from, write_values};
pub use samples::{open_prepared, open_samples, read_samples};
pub use symbols::{NOT_REAL, SymbolFormat, SymbolWriter, Wire};

/// The bytes asked for in one read, and the symbols or bytes offered to the library in one call:
/// enough to make the calls' cost vanish, and few enough to stay in the second-level cache.
pub const CHUNK: usize = 1 << 17;

/// `u8` or `u16`, with what it takes to read and write them.
pub trait Index: Symbol + Pod + TryFrom<u32> {}

impl Index for u8 {}
impl Index for u16 {}
