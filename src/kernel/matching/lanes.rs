//! Several parses of one buffer, advanced side by side so that their loads overlap.

use std::array;
use std::ptr::{copy_nonoverlapping, read_volatile, write_volatile};

use super::entry::Entry;
use super::narrow;
use super::prefixes::{self, INDEX_BITS, INDICES};
use super::table::{Shape, Table, WIDEST_NOTE};
use crate::kernel::simd::{dispatch, prefetch, settled};
use crate::kernel::{Backend, bits, reference};

/// As many as have a register each.
pub(super) const LANES: usize = 8;

/// The bytes of notes that all lanes have room for. The odd part spreads them over the sets of the
/// cache.
pub(super) const NOTES: usize = 128 * 1024 + 7 * 512;

/// One parse: it reads from bit `position`, and writes notes from byte `at` up to `limit`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lane {
    pub(super) position: usize,
    pub(super) at: usize,
    pub(super) limit: usize,
}

pub(super) struct Parser<'a> {
    pub(super) table: &'a Table,
    /// The bits up to `end`, and at least 8 bytes after them.
    pub(super) bytes: &'a [u8],
    pub(super) end: usize,
    pub(super) notes: &'a mut [u8],
    pub(super) backend: Backend,
    pub(super) ahead: Ahead,
    /// The look-ups in a round of lanes that are not narrow.
    pub(super) per_round: usize,
}

/// The caller's next input, and the place for the symbols of this parse. The parse leaves the
/// memory idle, so it fetches both.
#[derive(Clone, Copy)]
pub(super) struct Ahead {
    pub(super) input: *const u8,
    pub(super) output: *const u8,
}

impl Ahead {
    /// How many cache lines of each to fetch for so many look-ups.
    fn lines(table: &Table, look_ups: usize) -> [usize; 2] {
        let bytes = [table.mean_len / 8.0, table.mean_size];
        bytes.map(|bytes| (bytes * look_ups as f64 / 64.0 + 0.5) as usize)
    }

    #[inline(always)]
    fn fetch(&mut self, lines: [usize; 2]) {
        for (next, lines) in [&mut self.input, &mut self.output].into_iter().zip(lines) {
            // SAFETY: it is a reference. Volatile access leaves the registers to the windows.
            let mut address = unsafe { read_volatile(next) };
            for _ in 0..lines {
                prefetch(address);
                address = address.wrapping_add(settled(64) as usize);
            }
            // SAFETY: as above.
            unsafe { write_volatile(next, address) };
        }
    }
}

