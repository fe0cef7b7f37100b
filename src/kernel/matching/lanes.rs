//! Several parses of one buffer, advanced side by side so that their loads overlap.

use std::array;
use std::cell::Cell;
use std::ptr::{copy_nonoverlapping, read_volatile, write_volatile};

use super::prefixes::{self, INDEX_BITS, INDICES, Prefix, RANKED_BITS};
use super::table::{LANE_BYTES, LENS, MOST_LANES, RECORDS, SIZES, Shape, Table, VARYING_LANES};
use crate::family::prefix::book::Book;
use crate::kernel::backend::{prefetch, settled};
use crate::kernel::bits::{self, WINDOW};
use crate::kernel::{Backend, reference};

/// One parse: it reads from bit `position` up to `end`, and writes from byte `at` up to `limit`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lane {
    pub(super) position: usize,
    pub(super) end: usize,
    pub(super) at: usize,
    pub(super) limit: usize,
}

pub(super) struct Parser<'a> {
    pub(super) table: &'a Table,
    pub(super) book: &'a Book,
    /// The bits, and at least 8 bytes after them.
    pub(super) bytes: &'a [u8],
    pub(super) backend: Backend,
    /// The next part of the caller's buffer to fetch, so that copying to it need not wait.
    pub(super) next: Cell<*const u8>,
}

impl Parser<'_> {
    /// The word at bit `position` and the length of its codeword, if that ends by `end`.
    #[inline]
    pub(super) fn word(&self, position: usize, end: usize) -> Option<(usize, usize)> {
        let window = bits::peek(self.bytes, position);
        let prefix = self.table.prefixes[prefixes::index(window)];
        if prefix.len == 0 {
            let word = reference::read_word(self.book, self.bytes, position..end)?;
            return Some((word, self.book.words().bits(word) as usize));
        }
        let len = prefix.len as usize;
        (position + len <= end).then(|| (prefix.word(window), len))
    }

    /// Advances a lane by one word of any size, unless that would cross one of its bounds.
    #[inline]
    pub(super) fn step(&self, lane: &mut Lane, out: &mut [u8]) -> bool {
        let fits = |&(word, _): &(usize, usize)| lane.at + self.size(word) <= lane.limit;
        let Some((word, len)) = self.word(lane.position, lane.end).filter(fits) else {
            return false;
        };
        lane.at += self.table.write(self.book, word, &mut out[lane.at..]);
        lane.position += len;
        true
    }

    #[inline]
    pub(super) fn size(&self, word: usize) -> usize {
        self.book.words().symbols(word).len() * self.table.symbol_bytes
    }

    /// Advances one lane, or all that the table has, until one of them is near a bound.
    pub(super) fn race(&self, lanes: &mut [Lane], out: &mut [u8]) {
        const VARYING: usize = VARYING_LANES;
        match (self.table.shape, self.table.width) {
            (Shape::Block, 4) => self.race_by::<Indexed<4, true>, MOST_LANES>(lanes, out),
            (Shape::Block, 8) => self.race_by::<Indexed<8, true>, MOST_LANES>(lanes, out),
            (Shape::Block, 16) => self.race_by::<Indexed<16, true>, MOST_LANES>(lanes, out),
            (Shape::Block, _) => self.race_by::<Indexed<32, true>, MOST_LANES>(lanes, out),
            (Shape::Run, 8) => self.race_by::<Indexed<8, false>, VARYING>(lanes, out),
            (Shape::Run, 16) => self.race_by::<Indexed<16, false>, VARYING>(lanes, out),
            (Shape::Run, 32) => self.race_by::<Indexed<32, false>, VARYING>(lanes, out),
            (Shape::Run, _) => self.race_by::<Indexed<64, false>, VARYING>(lanes, out),
            (Shape::Ranked, 8) => self.race_by::<Ranked<8>, VARYING>(lanes, out),
            (Shape::Ranked, 16) => self.race_by::<Ranked<16>, VARYING>(lanes, out),
            (Shape::Ranked, 32) => self.race_by::<Ranked<32>, VARYING>(lanes, out),
            (Shape::Ranked, _) => self.race_by::<Ranked<64>, VARYING>(lanes, out),
        }
    }

    fn race_by<'a, L: LookUp<'a>, const N: usize>(&'a self, lanes: &mut [Lane], out: &mut [u8]) {
        match lanes.first_chunk_mut::<N>() {
            Some(all) => self.race_these::<L, N>(all, out),
            None => self.race_these::<L, 1>(array::from_mut(&mut lanes[0]), out),
        }
    }

    fn race_these<'a, L: LookUp<'a>, const N: usize>(
        &'a self,
        lanes: &mut [Lane; N],
        out: &mut [u8],
    ) {
        let look_up = L::new(self.table);
        for (number, lane) in lanes.iter().enumerate() {
            assert!(lane.position <= lane.end && lane.end / 8 + 8 <= self.bytes.len());
            assert!(lane.at <= lane.limit && lane.limit <= out.len());
            assert!(!L::IN_STEP || lane.at == lanes[0].at + number * LANE_BYTES);
        }
        loop {
            let safe = |lane: &Lane| {
                let by_input = (lane.end - lane.position) / (L::PER_ROUND * L::MOST_BITS);
                by_input.min((lane.limit - lane.at) / (L::PER_ROUND * L::WIDTH))
            };
            let Some(count @ 1..) = lanes.iter().map(safe).min() else {
                return;
            };
            let stalled = self.backend.run(
                #[inline(always)]
                // SAFETY: the bounds of the lanes are checked above, and `count` keeps within them.
                || unsafe { rounds(look_up, self, lanes, out, count) },
            );
            if stalled.is_some_and(|lane| !self.step(&mut lanes[lane], out)) {
                return;
            }
        }
    }
}

