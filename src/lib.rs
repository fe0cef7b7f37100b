//! Distribution matching: uniform data bits to channel symbols with a chosen distribution, and
//! back.
//!
//! ```
//! use dyadix::{Designer, Pmf, StreamOptions, dematch_bytes, match_bytes};
//!
//! let code = Designer::new(Pmf::new([0.5, 0.3, 0.2])?).block(4).codebook()?;
//! let symbols: Vec<u8> = match_bytes(&code, b"any data", StreamOptions::new())?;
//! assert_eq!(dematch_bytes(&code, &symbols, StreamOptions::new())?, b"any data");
//! # Ok::<(), dyadix::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | find the capacity of a channel, and the PMF that reaches it | [`channel`] |
//! | make a [`Codebook`] for a channel or a [`Pmf`] | [`Designer`] |
//! | match data that is all in memory | [`match_bytes`], [`dematch_bytes`] |
//! | match a stream in pieces | [`Matcher`], [`Dematcher`], [`io`] |
//! | map K bits to exactly N symbols | [`FrameMatcher`] |
//! | turn symbols into signal points, and samples into soft bits | [`modem`] |
//! | encode and decode the LDPC codes of 5G NR, Wi-Fi and DVB-S2 | [`Ldpc`] |
//! | shape a link that has a systematic FEC code | [`pas`] |
//! | read its rate loss, energy gap and BMD rate | [`metrics`] |
//! | send data over a noisy channel with an LDPC code, and measure what shaping gains | [`link`] |
//! | rate a capture: its SNR, error rates, GMI and NGMI | [`measure`] |
//! | check a code under noise, or compare matchers | [`sim`] |
//!
//! The default feature `cli` builds the binary. The library needs no feature.

mod bisection;
mod book;
pub mod channel;
mod codebook;
pub mod design;
mod error;
mod export;
mod family;
pub mod fec;
mod file;
mod frame_size;
mod hash;
mod kernel;
pub mod limits;
pub mod link;
pub mod measure;
pub mod metrics;
pub mod modem;
mod once;
pub mod pas;
mod pmf;
mod signal;
pub mod sim;
// For the command and the other front ends, and no part of the stable interface.
#[doc(hidden)]
pub mod spec;
mod stream;
mod symbol;
mod tally;

pub use codebook::Codebook;
pub use design::Designer;
pub use error::{CodebookDefect, Error, ErrorKind, Result};
pub use family::{MatcherKind, Word};
pub use fec::Ldpc;
#[doc(hidden)]
pub use file::replace_file;
pub use frame_size::FrameSize;
pub use pmf::Pmf;
#[cfg(fuzzing)]
pub use stream::check;
pub use stream::{
    Dematcher, FrameMatcher, Matcher, OnError, Progress, Status, StreamOptions, Tail, dematch_bits,
    dematch_bytes, io, match_bits, match_bytes, pack_bits, unpack_bits,
};
pub use symbol::Symbol;

/// The name of the kernels that a coder would get now: `portable`, `avx2`, `avx512` or `neon`.
///
/// They are the fastest that the CPU runs, unless the environment variable `DYADIX_BACKEND` names
/// others. All give the same output.
///
/// ```
/// assert!(["portable", "avx2", "avx512", "neon"].contains(&dyadix::backend()?));
/// # Ok::<(), dyadix::Error>(())
/// ```
///
/// # Errors
///
/// The variable names no back end, or one that the CPU cannot run. Building a coder then fails too.
pub fn backend() -> Result<&'static str> {
    kernel::Backend::chosen().map(kernel::Backend::name)
}

/// Runs the Rust in the manual with the doctests.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($page:ident)*) => {$(
            #[doc = include_str!(concat!("../docs/", stringify!($page), ".md"))]
            mod $page {}
        )*};
    }
    pages!(ccdm channels constellations design frames ldpc link metrics modem pas simulation);
    pages!(send sphere steered streams tree);

    #[doc = include_str!("../README.md")]
    mod readme {}
}
