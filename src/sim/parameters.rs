//! What a report is a report of, and which reports belong together.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::channel::{Channel, CostLimit};
use crate::{Codebook, Error, Result, limits};

/// All that it takes, with the codebook, to repeat the runs behind a report.
///
/// ```
/// # use dyadix::{Codebook, channel::Dmc, sim::Simulation};
/// # let code = Codebook::from_lengths(&[Some(1), Some(1)])?;
/// let report = Simulation::new(Dmc::z(0.1)?, &code).count(1000).run()?;
/// assert_eq!(report.parameters.fingerprint, code.fingerprint());
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parameters {
    /// The release of dyadix.
    pub version: String,
    /// The channel.
    pub channel: Channel,
    /// The codebook's [fingerprint](Codebook::fingerprint).
    pub fingerprint: String,
    /// The symbols in a word, for a block code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block: Option<usize>,
    /// The bits in a frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_bits: Option<usize>,
    /// The symbols in a frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_symbols: Option<usize>,
    /// The cost limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<CostLimit>,
    /// The runs, by seed. Parts that adjoin are joined, so all the parts of a run make one entry.
    pub runs: Vec<Run>,
}

/// A run, or a part of one.
///
/// ```
/// # use dyadix::{Codebook, channel::Dmc, sim::Simulation};
/// # let code = Codebook::from_lengths(&[Some(1), Some(1)])?;
/// let half = Simulation::new(Dmc::z(0.1)?, &code).count(200_000).part(2, 2).run()?;
/// assert_eq!(half.parameters.runs[0].chunks, 2..4);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// The seed.
    pub seed: u64,
    /// The symbols asked for, or the most frames of a coded link, in all the parts together.
    pub count: u64,
    /// The chunks that were run.
    pub chunks: Range<u64>,
}

impl Parameters {
    pub(super) fn new(
        channel: &Channel,
        code: &Codebook,
        cost: Option<CostLimit>,
        run: Run,
    ) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            channel: channel.clone(),
            fingerprint: code.fingerprint(),
            block: code.block(),
            frame_bits: code.frame().map(|size| size.bits),
            frame_symbols: code.frame().map(|size| size.symbols),
            cost,
            runs: vec![run],
        }
    }

    /// Refuses `other` unless it is of the same link.
    pub(super) fn check_same(&self, other: &Self) -> Result<()> {
        let reason = if self.version != other.version {
            "the reports are from different releases of dyadix"
        } else if self.channel != other.channel {
            "the reports are of different channels"
        } else if self.fingerprint != other.fingerprint {
            "the reports are of different codebooks"
        } else if self.cost != other.cost {
            "the reports have different cost limits"
        } else {
            return Ok(());
        };
        Err(Error::Incompatible { reason })
    }
}

/// Sorts and joins `runs`, and refuses any that share data and noise.
pub(crate) fn join_runs(runs: &mut Vec<Run>) -> Result<()> {
    if runs.iter().any(|run| !run.chunks.is_empty()) {
        runs.retain(|run| !run.chunks.is_empty());
    }
    runs.sort_by_key(|run| (run.seed, run.chunks.start));
    let mut joined: Vec<Run> = Vec::new();
    for run in runs.drain(..) {
        match joined.last_mut().filter(|last| last.seed == run.seed) {
            Some(last) if last.chunks.end > run.chunks.start => {
                return Err(Error::Incompatible {
                    reason: "the reports overlap, so the same symbols would count twice; give \
                             each run its own seed or its own part",
                });
            }
            Some(last) if (last.count, last.chunks.end) == (run.count, run.chunks.start) => {
                last.chunks.end = run.chunks.end;
            }
            _ => joined.push(run),
        }
    }
    *runs = joined;
    Ok(())
}

/// Refuses more symbols than the sums have room for.
pub(super) fn check_count(symbols: u64) -> Result<()> {
    if symbols > limits::SIMULATED_SYMBOLS {
        return Err(Error::TooLarge {
            name: "symbols to simulate",
            requested: symbols as f64,
            limit: usize::try_from(limits::SIMULATED_SYMBOLS).unwrap_or(usize::MAX),
        });
    }
    Ok(())
}
