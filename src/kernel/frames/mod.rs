//! Steered frames.
//!
//! Each word waits for two loads: its book from the steering, then its size from that book. Frames
//! are independent, so several lanes, each with a run of frames, take a word in turn.

mod dematching;
mod matching;

use std::ops::Range;

pub(crate) use dematching::SteeredDematcher;
pub(crate) use matching::SteeredMatcher;

use crate::FrameSize;
use crate::codebook::Steering;

const LANES: usize = 4;

/// The bits that index a book's table. Words that they do not settle go to the reference.
const INDEX_BITS: usize = 12;

/// The most states for which the steering is spelt out.
const DENSE_STATES: usize = 1 << 22;

/// The book for each number of symbols and of bits left; empty if that is too much.
struct DenseSteering(Vec<u8>);

impl DenseSteering {
    fn new(steering: &Steering) -> Self {
        let FrameSize { bits, symbols } = steering.size();
        if (symbols + 1).saturating_mul(bits + 1) > DENSE_STATES {
            return Self(Vec::new());
        }
        let mut books = vec![0; (symbols + 1) * (bits + 1)];
        for (symbols_left, row) in books.chunks_mut(bits + 1).enumerate().skip(1) {
            for (bits_left, book) in steering.runs(symbols_left) {
                row[bits_left].fill(book as u8);
            }
        }
        Self(books)
    }

    #[inline(always)]
    fn pick(&self, steering: &Steering, left: FrameSize) -> usize {
        match self
            .0
            .get(left.symbols * (steering.size().bits + 1) + left.bits)
        {
            Some(&book) => book.into(),
            None => steering.pick(left.symbols, left.bits),
        }
    }
}

impl FrameSize {
    /// What is left of this much of a frame after a word, if anything.
    #[inline(always)]
    fn after(self, bits: usize, symbols: usize) -> Option<Self> {
        let left = Self {
            bits: self.bits - bits,
            symbols: self.symbols - symbols,
        };
        (left.symbols > 0).then_some(left)
    }
}

/// The frames of a lane.
fn share(frames: usize, lane: usize) -> Range<usize> {
    frames * lane / LANES..frames * (lane + 1) / LANES
}
