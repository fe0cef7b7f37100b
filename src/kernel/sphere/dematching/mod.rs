//! Dematching on a window of the rank, from the last symbol to the first.
//!
//! Each symbol slides the window up and adds its offset. The sum must stay below the next offset
//! and the count of the state, which is the test of validity. No carry ever reaches the bits that
//! have left the window.
//!
//! A state's record is a zero, and then for each step that bound with the slide in its lowest bits.
//! So two neighbours hold all that a step needs. Zeros fill up for what the window cannot do.

mod vector;

use std::sync::Arc;

use super::{Corridor, Float, LANES, SYMBOLS, Table, offsets};
use crate::kernel::bits::WINDOW;
use crate::kernel::{Backend, BitQueue};
use crate::{FrameSize, Symbol};

/// The bits of the slide in a bound, and those of the window above it.
const SLIDE: u32 = 4;
const WIDTH: u32 = 32 - SLIDE;
/// The longest slide between two stores. Stores of 32 bits at whole bytes then leave no gap.
const LONGEST_SLIDE: u32 = 25;
/// The bytes of a rank's buffer below its lowest bit.
const BELOW: usize = 8;
/// The first [position](Sum::position). The count of the empty word has one bit.
const START: u32 = 8 * BELOW as u32 + 1 - WIDTH - 32;

pub(crate) struct DematchTable {
    records: Table,
    /// For each symbol its place among the steps, or else the place after the last.
    places: [u8; SYMBOLS],
    steps: [u32; SYMBOLS],
    /// The bounds that lead from the first and the last root to the whole rank.
    top: [[u32; 2]; 2],
}

impl DematchTable {
    pub(crate) fn new(corridor: &Corridor) -> Self {
        let count = corridor.steps.len();
        let (mut places, mut steps) = ([count as u8; SYMBOLS], [0; SYMBOLS]);
        for (place, (&symbol, &step)) in corridor.symbols.iter().zip(corridor.steps).enumerate() {
            places[usize::from(symbol)] = place as u8;
            steps[place] = (corridor.level(step) * (count + 1)) as u32;
        }
        let ranks = Float {
            mantissa: 1,
            shift: corridor.size.bits as u32,
        };
        let mut top = [0; 3];
        fill(&mut top, ranks, corridor.top_len(), corridor.root_counts());
        Self {
            records: corridor.table(count + 1, |record, count, next| {
                fill(record, count, count.len(), next);
            }),
            places,
            steps,
            top: [0, corridor.roots.len() - 1].map(|root| [top[root], top[root + 1]]),
        }
    }

    /// For a frame whose steps add up to `total`: its sheet, the state at which it ends, and the
    /// bounds that follow its root.
    #[inline(always)]
    fn path(&self, total: u32) -> (u32, u32, [u32; 2]) {
        let index = usize::from(total == self.records.roots[1].state);
        let root = self.records.roots[index];
        (root.sheet, root.state.wrapping_sub(total), self.top[index])
    }

    /// Writes the rank of one frame, unless it is invalid or needs the plain mapping.
    #[inline(always)]
    fn dematch_frame<S: Symbol>(&self, frame: &[S], rank: &mut [u8]) -> bool {
        if !are_small(frame) {
            return false;
        }
        let places = frame
            .iter()
            .map(|symbol| self.places[symbol.index() % SYMBOLS]);
        let step = |place: u8| self.steps[usize::from(place) % SYMBOLS];
        let (sheet, mut state, top) = self.path(places.clone().map(step).sum());
        let items = &self.records.items[sheet as usize..];
        let mut sum = Sum {
            bits: 0,
            position: START,
        };
        for (row, place) in self.records.rows.iter().zip(places).rev() {
            state = state.wrapping_add(step(place));
            let place = state.wrapping_sub(row.first).wrapping_add(place.into());
            let bounds = &items[row.start + place.min(row.last) as usize..][..2];
            if !sum.add([bounds[0], bounds[1]], rank) {
                return false;
            }
        }
        sum.add(top, rank)
    }
}

