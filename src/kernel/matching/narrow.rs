//! Matching wholly in vectors, for block codes with at most 256 words that fit a byte.
//!
//! The length of a canonical codeword follows from comparisons, and its word from an addition, so
//! the parse needs no table in memory. A note is the number of a word.

use std::array::from_fn;

use crate::book::Book;
use crate::book::canonical::Level;
use crate::kernel::bits::WINDOW;
use crate::kernel::simd::{Simd, settled};

/// Enough that four of the widest vectors hide each other's latency.
pub(super) const LANES: usize = 32;

/// The words that a lane takes in a round, and the most bits in these.
pub(super) const PER_ROUND: usize = 8;
pub(super) const ROUND_BITS: usize = 2 * WINDOW;

pub(super) struct Narrow {
    shortest: u8,
    /// For each length from the shortest on, the greatest 16 bits that begin with no longer codeword.
    bounds: [[u16; 4]; 2],
    /// By length, the number of a word minus its codeword, modulo 256.
    offsets: [u8; 16],
}

/// By word, its symbols in fields of equal size, the first lowest, if they fit a byte.
pub(super) fn words(book: &Book) -> Option<[u8; 256]> {
    let block = book.block().filter(|block| [2, 4, 8].contains(block))?;
    let mut words = [0; 256];
    for (word, (_, symbols)) in book.words().iter().enumerate() {
        for (place, &symbol) in symbols.iter().enumerate() {
            (symbol >> (8 / block) == 0).then_some(())?;
            *words.get_mut(word)? |= (symbol as u8) << (place * 8 / block);
        }
    }
    Some(words)
}

impl Narrow {
    /// The book's [`words`] must fit a byte.
    pub(super) fn new(book: &Book) -> Option<Self> {
        let (levels, shortest) = (book.levels(), book.words().bits(0) as usize);
        (book.max_len() <= (shortest + 8).min(WINDOW / 4)).then_some(())?;
        let bound = |len: usize| {
            let longer = |level: &Level| (level.nodes - level.leaves) << (16 - len);
            !levels.get(len).map_or(0, longer) as u16
        };
        let offset = |len: usize| {
            let offset = |level: &Level| (level.first_word + level.nodes).wrapping_sub(1 << len);
            levels.get(len).filter(|_| len > 0).map_or(0, offset) as u8
        };
        Some(Self {
            shortest: shortest as u8,
            bounds: bytemuck::cast(from_fn::<_, 8, _>(|step| bound(shortest + step))),
            offsets: from_fn(offset),
        })
    }

