//! Coded links: their frame error rates, shaped and uniform, and the transfer of data over them.
//!
//! ```text
//! data ─▶ matcher ─▶ layout ─▶ encoder ─▶ mapper ─▶ noise and fading ─┐
//! data ◀─ dematcher ◀─ layout ◀─ decoder ◀─ demapper ◀────────────────┘
//! ```
//!
//! A [`Link`] holds the options, and its run gives a [`LinkReport`]. `docs/link.md` explains the
//! methods. A [`Sender`] and a [`Receiver`] are the two ends of the same link, as in `docs/send.md`.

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
mod signal;
mod transfer;

pub use curve::Status;
pub use options::Link;
pub use report::{LinkPoint, LinkReport, LinkResult};
pub use transfer::{Receiver, Sender};
