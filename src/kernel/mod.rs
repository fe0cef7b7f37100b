//! The hot loops, and all the `unsafe` code of the crate.
//!
//! [`reference`] defines what a stream means, a bit or a symbol at a time. The tuned loops take
//! the bulk of a buffer, and leave its edges and anything rare to the reference. Their tables are
//! built from validated books only.

#![allow(unsafe_code)]
// Other architectures have no vector back end to call the vector code.
#![cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    allow(unused)
)]

pub(crate) mod bits;
pub(crate) mod ccdm;
pub(crate) mod chacha;
pub(crate) mod coder;
pub(crate) mod demapping;
mod dematching;
pub(crate) mod ldpc;
pub(crate) mod long;
mod matching;
pub(crate) mod reference;
mod simd;
pub(crate) mod sphere;
mod staging;
mod steered;
pub(crate) mod tree;

pub(crate) use bits::BitQueue;
pub(crate) use dematching::{DematchTables, WordDematcher};
pub(crate) use matching::{MatchTables, WordMatcher};
pub(crate) use simd::Backend;
pub(crate) use staging::Staging;
pub(crate) use steered::{LANES as STEERED_LANES, SteeredTables};