/// Whether the tables have a place for each of `symbols`.
#[inline(always)]
fn are_small<S: Symbol>(symbols: &[S]) -> bool {
    let mut highest = S::default();
    for &symbol in symbols {
        highest = if symbol > highest { symbol } else { highest };
    }
    highest.index() < SYMBOLS
}

/// The record that leads from the counts `next` to their `total`, whose window ends below `len`.
fn fill(record: &mut [u32], total: Float, len: u32, next: impl Iterator<Item = Float>) {
    let total = total.in_window(len, WIDTH).unwrap_or(0);
    let bounds = offsets(next, len, WIDTH).map_while(|(offset, count)| {
        let bound = total.min(u64::from(offset) + count.in_window(len, WIDTH)?) as u32;
        let slide = if count.mantissa > 0 {
            len - count.len()
        } else {
            0
        };
        (slide >> SLIDE == 0).then_some(bound << SLIDE | slide)
    });
    for (item, bound) in record[1..].iter_mut().zip(bounds) {
        *item = bound;
    }
}

/// The rank of a frame's last symbols.
struct Sum {
    /// The window, and the 32 bits below it.
    bits: u64,
    /// The bit of the rank's buffer at which these start.
    position: u32,
}

impl Sum {
    /// Takes a step and stores the bits, unless the sum reaches the bound.
    #[inline(always)]
    fn add(&mut self, [offset, bound]: [u32; 2], rank: &mut [u8]) -> bool {
        let slide = bound % (1 << SLIDE);
        self.bits = (self.bits >> slide) + (u64::from(offset >> SLIDE) << 32);
        self.position += slide;
        let is_below = ((self.bits >> 32) as u32) < bound >> SLIDE;
        if is_below {
            let whole_bytes = self.bits >> (self.position.wrapping_neg() % 8);
            let first = (self.position as usize + 7) >> 3;
            rank[first..first + 8].copy_from_slice(&whole_bytes.to_le_bytes());
        }
        is_below
    }
}

/// The bytes from one rank to the next.
fn rank_stride(size: FrameSize) -> usize {
    BELOW + size.bits / 8 + 16
}

#[derive(Clone)]
pub(crate) struct WindowDematcher {
    table: Arc<DematchTable>,
    backend: Backend,
    /// The ranks of a batch, each with its least significant byte first.
    ranks: Vec<u8>,
    buffers: vector::Buffers,
}

impl WindowDematcher {
    pub(crate) fn new(table: Arc<DematchTable>, backend: Backend) -> Self {
        Self {
            ranks: vec![0; LANES * rank_stride(table.records.size)],
            buffers: vector::Buffers::new(&table),
            table,
            backend,
        }
    }

    /// Finds the ranks of `symbols`, at most [`LANES`] frames. Those that `done` marks are valid,
    /// and ready for [`write`](Self::write). The others may be valid or not.
    pub(crate) fn run<S: Symbol>(&mut self, symbols: &[S], done: &mut [bool]) {
        let (table, size) = (&*self.table, self.table.records.size);
        if self
            .buffers
            .run(self.backend, table, symbols, &mut self.ranks, done)
        {
            return;
        }
        let frames = symbols
            .chunks(size.symbols)
            .zip(self.ranks.chunks_mut(rank_stride(size)));
        self.backend.run(
            #[inline(always)]
            || {
                for ((frame, rank), done) in frames.zip(done) {
                    *done = table.dematch_frame(frame, rank);
                }
            },
        );
    }

    /// Appends the bits of a frame of the last batch to `out`.
    #[inline(always)]
    pub(crate) fn write(&self, frame: usize, out: &mut BitQueue) {
        let size = self.table.records.size;
        let rank = &self.ranks[frame * rank_stride(size) + BELOW..];
        for piece in (0..size.bits.div_ceil(WINDOW)).rev() {
            let bytes = rank[piece * WINDOW / 8..].first_chunk().copied();
            let count = (size.bits - piece * WINDOW).min(WINDOW);
            out.push(u64::from_le_bytes(bytes.unwrap_or_default()), count);
        }
    }
}
