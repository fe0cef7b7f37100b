//! Coded links: frame error rates of shaped and uniform ASK and QAM, with an LDPC code.
//!
//! ```text
//! data ─▶ matcher ─▶ layout ─▶ encoder ─▶ mapper ─▶ noise and fading ─┐
//! data ◀─ dematcher ◀─ layout ◀─ decoder ◀─ demapper ◀────────────────┘
//! ```
//!
//! A [`Link`] holds the options, and its run gives a [`LinkReport`]. `docs/link.md` explains the
//! methods.

mod chain;
mod choices;
mod curve;
mod medium;
mod options;
mod plan;
mod race;
mod report;
mod run;
mod search;

pub use curve::Status;
pub use options::Link;
pub use report::{LinkPoint, LinkReport, LinkResult};
