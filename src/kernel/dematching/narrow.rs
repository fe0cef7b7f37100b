//! Dematching wholly in vectors, for block codes with at most 256 groups of at most 12 bits.
//!
//! Such a table fits the registers. A chunk is cut into *strands*, one for every 64 bits of a
//! vector, each of which gathers its own bits; at the end they are joined. The stages are separate
//! loops, because one long loop is slower: it fills the CPU's schedulers.

#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]

use super::pack::{Grouping, OVERREAD, Packer};
use crate::kernel::backend::{prefetch, with_simd};
use crate::kernel::simd::{ByteTable, Simd, WIDEST};
use crate::kernel::{Backend, BitQueue};

pub(super) const MOST_BITS: usize = 12;

/// The most groups in a chunk, and the least that are worth one.
const CHUNK: usize = 3072;
const LEAST: usize = 256;

/// Before a strand's bytes there is one to shift bits in from, and after them room to overshoot.
const STRAND_MARGIN: usize = 2 * WIDEST;

pub(super) struct NarrowTable {
    pub(super) grouping: Grouping,
    /// The low and high bytes of 16-bit entries: bits at the top, their number in the lowest four.
    /// A group that is not valid has 0.
    planes: [ByteTable; 2],
}

#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Scratch {
    indices: [u8; CHUNK],
    entries: [u8; 2 * CHUNK],
    strands: [u8; CHUNK * MOST_BITS / 8 + 8 * STRAND_MARGIN],
}

impl Scratch {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self {
            indices: [0; _],
            entries: [0; _],
            strands: [0; _],
        })
    }
}

impl NarrowTable {
    /// `entries` has the bits of each group at the top and their number in the lowest byte, or
    /// `None` for a group that is not valid.
    pub(super) fn new(grouping: Grouping, entries: &[Option<u64>]) -> Option<Self> {
        let mut narrow = [0u16; 256];
        for (narrow, entry) in narrow.get_mut(..entries.len())?.iter_mut().zip(entries) {
            let entry = entry.unwrap_or(0);
            (entry & 0xff <= MOST_BITS as u64).then_some(())?;
            *narrow = (entry >> 48 | entry & 0xf) as u16;
        }
        let planes = [0, 1].map(|byte| ByteTable::new(narrow.map(|e| e.to_le_bytes()[byte])));
        matches!(grouping.slot(), Some(4 | 8)).then_some(Self { grouping, planes })
    }

    /// Dematches a chunk from the start of `symbols`, and says how many symbols it took. It takes
    /// none if they are too few, if any is not valid, or if the back end has no vectors.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(super) fn run(
        &self,
        symbols: &[u8],
        scratch: &mut Scratch,
        out: &mut BitQueue,
        backend: Backend,
    ) -> usize {
        let groups = symbols.len().saturating_sub(OVERREAD) / self.grouping.symbols;
        let groups = groups.min(out.room() / MOST_BITS).min(CHUNK) / WIDEST * WIDEST;
        let done = groups >= LEAST
            && with_simd!(
                backend,
                |simd| self.chunk(simd, symbols, groups, scratch, out),
                false
            );
        if done {
            groups * self.grouping.symbols
        } else {
            0
        }
    }

    fn chunk<V: Simd>(
        &self,
        simd: V,
        symbols: &[u8],
        groups: usize,
        scratch: &mut Scratch,
        out: &mut BitQueue,
    ) -> bool {
        let (indices, entries) = (
            &mut scratch.indices[..groups],
            &mut scratch.entries[..2 * groups],
        );
        let valid = match self.grouping.slot() {
            Some(4) => self.pack::<V, 4>(simd, symbols, indices),
            _ => self.pack::<V, 8>(simd, symbols, indices),
        };
        if !valid {
            return false;
        }
        let next = &symbols[groups * self.grouping.symbols..];
        self.look_up(simd, indices, entries, next.as_ptr());
        let Some(ends) = gather(simd, entries, &mut scratch.strands) else {
            return false;
        };
        simd.run(
            #[inline(always)]
            || {
                for (strand, &end) in ends[..2 * V::LANES].iter().enumerate() {
                    let start = strand_start::<V>(strand);
                    append(
                        simd,
                        &mut scratch.strands[start - 1..],
                        end as usize - 8 * start,
                        out,
                    );
                }
            },
        );
        true
    }

    /// Fills `indices` so that in each vector, lane i holds four groups of strand 2i, four of
    /// strand 2i + 1, and the next four of each. Returns whether all symbols are in the alphabet.
    fn pack<V: Simd, const SLOT: usize>(
        &self,
        simd: V,
        symbols: &[u8],
        indices: &mut [u8],
    ) -> bool {
        let quad = 4 * self.grouping.symbols;
        let strand = indices.len() / V::BYTES * 2 * quad;
        assert!(symbols.len() >= 2 * V::LANES * strand + OVERREAD);
        simd.run(
            #[inline(always)]
            || {
                let mut packer = Packer::<V, SLOT>::new(simd, &self.grouping);
                for (round, vector) in indices.chunks_exact_mut(V::BYTES).enumerate() {
                    let mut halves = [simd.splat64(0); 2];
                    for (half, packed) in halves.iter_mut().enumerate() {
                        let even = symbols.as_ptr().wrapping_add((2 * round + half) * quad);
                        // SAFETY: the groups are within their strands, which `symbols` holds.
                        *packed = unsafe {
                            simd.pack32(
                                packer.pack(even, 2 * strand),
                                packer.pack(even.add(strand), 2 * strand),
                            )
                        };
                    }
                    simd.store(vector, simd.pack16(halves[0], halves[1]));
                }
                packer.all_valid()
            },
        )
    }

    /// Fills `entries` so that every 64 bits hold four of one strand. The `next` chunk is fetched
    /// meanwhile, as this stage leaves the memory idle.
    fn look_up<V: Simd>(&self, simd: V, indices: &[u8], entries: &mut [u8], mut next: *const u8) {
        simd.run(
            #[inline(always)]
            || {
                let pairs = indices
                    .chunks_exact(V::BYTES)
                    .zip(entries.chunks_exact_mut(2 * V::BYTES));
                for (indices, entries) in pairs {
                    for line in 0..V::LANES {
                        prefetch(next.wrapping_add(64 * line));
                    }
                    next = next.wrapping_add(V::BYTES * self.grouping.symbols);
                    let low = simd.look_up(&self.planes[0], simd.load(indices));
                    let high = simd.look_up(&self.planes[1], simd.load(indices));
                    simd.store(entries, simd.zip_low8(low, high));
                    simd.store(&mut entries[V::BYTES..], simd.zip_high8(low, high));
                }
            },
        );
    }
}