    /// Runs `count` rounds in every lane, and calls `each_round` in between.
    ///
    /// # Safety
    ///
    /// From each position, `input` has [`ROUND_BITS`] for each round and 8 more bytes. `out` has
    /// room for all notes, and so have the places at multiples of `stride` after it.
    #[inline(always)]
    pub(super) unsafe fn rounds<V: Simd>(
        &self,
        simd: V,
        input: *const u8,
        positions: &mut [u64; LANES],
        (mut out, stride): (*mut u8, usize),
        count: usize,
        mut each_round: impl FnMut(),
    ) {
        const VECTORS: usize = 4;
        let bounds = self
            .bounds
            .map(|bounds| simd.splat64(bytemuck::cast(bounds)));
        let big_endian = simd.splat128(&[7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);
        let tops = simd.splat128(&[6, 7, 6, 7, 6, 7, 6, 7, 14, 15, 14, 15, 14, 15, 14, 15]);
        let rests = simd.splat128(&from_fn(|len| if len > 0 { 64 - len as u8 } else { 0 }));
        // If the compiler knew these, it would count through mask registers, which is slower.
        let ones = simd.splat64(settled(0x0001_0001_0001_0001));
        let offsets = simd.splat128(&self.offsets);
        let shortest = simd.splat64(u64::from(self.shortest) << 8);
        for _ in 0..count {
            each_round();
            for (part, positions) in positions
                .chunks_exact_mut(VECTORS * V::BYTES / 8)
                .enumerate()
            {
                let [mut places, mut windows, mut notes] = [[ones; VECTORS]; 3];
                for (vector, place) in places.iter_mut().enumerate() {
                    *place = simd.load(&positions[vector * V::BYTES / 8..]);
                }
                for _ in 0..2 {
                    for (window, &place) in windows.iter_mut().zip(&places) {
                        // SAFETY: the caller vouches for the input.
                        let bytes =
                            unsafe { simd.gather64(input, simd.right64(place, simd.splat64(3))) };
                        let bits = simd.shuffle8(bytes, big_endian);
                        *window = simd.left64(bits, simd.and(place, simd.splat64(7)));
                    }
                    for _ in 0..PER_ROUND / 2 {
                        for ((window, place), notes) in
                            windows.iter_mut().zip(&mut places).zip(&mut notes)
                        {
                            let top = simd.shuffle8(*window, tops);
                            let passed = simd.add64(
                                simd.min16(simd.excess16(top, bounds[0]), ones),
                                simd.min16(simd.excess16(top, bounds[1]), ones),
                            );
                            let len = simd.distance8(passed, shortest);
                            let codeword = simd.right64(*window, simd.shuffle8(rests, len));
                            let word = simd.add64(codeword, simd.shuffle8(offsets, len));
                            let earlier = simd.right64(*notes, simd.splat64(8));
                            *notes = simd.or(earlier, simd.left64(word, simd.splat64(56)));
                            (*window, *place) =
                                (simd.left64(*window, len), simd.add64(*place, len));
                        }
                    }
                }
                for (vector, (place, notes)) in places.into_iter().zip(notes).enumerate() {
                    simd.store(&mut positions[vector * V::BYTES / 8..], place);
                    let notes: [u64; 8] = bytemuck::cast(simd.bytes(notes));
                    for (lane, notes) in notes.iter().take(V::BYTES / 8).enumerate() {
                        let lane = (part * VECTORS + vector) * V::BYTES / 8 + lane;
                        // SAFETY: the caller vouches for the room. Loading beats extracting.
                        unsafe {
                            let notes = std::ptr::read_volatile(notes);
                            out.add(lane * stride).cast::<u64>().write_unaligned(notes);
                        }
                    }
                }
            }
            out = out.wrapping_add(PER_ROUND);
        }
    }
}

/// Fills `out` with the words of `block` symbols that `notes` hold, or number among `words`. The
/// notes are a vector at least.
#[inline(always)]
pub(super) fn expand<V: Simd>(
    simd: V,
    words: Option<&[u8; 256]>,
    block: usize,
    notes: &[u8],
    out: &mut [u8],
) {
    let last = notes.len() - V::BYTES;
    // The last vector overlaps the one before it.
    for first in (0..notes.len())
        .step_by(V::BYTES)
        .map(|first| first.min(last))
    {
        let mut bytes = simd.load(&notes[first..]);
        if let Some(words) = words {
            bytes = simd.look_up8(words, true, bytes);
        }
        let mut outs = out[first * block..].chunks_exact_mut(V::BYTES);
        let mut store = |vector| outs.next().map(|out| simd.store(out, vector));
        for half in halves(simd, bytes, 4) {
            if block == 2 {
                store(half);
                continue;
            }
            for quarter in halves(simd, half, 2) {
                if block == 4 {
                    store(quarter);
                    continue;
                }
                for eighth in halves(simd, quarter, 1) {
                    store(eighth);
                }
            }
        }
    }
}

/// Splits each byte into two, its low `bits` and the next as many.
#[inline(always)]
fn halves<V: Simd>(simd: V, bytes: V::Vector, bits: u64) -> [V::Vector; 2] {
    let mask = simd.splat64(0x0101_0101_0101_0101 * ((1 << bits) - 1));
    let (low, high) = (
        simd.and(bytes, mask),
        simd.and(simd.right64(bytes, simd.splat64(bits)), mask),
    );
    simd.zip_lanes(simd.zip_low8(low, high), simd.zip_high8(low, high))
}
