//! Dematching on a window of the rank, from the last symbol to the first.
//!
//! Each symbol slides the window up and adds its offset. The sum must stay below the next offset
//! and the count of the state, which is the test of validity; an invalid frame goes on all the same.
//! No carry ever reaches the bits that have left the window.
//!
//! A state's record is a zero, and then for each step that bound with the slide in its lowest bits.
//! So two neighbours hold all that a step needs. Zeros fill up for what the window cannot do.

mod vector;

use std::sync::Arc;

use super::lanes::{GROUP, fitted, frame_stride};
use super::{Corridor, Float, LANES, Row, SYMBOLS, Table, offsets};
use crate::kernel::bits::WINDOW;
use crate::kernel::simd::dispatch;
use crate::kernel::{Backend, BitQueue};
use crate::{FrameSize, Symbol};

/// The bits of the slide in a bound, and those of the window above it.
const SLIDE: u32 = 4;
const WIDTH: u32 = 32 - SLIDE;
/// The longest slide between two stores. Stores of 32 bits at whole bytes then leave no gap.
const LONGEST_SLIDE: u32 = 25;
/// The most that a window holds at a store. It then cannot overflow before the next.
const FULLEST: u32 = (1 << 30) - 1;
/// The bytes of a rank's buffer below its lowest bit.
const BELOW: usize = 8;
/// The first [position](Sum::position). The count of the empty word has one bit.
const START: u32 = 8 * BELOW as u32 + 1 - WIDTH - 32;

pub(crate) struct DematchTable {
    records: Table,
    /// The symbols in their order. Any other has the place after the last.
    symbols: Vec<u16>,
    steps: [u32; SYMBOLS],
    /// The bounds that lead from the first and the last root to the whole rank.
    top: [[u32; 2]; 2],
}

impl DematchTable {
    pub(crate) fn new(corridor: &Corridor) -> Self {
        let count = corridor.steps.len();
        let mut steps = [0; SYMBOLS];
        for (items, &step) in steps.iter_mut().zip(corridor.steps) {
            *items = (corridor.level(step) * (count + 1)) as u32;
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
            symbols: corridor.symbols.to_vec(),
            steps,
            top: [0, corridor.roots.len() - 1].map(|root| [top[root], top[root + 1]]),
        }
    }

    /// Writes the place of each of `symbols` to the frames of `places`.
    #[inline(always)]
    fn find_places<S: Symbol>(&self, symbols: &[S], places: &mut [u8]) {
        let (size, count) = (self.records.size, self.symbols.len() as u8);
        let first = self.symbols[0];
        let is_in_order = self
            .symbols
            .windows(2)
            .all(|pair| pair[1] == pair[0].wrapping_add(1));
        for (frame, places) in symbols
            .chunks(size.symbols)
            .zip(places.chunks_mut(frame_stride(size)))
        {
            if is_in_order {
                for (place, &symbol) in places.iter_mut().zip(frame) {
                    let beyond = S::from_index(symbol.into().wrapping_sub(first).into());
                    *place = beyond.min(S::from_index(count.into())).index() as u8;
                }
                continue;
            }
            // A pass for each symbol vectorises, which a look-up does not.
            places[..frame.len()].fill(count);
            for (&wanted, less) in self.symbols.iter().zip((1..=count).rev()) {
                for (place, &symbol) in places.iter_mut().zip(frame) {
                    *place -= less * u8::from(symbol == S::from_index(wanted.into()));
                }
            }
        }
    }

    #[inline(always)]
    fn step(&self, place: u8) -> u32 {
        self.steps[usize::from(place) % SYMBOLS]
    }

    /// The path of a frame whose steps add up to `total`. If it exceeds the bound, its `places` from
    /// there on become the first, which adds nothing to a rank.
    #[inline(always)]
    fn path(&self, mut total: u32, places: &mut [u8]) -> Path {
        let index = usize::from(total == self.records.roots[1].state);
        let (root, is_within) = (
            self.records.roots[index],
            total <= self.records.roots[index].state,
        );
        for place in places[..self.records.size.symbols].iter_mut().rev() {
            if total <= root.state {
                break;
            }
            total -= self.step(std::mem::take(place));
        }
        Path {
            sheet: root.sheet,
            end: root.state - total,
            top: self.top[index],
            is_within,
        }
    }