fn strand_start<V: Simd>(strand: usize) -> usize {
    WIDEST + strand * (CHUNK * MOST_BITS / 8 / (2 * V::LANES) + STRAND_MARGIN)
}

/// Writes the bits of each strand's entries to its place in `strands`, and returns the bit at which
/// each ends; or `None` if an entry is not valid.
fn gather<V: Simd>(simd: V, entries: &[u8], strands: &mut [u8]) -> Option<[u64; 8]> {
    assert!(
        entries.len() <= 2 * CHUNK && strands.len() + WIDEST >= strand_start::<V>(2 * V::LANES)
    );
    simd.run(
        #[inline(always)]
        || {
            let starts: [u64; 8] =
                std::array::from_fn(|strand| 8 * strand_start::<V>(strand) as u64);
            let mut ends = simd.load(bytemuck::bytes_of(&starts));
            let (zero, mut least) = (simd.splat64(0), simd.splat64(u64::MAX));
            let big_endian = simd.splat128(&[7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);
            let mut carry = zero;
            for entries in entries.chunks_exact(V::BYTES) {
                let entries = simd.load(entries);
                least = simd.min16(least, entries);
                let (bits, len) = join_fours(simd, entries);
                let used = simd.and(ends, simd.splat64(7));
                let joined = simd.or(carry, simd.right64(bits, used));
                carry = simd.left64(joined, simd.and(simd.add64(used, len), simd.splat64(!7)));
                let places: [u64; 8] =
                    bytemuck::cast(simd.bytes(simd.right64(ends, simd.splat64(3))));
                let words: [u64; 8] = bytemuck::cast(simd.bytes(simd.shuffle8(joined, big_endian)));
                for (place, word) in places.iter().zip(words).take(2 * V::LANES) {
                    // SAFETY: no entry has more than `MOST_BITS`, for which a strand has room, and
                    // its margin takes the overshoot. Loading the place beats extracting it.
                    unsafe {
                        let place = std::ptr::read_volatile(place) as usize;
                        strands
                            .as_mut_ptr()
                            .add(place)
                            .cast::<u64>()
                            .write_unaligned(word);
                    }
                }
                ends = simd.add64(ends, len);
            }
            let least: [u16; WIDEST / 2] = bytemuck::cast(simd.bytes(least));
            (!least[..V::BYTES / 2].contains(&0)).then(|| bytemuck::cast(simd.bytes(ends)))
        },
    )
}

/// For every four entries, their bits at the top of 64, and the number of these.
#[inline(always)]
fn join_fours<V: Simd>(simd: V, entries: V::Vector) -> (V::Vector, V::Vector) {
    let (low_half, zero) = (simd.splat64(0xffff_ffff), simd.splat64(0));
    let lens = simd.and(entries, simd.splat32(0x000f_000f));
    let bits = simd.xor(entries, lens);
    let second = simd.and(bits, simd.splat32(0xffff_0000));
    let second = simd.right32(second, simd.and(lens, simd.splat32(0xffff)));
    let pairs = simd.or(simd.left32(bits, simd.splat32(16)), second);
    let second = simd.and(pairs, simd.splat64(!0xffff_ffff));
    let second = simd.right64(second, simd.distance8(simd.and(lens, low_half), zero));
    (
        simd.or(simd.left64(pairs, simd.splat64(32)), second),
        simd.distance8(lens, zero),
    )
}

/// Appends `count` bits that start at the second of `bytes`, whose first is scratch.
#[inline(always)]
fn append<V: Simd>(simd: V, bytes: &mut [u8], count: usize, out: &mut BitQueue) {
    let (first, used) = (out.tail / 8, out.tail as u64 % 8);
    bytes[0] = (u16::from(out.bytes[first]) >> (8 - used)) as u8;
    let size = (used as usize + count)
        .div_ceil(8)
        .next_multiple_of(V::BYTES);
    let mask = 0x0101_0101_0101_0101 * (0xff >> used);
    let sources = bytes[..size]
        .chunks_exact(V::BYTES)
        .zip(bytes[1..=size].chunks_exact(V::BYTES));
    for (target, (before, bytes)) in out.bytes[first..first + size]
        .chunks_exact_mut(V::BYTES)
        .zip(sources)
    {
        let high = simd.left64(simd.load(before), simd.splat64(8 - used));
        let low = simd.right64(simd.load(bytes), simd.splat64(used));
        simd.store(
            target,
            simd.or(
                simd.and(high, simd.splat64(!mask)),
                simd.and(low, simd.splat64(mask)),
            ),
        );
    }
    out.tail += count;
}