impl Parser<'_> {
    /// Advances a lane by one word of any size, unless that would cross one of its bounds.
    pub(super) fn word(&mut self, lane: &mut Lane) -> bool {
        self.word_at(lane.position)
            .is_some_and(|word| self.note(lane, Entry::escape(word), self.table.len(word)))
    }

    /// Advances a lane by `count` notes, or says that it met one of its bounds.
    pub(super) fn steps(&mut self, lane: &mut Lane, count: usize) -> bool {
        (0..count).all(|_| {
            let entry = self.table.entry(bits::peek(self.bytes, lane.position));
            !entry.stalls() && self.note(lane, entry, entry.len()) || self.word(lane)
        })
    }

    /// The bits for which a lane wrote a note when it stood here.
    #[inline]
    pub(super) fn noted(&self, lane: &Lane) -> usize {
        let entry = match self.table.shape {
            _ if self.table.narrow.is_some() => return self.table.len(self.notes[lane.at].into()),
            Shape::Block => self.table.entry(bits::peek(self.bytes, lane.position)),
            _ => bytemuck::pod_read_unaligned(&self.notes[lane.at..][..size_of::<Entry>()]),
        };
        match entry.stalls() || entry.is_escape() {
            true => self
                .word_at(lane.position)
                .map_or(1, |word| self.table.len(word)),
            false => entry.len(),
        }
    }

    fn word_at(&self, position: usize) -> Option<usize> {
        let word = self.table.word(bits::peek(self.bytes, position));
        word.or_else(|| reference::read_word(&self.table.book, self.bytes, position..self.end))
    }

    #[inline]
    fn note(&mut self, lane: &mut Lane, entry: Entry, len: usize) -> bool {
        let (table, room) = (self.table, &mut self.notes[lane.at..lane.limit]);
        if room.len() < WIDEST_NOTE || lane.position + len > self.end {
            return false;
        }
        if table.shape != Shape::Block {
            room[..size_of::<Entry>()].copy_from_slice(bytemuck::bytes_of(&entry));
        } else if entry.is_escape() {
            table.note(entry.content(), room);
        } else {
            let index = prefixes::index(bits::peek(self.bytes, lane.position));
            let record = &table.records()[INDICES + index * table.width..];
            room[..WIDEST_NOTE].copy_from_slice(&record[..WIDEST_NOTE]);
        }
        (lane.at, lane.position) = (lane.at + table.note_size, lane.position + len);
        true
    }

    /// Advances lanes, which share the notes equally, until one is near its limit or bit `goal`.
    pub(super) fn race<const N: usize>(&mut self, lanes: &mut [Lane; N], goal: usize) {
        let (table, stride) = (self.table, NOTES / N);
        assert!(goal <= self.end && self.end / 8 + 8 <= self.bytes.len() && self.per_round >= 2);
        assert!((0..N).all(|lane| lanes[lane].limit == lanes[0].limit + lane * stride));
        assert!(lanes[N - 1].limit <= self.notes.len());
        // The stalls beyond one in two rounds.
        let mut excess = 0;
        // A lane that meets a bound while it makes up for a stall falls out of step.
        while (0..N).all(|lane| lanes[lane].at == lanes[0].at + lane * stride) {
            let (steps, round_bits) = match N {
                narrow::LANES => (narrow::PER_ROUND, narrow::ROUND_BITS),
                _ => (self.per_round, 64),
            };
            let round_size = steps * table.note_size;
            let mut positions = lanes.map(|lane| lane.position);
            let furthest = positions.into_iter().fold(0, usize::max);
            let room = (lanes[0].limit - lanes[0].at).saturating_sub(WIDEST_NOTE) / round_size;
            let count @ 1.. = room.min(goal.saturating_sub(furthest) / round_bits) else {
                return;
            };
            let rounds = match (table.shape, table.width) {
                _ if N == narrow::LANES => narrow_rounds::<N>,
                (Shape::Block, 1) => rounds::<N, 1, false>,
                (Shape::Block, 4) => rounds::<N, 4, false>,
                (Shape::Block, 8) => rounds::<N, 8, false>,
                (Shape::Block, _) => rounds::<N, WIDEST_NOTE, false>,
                (Shape::Run | Shape::Packed, _) => rounds::<N, 0, false>,
                (Shape::Ranked, _) => rounds::<N, 0, true>,
            };
            // SAFETY: the bounds of the lanes are checked above, and `count` keeps within them.
            let (done, stalled) = unsafe { rounds(self, &mut positions, lanes[0].at, count) };
            let mut is_stuck = false;
            for (number, lane) in lanes.iter_mut().enumerate() {
                (lane.position, lane.at) = (positions[number], lane.at + done);
                if stalled >> number & 1 == 1 {
                    lane.at -= round_size;
                    is_stuck |= !self.steps(lane, steps);
                }
            }
            // On data that is far from uniform, the usual rounds may overrun every window.
            excess = (excess + stalled.count_ones() as usize).saturating_sub(done / round_size / 2);
            if excess > LANES {
                self.per_round = self.per_round.min(bits::WINDOW / INDEX_BITS);
            }
            if is_stuck {
                return;
            }
        }
    }
}