/// Runs `count` rounds of look-ups in every lane, or fewer if a lane stalls; then it says which.
///
/// # Safety
///
/// Each lane has the most bits and bytes that `count` rounds take, with 8 more bytes to read.
/// Lanes that write in step are `LANE_BYTES` apart.
#[inline(always)]
unsafe fn rounds<'a, L: LookUp<'a>, const N: usize>(
    look_up: L,
    parser: &Parser,
    lanes: &mut [Lane; N],
    out: &mut [u8],
    count: usize,
) -> Option<usize> {
    const { assert!(L::PER_ROUND * L::MOST_BITS <= WINDOW) };
    let (input, output) = (parser.bytes.as_ptr(), out.as_mut_ptr());
    // A window ends in a marker bit, whose place tells how far it has moved since its load.
    let mut windows: [u64; N] = array::from_fn(|lane| 1 << (lanes[lane].position % 8));
    let mut sources: [_; N] = array::from_fn(|lane| input.wrapping_add(lanes[lane].position / 8));
    let mut targets: [_; N] = array::from_fn(|lane| output.wrapping_add(lanes[lane].at));
    let target = |targets: &[*mut u8; N], lane: usize| match L::IN_STEP {
        true => targets[0].wrapping_add(lane * LANE_BYTES),
        false => targets[lane],
    };
    let mut stalled = None;
    let (mut next, stride) = (
        parser.next.get(),
        N * L::PER_ROUND * parser.table.mean_size / 16,
    );
    'rounds: for _ in 0..count {
        for line in 0..N * L::PER_ROUND * L::WIDTH / 64 {
            prefetch(next.wrapping_add(64 * line));
        }
        next = next.wrapping_add(stride);
        for (window, source) in windows.iter_mut().zip(&mut sources) {
            let moved = window.trailing_zeros() as usize;
            // SAFETY: the lane has not passed its end, after which there are 8 bytes. Volatile
            // access keeps the sources in memory, and the registers for the windows.
            let loaded = unsafe {
                let address = read_volatile(source).add(moved / 8);
                write_volatile(source, address);
                settled(u64::from_be(address.cast::<u64>().read_unaligned()))
            };
            *window = settled((loaded | 1) << (moved % 8));
        }
        for step in 0..L::PER_ROUND {
            for lane in 0..N {
                // SAFETY: the lane has room for a record at each step.
                let (len, size) = unsafe { look_up.apply(windows[lane], target(&targets, lane)) };
                windows[lane] = settled(windows[lane] << len);
                if !L::IN_STEP {
                    targets[lane] = targets[lane].wrapping_add(size);
                    // A stall lasts, so it is enough to look once a round.
                    if step + 1 == L::PER_ROUND && len == 0 {
                        stalled = Some(lane);
                        break 'rounds;
                    }
                } else if lane == N - 1 {
                    targets[0] = targets[0].wrapping_add(size);
                }
            }
        }
    }
    parser.next.set(next);
    for (number, lane) in lanes.iter_mut().enumerate() {
        let moved = windows[number].trailing_zeros() as usize;
        lane.position = 8 * (sources[number].addr() - input.addr()) + moved;
        lane.at = target(&targets, number).addr() - output.addr();
    }
    stalled
}