    /// Writes the rank of one frame and says whether it is valid, unless it needs the plain mapping.
    #[inline(always)]
    fn dematch_frame(&self, places: &mut [u8], rank: &mut [u8]) -> Option<bool> {
        let path = self.path(places.iter().map(|&place| self.step(place)).sum(), places);
        let (items, mut state) = (&self.records.items[path.sheet as usize..], path.end);
        let mut sum = Sum {
            bits: 0,
            position: START,
            is_valid: true,
        };
        let mut add = |rows: &[Row], places: &[u8]| {
            let before = sum.position;
            for (row, &place) in rows.iter().zip(places).rev() {
                state += self.step(place);
                let place = state.wrapping_sub(row.first).wrapping_add(place.into());
                sum.add(*items[row.start + place.min(row.last) as usize..].first_chunk()?)?;
            }
            sum.store(rank)
                .filter(|()| sum.position - before <= LONGEST_SLIDE)
        };
        let (groups, rest) = self.records.rows.as_chunks::<GROUP>();
        add(rest, &places[GROUP * groups.len()..])?;
        for (rows, places) in groups.iter().zip(places.as_chunks::<GROUP>().0).rev() {
            add(rows, places)?;
        }
        sum.finish(path, rank)
    }
}

#[derive(Clone, Copy, Default)]
struct Path {
    sheet: u32,
    /// The state after the last symbol.
    end: u32,
    /// The bounds that follow its root.
    top: [u32; 2],
    is_within: bool,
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
        // Only a bound below the total is also the next offset.
        (slide >> SLIDE == 0 && u64::from(offset) < total).then_some(bound << SLIDE | slide)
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
    /// Whether it has kept below every bound.
    is_valid: bool,
}

impl Sum {
    /// Takes a step, if the table has it.
    #[inline(always)]
    fn add(&mut self, [offset, bound]: [u32; 2]) -> Option<()> {
        let slide = bound % (1 << SLIDE);
        self.bits = (self.bits >> slide) + (u64::from(offset >> SLIDE) << 32);
        self.position += slide;
        self.is_valid &= ((self.bits >> 32) as u32) < bound >> SLIDE;
        (bound != 0).then_some(())
    }

    /// Stores the bits, and says whether more steps may follow.
    #[inline(always)]
    fn store(&self, rank: &mut [u8]) -> Option<()> {
        let whole_bytes = self.bits >> (self.position.wrapping_neg() % 8);
        let first = (self.position as usize + 7) >> 3;
        *rank.get_mut(first..)?.first_chunk_mut()? = whole_bytes.to_le_bytes();
        (self.bits >> 32 <= FULLEST.into()).then_some(())
    }

    /// Goes from the root to the whole rank, and says whether the frame is valid.
    #[inline(always)]
    fn finish(mut self, path: Path, rank: &mut [u8]) -> Option<bool> {
        self.add(path.top)?;
        self.store(rank)?;
        Some(self.is_valid && path.is_within)
    }
}

/// The bytes from one rank to the next.
#[inline(always)]
fn rank_stride(size: FrameSize) -> usize {
    BELOW + size.bits / 8 + 16
}

#[derive(Clone)]
pub(crate) struct WindowDematcher {
    table: Arc<DematchTable>,
    backend: Backend,
    /// The ranks of a batch, each with its least significant byte first.
    ranks: Vec<u8>,
    /// Its frames, as the place of each symbol. Zeros pad them to whole tiles.
    places: Vec<u8>,
}

impl WindowDematcher {
    pub(crate) fn new(table: Arc<DematchTable>, backend: Backend) -> Self {
        Self {
            ranks: vec![0; LANES * rank_stride(table.records.size)],
            places: vec![0; LANES * frame_stride(table.records.size)],
            table,
            backend,
        }
    }

    /// Finds the ranks of `symbols`, at most [`LANES`] frames, for [`write`](Self::write), and says
    /// whether each is `valid`. It says nothing of those that need the plain mapping.
    pub(crate) fn run<S: Symbol>(&mut self, symbols: &[S], valid: &mut [Option<bool>]) {
        let (table, size) = (&*self.table, self.table.records.size);
        let (places, ranks) = (&mut self.places[..], &mut self.ranks[..]);
        dispatch!(self.backend, |_simd| table.find_places(symbols, places));
        if let Some(backend) = fitted(self.backend, valid.len()) {
            return vector::run(backend, table, places, ranks, valid);
        }
        let frames = places
            .chunks_mut(frame_stride(size))
            .zip(ranks.chunks_mut(rank_stride(size)));
        self.backend.run(
            #[inline(always)]
            || {
                for ((places, rank), valid) in frames.zip(valid) {
                    *valid = table.dematch_frame(&mut places[..size.symbols], rank);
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
