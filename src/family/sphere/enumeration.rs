//! The mapping between ranks and frames, a symbol at a time, for any trellis.

use std::ops::Range;

use super::trellis::{Shape, Trellis};
use crate::Symbol;
use crate::frame_size::FrameSize;
use crate::kernel::long;

/// The step of a symbol that has none. It is longer than any state allows.
const NO_STEP: u32 = 1 << 30;

/// A trellis whose roots hold at least 2ᴷ words.
pub(super) struct Enumeration {
    pub size: FrameSize,
    pub trellis: Trellis,
    pub roots: Range<usize>,
    /// The symbol that takes each step.
    pub symbols: Vec<u16>,
    /// The inverse: for each symbol its place among the steps, and the step. The last entry is for
    /// all that follow.
    places: Vec<(u16, u32)>,
    /// The limbs that hold the rank of any frame, valid or not.
    pub limbs: usize,
}

impl Enumeration {
    pub fn new(shape: Shape, trellis: Trellis, size: FrameSize) -> Self {
        let symbols = shape.levels.symbols[..trellis.steps.len()].to_vec();
        let last = symbols
            .iter()
            .max()
            .map_or(0, |&symbol| usize::from(symbol));
        let mut places = vec![(0, NO_STEP); last + 2];
        for (place, (&symbol, &step)) in symbols.iter().zip(&trellis.steps).enumerate() {
            places[usize::from(symbol)] = (place as u16, step as u32);
        }
        Self {
            size,
            roots: trellis.roots(shape.level),
            // Each symbol adds less than twice the total.
            limbs: long::limbs(trellis.capacity(shape.level)) + 1,
            trellis,
            symbols,
            places,
        }
    }

    /// The place of `symbol` among the steps, and its step.
    #[inline(always)]
    pub fn step<S: Symbol>(&self, symbol: S) -> (usize, usize) {
        let (place, step) = self.places[symbol.index().min(self.places.len() - 1)];
        (place.into(), step as usize)
    }

    /// Takes a count from `rank`, if it holds that much.
    #[inline]
    fn take(&self, row: usize, state: usize, rank: &mut [u64]) -> bool {
        let mut spare = [0; 2];
        let (lowest, count) = self.trellis.count(row, state, &mut spare);
        let high = rank.get_mut(lowest..).unwrap_or_default();
        long::compare(high, count).is_ge() && !long::subtract(high, count)
    }

    /// Adds a count to `rank`, and returns a number of limbs beyond which none has changed.
    #[inline]
    fn give(&self, row: usize, state: usize, rank: &mut [u64]) -> usize {
        let mut spare = [0; 2];
        let (lowest, count) = self.trellis.count(row, state, &mut spare);
        long::add(&mut rank[lowest..], count);
        lowest + count.len() + 1
    }

    /// The root that `rank` belongs to. What is left in `rank` is the rank among its words.
    pub fn enter(&self, rank: &mut [u64]) -> usize {
        let first = self.roots.start;
        first + usize::from(self.roots.len() > 1 && self.take(self.size.symbols, first, rank))
    }

    /// The inverse of [`enter`](Self::enter). Says whether the rank is below 2ᴷ.
    pub fn leave(&self, root: usize, rank: &mut [u64]) -> bool {
        if root > self.roots.start {
            self.give(self.size.symbols, self.roots.start, rank);
        }
        long::bit_len(rank) <= self.size.bits
    }

    /// Writes the frame of `rank`, which is below 2ᴷ, and which this uses up.
    pub fn unrank<S: Symbol>(&self, mut rank: &mut [u64], frame: &mut [S]) {
        let steps = &self.trellis.steps;
        let mut state = self.enter(rank);
        for (row, symbol) in frame.iter_mut().rev().enumerate().rev() {
            let len = long::trimmed(rank).len();
            rank = &mut rank[..len];
            // The rank is below the count of its state, so a step stops it.
            let mut place = 0;
            while self.take(row, state - steps[place], rank) {
                place += 1;
            }
            *symbol = S::from_index(self.symbols[place].into());
            state -= steps[place];
        }
    }

    /// The root that the energy of `frame` belongs to, and the state after its last symbol, unless
    /// it leaves the trellis before.
    pub fn ends<S: Symbol>(&self, frame: &[S]) -> (usize, Option<usize>) {
        let total: u64 = frame.iter().map(|&symbol| self.step(symbol).1 as u64).sum();
        let top = self.roots.end - 1;
        let root = if total == top as u64 {
            top
        } else {
            self.roots.start
        };
        (
            root,
            (root as u64).checked_sub(total).map(|end| end as usize),
        )
    }

    /// Finds the rank of `frame`, and says whether that is the frame of this rank. If the frame
    /// leaves the trellis, the symbols up to there still give the leading bits.
    pub fn rank<S: Symbol>(&self, frame: &[S], rank: &mut [u64]) -> bool {
        let (root, steps) = (self.ends(frame).0, &self.trellis.steps);
        let mut state = root;
        let states = frame.iter().map_while(|&symbol| {
            state = state.checked_sub(self.step(symbol).1)?;
            Some(state)
        });
        let len = states.count();
        let (mut valid, mut used, mut spare) = (len == frame.len(), 0, [0; 2]);
        rank.fill(0);
        for (&symbol, row) in frame[..len].iter().rev().zip(frame.len() - len..) {
            let (place, step) = self.step(symbol);
            state += step;
            for step in &steps[..place] {
                used = used.max(self.give(row, state - step, rank));
            }
            // Cutting a count down takes the last words from its state.
            if valid {
                let (lowest, count) = self.trellis.count(row + 1, state, &mut spare);
                let high = rank[..used.min(rank.len())].get(lowest..);
                valid = long::compare(high.unwrap_or_default(), count).is_lt();
            }
        }
        self.leave(root, rank) && valid
    }
}