/// A view of a [`Table`] of one shape and width.
trait LookUp<'a>: Copy {
    const WIDTH: usize;
    const MOST_BITS: usize;
    const PER_ROUND: usize = WINDOW / Self::MOST_BITS;
    /// Whether every look-up yields the same number of bytes.
    const IN_STEP: bool = false;

    fn new(table: &'a Table) -> Self;

    /// Stores the record for `window`, and returns its bits and its bytes in use.
    ///
    /// # Safety
    ///
    /// `out` has room for `WIDTH` bytes.
    unsafe fn apply(self, window: u64, out: *mut u8) -> (u32, usize);
}

#[derive(Clone, Copy)]
struct Indexed<'a, const WIDTH: usize, const IN_STEP: bool> {
    storage: &'a [u8],
    shift: usize,
    first_size: usize,
}

impl<'a, const WIDTH: usize, const IN_STEP: bool> LookUp<'a> for Indexed<'a, WIDTH, IN_STEP> {
    const WIDTH: usize = WIDTH;
    const MOST_BITS: usize = INDEX_BITS;
    const IN_STEP: bool = IN_STEP;

    fn new(table: &'a Table) -> Self {
        let storage = table.storage();
        assert!((1..=INDEX_BITS).contains(&table.index_bits) && table.width == WIDTH);
        assert!(storage.len() >= RECORDS + (WIDTH << table.index_bits));
        Self {
            storage,
            shift: 64 - table.index_bits,
            first_size: storage[SIZES].into(),
        }
    }

    #[inline(always)]
    unsafe fn apply(self, window: u64, out: *mut u8) -> (u32, usize) {
        let (index, storage) = ((window >> self.shift) as usize, self.storage.as_ptr());
        // SAFETY: `new` checked that there is an entry for every index. The caller has room.
        unsafe {
            let len = *storage.add(LENS + index);
            let size = if IN_STEP {
                self.first_size
            } else {
                (*storage.add(SIZES + index)).into()
            };
            copy_nonoverlapping(storage.add(RECORDS + index * WIDTH), out, WIDTH);
            (len.into(), size)
        }
    }
}

#[derive(Clone, Copy)]
struct Ranked<'a, const WIDTH: usize> {
    prefixes: &'a [Prefix; INDICES],
    records: &'a [u8],
    sizes: &'a [u8],
}

impl<'a, const WIDTH: usize> LookUp<'a> for Ranked<'a, WIDTH> {
    const WIDTH: usize = WIDTH;
    const MOST_BITS: usize = RANKED_BITS;

    fn new(table: &'a Table) -> Self {
        let (records, sizes) = (table.storage(), &table.sizes[..]);
        assert!(table.shape == Shape::Ranked && table.width == WIDTH);
        assert!(records.len() >= sizes.len() * WIDTH);
        Self {
            prefixes: &table.prefixes,
            records,
            sizes,
        }
    }

    #[inline(always)]
    unsafe fn apply(self, window: u64, out: *mut u8) -> (u32, usize) {
        let prefix = self.prefixes[prefixes::index(window)];
        let word = prefix.word(window);
        debug_assert!(word < self.sizes.len());
        // SAFETY: in a ranked table, a prefix leads only to words that have a record, or else to
        // the empty record. The caller has room.
        unsafe {
            copy_nonoverlapping(self.records.as_ptr().add(word * WIDTH), out, WIDTH);
            (prefix.len, (*self.sizes.get_unchecked(word)).into())
        }
    }
}
