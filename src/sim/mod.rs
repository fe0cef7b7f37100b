//! Monte Carlo runs of an uncoded link: seeded data, matcher, channel, decisions, dematcher.
//!
//! A run is cut into chunks of about 65,536 symbols. Each is a stream of its own, whose data and
//! noise depend only on the seed and the chunk's number, and all that is added up is integers. So
//! the [`Counts`] are the same however the chunks are shared among threads or machines.
//! `docs/simulation.md` explains the statistics.

mod chunk;
mod compare;
mod counts;
mod link;
mod moments;
mod parameters;
mod report;
pub(crate) mod runner;
mod simulation;
mod spread;
mod words;

pub use compare::{Comparison, compare};
pub use counts::{Counts, Seconds};
pub(crate) use moments::{Moments, binomial_interval};
pub(crate) use parameters::join_runs;
pub use parameters::{Parameters, Run};
pub use report::SimulationReport;
pub use simulation::Simulation;
pub use spread::ErrorSpread;
pub use words::p_value;
