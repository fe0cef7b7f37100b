//! What a run adds up.

use serde::{Deserialize, Serialize};

use super::moments::Moments;
use super::spread::Replays;
use crate::family::fit::WordCounts;
use crate::tally::add_each;

/// The raw counts of a run, from which every figure of its report but the speeds follows. They do
/// not depend on the number of threads, nor on how the run was split into parts.
///
/// ```
/// # use dyadix::{Codebook, channel::Dmc, sim::Simulation};
/// # let code = Codebook::from_lengths(&[Some(1), Some(1)])?;
/// let counts = Simulation::new(Dmc::z(1.0)?, &code).count(1000).run()?.counts;
/// assert_eq!(counts.symbol_errors, counts.histogram[1]);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    /// The symbols sent.
    pub symbols: u64,
    /// How often each symbol was sent.
    pub histogram: Vec<u64>,
    /// The symbols that were decided wrongly.
    pub symbol_errors: u64,
    /// On Gaussian noise, the bits in the labels of the symbols sent.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub label_bits: u64,
    /// Those in which the label of the decision differs.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub label_bit_errors: u64,
    /// The data bits sent.
    pub bits: u64,
    /// The data bits that did not come back in their place.
    pub bit_errors: u64,
    /// The frames sent; 0 unless the code maps frames.
    pub frames: u64,
    /// The frames with at least one wrong bit.
    pub frame_errors: u64,
    /// The words or frames in which the dematcher noticed an error.
    pub substitutions: u64,
    pub(super) words: WordCounts,
    pub(super) symbol_batches: Moments,
    pub(super) bit_batches: Moments,
    pub(super) information_batches: Moments,
    /// On ASK, unless the report was saved without them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) equivocation_batches: Option<Moments>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) label_batches: Option<Moments>,
    /// The bit errors in short batches, if all codewords have one length, so that no bits shift.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rigid_batches: Option<Moments>,
    pub(super) replays: Replays,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

impl Counts {
    pub(super) fn new(alphabet: usize, words: WordCounts) -> Self {
        Self {
            symbols: 0,
            histogram: vec![0; alphabet],
            symbol_errors: 0,
            label_bits: 0,
            label_bit_errors: 0,
            bits: 0,
            bit_errors: 0,
            frames: 0,
            frame_errors: 0,
            substitutions: 0,
            words,
            symbol_batches: Moments::default(),
            bit_batches: Moments::default(),
            information_batches: Moments::default(),
            equivocation_batches: None,
            label_batches: None,
            rigid_batches: None,
            replays: Replays::default(),
        }
    }

    /// Whether the bits were sent in streams, in which one error can shift all that follow.
    #[doc(hidden)]
    pub fn may_shift(&self) -> bool {
        self.frames == 0 && self.rigid_batches.is_none()
    }

    pub(super) fn has_shape_of(&self, other: &Self) -> bool {
        self.histogram.len() == other.histogram.len() && self.words.has_cells_of(&other.words)
    }

    pub(super) fn add(&mut self, other: &Self) {
        for (sum, term) in [
            (&mut self.symbols, other.symbols),
            (&mut self.symbol_errors, other.symbol_errors),
            (&mut self.label_bits, other.label_bits),
            (&mut self.label_bit_errors, other.label_bit_errors),
            (&mut self.bits, other.bits),
            (&mut self.bit_errors, other.bit_errors),
            (&mut self.frames, other.frames),
            (&mut self.frame_errors, other.frame_errors),
            (&mut self.substitutions, other.substitutions),
        ] {
            *sum = sum.saturating_add(term);
        }
        add_each(&mut self.histogram, &other.histogram);
        self.words.add(&other.words);
        self.symbol_batches.add(&other.symbol_batches);
        self.bit_batches.add(&other.bit_batches);
        self.information_batches.add(&other.information_batches);
        for (sum, term) in [
            (&mut self.equivocation_batches, &other.equivocation_batches),
            (&mut self.label_batches, &other.label_batches),
            (&mut self.rigid_batches, &other.rigid_batches),
        ] {
            if let Some(term) = term {
                sum.get_or_insert_default().add(term);
            }
        }
        self.replays.add(&other.replays);
    }
}

/// The time that each stage took by the clock, summed over the threads.
///
/// ```
/// # use dyadix::{Codebook, channel::Dmc, sim::Simulation};
/// # let code = Codebook::from_lengths(&[Some(1), Some(1)])?;
/// let seconds = Simulation::new(Dmc::z(0.1)?, &code).count(1000).run()?.seconds;
/// assert!(seconds.r#match + seconds.dematch <= seconds.total);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Matching.
    pub r#match: f64,
    /// Adding noise; for ASK, modulating too.
    pub channel: f64,
    /// Deciding on symbols.
    pub decision: f64,
    /// Dematching.
    pub dematch: f64,
    /// The whole chain: these stages, making the data, and counting.
    pub total: f64,
    /// From the first chunk's start to the last one's end, so not summed over threads. Merging
    /// adds up that of each report.
    pub elapsed: f64,
}

impl Seconds {
    pub(super) fn add(&mut self, other: &Self) {
        self.r#match += other.r#match;
        self.channel += other.channel;
        self.decision += other.decision;
        self.dematch += other.dematch;
        self.total += other.total;
        self.elapsed += other.elapsed;
    }
}