/// Runs `count` rounds of look-ups in every lane, or stops after a round in which some lanes
/// stall. These keep their positions from before it. Returns the bytes that each lane wrote, and a
/// bit for each lane that stalled.
///
/// A window ends in a marker bit, whose place tells how far it has moved since its load. If a round
/// takes more bits than the window has, or a look-up stalls, the marker is lost.
///
/// # Safety
///
/// From each position, the input has 64 bits for each round. From `start` there is room for all
/// notes, in each lane's share. `BLOCK` is the width of a table of blocks, or else 0.
unsafe fn rounds<const N: usize, const BLOCK: usize, const RANKED: bool>(
    parser: &mut Parser,
    positions: &mut [usize; N],
    start: usize,
    count: usize,
) -> (usize, u32) {
    let (table, input, ahead) = (parser.table, parser.bytes.as_ptr(), &mut parser.ahead);
    let (entries, records) = (table.entries.as_ptr(), table.records().as_ptr());
    let size = table.note_size;
    let (round_size, lines) = (
        parser.per_round * size,
        Ahead::lines(table, N * parser.per_round),
    );
    let out = parser.notes[start..].as_mut_ptr();
    parser.backend.run(
        #[inline(always)]
        move || {
            // A count in a register lets one instruction shift and copy.
            let shift = settled(64 - INDEX_BITS as u64);
            let (mut at, mut last) = (out, out.wrapping_add(round_size * count));
            let (mut next, mut stalled) = (*positions, 0);
            while at < last {
                let mut windows: [u64; N] = array::from_fn(|lane| {
                    // SAFETY: the caller vouches for the input. Volatile access keeps the positions
                    // in memory, and the registers for the windows.
                    let loaded = unsafe {
                        write_volatile(&mut positions[lane], next[lane]);
                        input.add(next[lane] / 8).cast::<u64>().read_unaligned()
                    };
                    settled((settled(u64::from_be(loaded)) | 1) << (next[lane] % 8))
                });
                if N > 1 {
                    ahead.fetch(lines);
                }
                let round_end = at.wrapping_add(round_size);
                loop {
                    for (lane, window) in windows.iter_mut().enumerate() {
                        let (index, to) = (
                            (*window >> shift) as usize,
                            at.wrapping_add(lane * (NOTES / N)),
                        );
                        // SAFETY: the shift leaves an index, and the caller vouches for the room.
                        let len = unsafe {
                            if BLOCK > 0 {
                                let len = *records.add(index);
                                copy_nonoverlapping(
                                    records.add(INDICES + index * BLOCK),
                                    to,
                                    BLOCK,
                                );
                                len.into()
                            } else {
                                let mut entry = *entries.add(index);
                                if RANKED {
                                    entry = prefixes::ranked(entry, *window);
                                }
                                to.cast::<Entry>().write_unaligned(entry);
                                entry.0
                            }
                        };
                        *window = settled(window.wrapping_shl(len));
                    }
                    at = at.wrapping_add(match BLOCK {
                        0 => size_of::<Entry>(),
                        1 => 1,
                        _ => size,
                    });
                    if at == round_end {
                        break;
                    }
                }
                for (lane, window) in windows.into_iter().enumerate() {
                    // SAFETY: it is a reference.
                    let start = unsafe { read_volatile(&positions[lane]) };
                    next[lane] = if window == 0 {
                        rarely();
                        (stalled, last) = (stalled | 1 << lane, at);
                        start
                    } else {
                        start / 8 * 8 + window.trailing_zeros() as usize
                    };
                }
            }
            *positions = next;
            (at.addr() - out.addr(), stalled)
        },
    )
}

/// As [`rounds`], for a narrow code. No lane stalls.
///
/// # Safety
///
/// As for [`rounds`], with the size of a round and the distance of the lanes that go with this.
unsafe fn narrow_rounds<const N: usize>(
    parser: &mut Parser,
    positions: &mut [usize; N],
    start: usize,
    count: usize,
) -> (usize, u32) {
    let code = parser
        .table
        .narrow
        .as_ref()
        .expect("only a narrow code has so many lanes");
    let (input, ahead) = (parser.bytes.as_ptr(), &mut parser.ahead);
    let lines = Ahead::lines(parser.table, N * narrow::PER_ROUND);
    let out = parser.notes[start..].as_mut_ptr();
    let mut places: [u64; narrow::LANES] = array::from_fn(|lane| positions[lane] as u64);
    let notes = (out, NOTES / N);
    dispatch!(
        parser.backend,
        // SAFETY: the caller vouches for the input and the room.
        |simd| unsafe { code.rounds(simd, input, &mut places, notes, count, || ahead.fetch(lines)) },
        else unreachable!("a narrow code needs vectors")
    );
    *positions = array::from_fn(|lane| places[lane] as usize);
    (count * narrow::PER_ROUND, 0)
}

#[cold]
fn rarely() {}
