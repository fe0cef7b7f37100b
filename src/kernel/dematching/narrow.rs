//! Dematching wholly in vectors, for block codes with at most 256 groups of at most 12 bits.
//!
//! Such a table fits the registers. The stages are separate loops, because one long loop is slower:
//! it fills the CPU's schedulers.

use super::pack::{Grouping, OVERREAD, Packer};
use super::strands::Strands;
use crate::kernel::simd::{Simd, WIDEST, dispatch, prefetch};
use crate::kernel::{Backend, BitQueue};

pub(super) const MOST_BITS: usize = 12;

/// The most groups in a chunk, and the least that are worth one.
const CHUNK: usize = 3072;
const LEAST: usize = 256;

pub(super) struct NarrowTable {
    pub(super) grouping: Grouping,
    /// The low and high bytes of 16-bit entries: bits at the top, their number in the lowest four.
    /// A group that is not valid has 0.
    planes: [[u8; 256]; 2],
}

#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Scratch {
    indices: [u8; CHUNK],
    entries: [u8; 2 * CHUNK],
}

impl Scratch {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self {
            indices: [0; _],
            entries: [0; _],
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
        let planes = [0, 1].map(|byte| narrow.map(|entry| entry.to_le_bytes()[byte]));
        matches!(grouping.slot, Some(4 | 8)).then_some(Self { grouping, planes })
    }

    /// Dematches a chunk from the start of `symbols`, and says how many symbols it took. It takes
    /// none if they are too few, if any is not valid, or if the back end has no vectors.
    pub(super) fn run(
        &self,
        symbols: &[u8],
        scratch: &mut Scratch,
        strands: &mut Strands,
        out: &mut BitQueue,
        backend: Backend,
    ) -> usize {
        let groups = symbols.len().saturating_sub(OVERREAD) / self.grouping.symbols;
        let groups = groups.min(out.room() / MOST_BITS).min(CHUNK) / WIDEST * WIDEST;
        let done = groups >= LEAST
            && dispatch!(backend, |simd| self.chunk(simd, symbols, groups, scratch, strands, out), else false);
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
        strands: &mut Strands,
        out: &mut BitQueue,
    ) -> bool {
        let (indices, entries) = (
            &mut scratch.indices[..groups],
            &mut scratch.entries[..2 * groups],
        );
        let valid = match self.grouping.slot {
            Some(4) => self.pack::<V, 4>(simd, symbols, indices),
            _ => self.pack::<V, 8>(simd, symbols, indices),
        };
        if !valid {
            return false;
        }
        let next = &symbols[groups * self.grouping.symbols..];
        self.look_up(simd, indices, entries, next.as_ptr());
        simd.run(
            #[inline(always)]
            || {
                let valid = gather(simd, entries, strands);
                for strand in (0..2 * V::LANES).filter(|_| valid) {
                    strands.append(simd, strand, out);
                }
                valid
            },
        )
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
                    let low = simd.look_up8(&self.planes[0], true, simd.load(indices));
                    let high = simd.look_up8(&self.planes[1], true, simd.load(indices));
                    simd.store(entries, simd.zip_low8(low, high));
                    simd.store(&mut entries[V::BYTES..], simd.zip_high8(low, high));
                }
            },
        );
    }
}

/// Fills `strands` with the bits of `entries`, and says whether all of these are valid.
#[inline(always)]
fn gather<V: Simd>(simd: V, entries: &[u8], strands: &mut Strands) -> bool {
    let mut least = simd.splat64(u64::MAX);
    strands.gather(
        simd,
        entries.len() / V::BYTES,
        #[inline(always)]
        |piece| {
            let entries = simd.load(&entries[piece * V::BYTES..]);
            least = simd.min16(least, entries);
            join_fours(simd, entries)
        },
    );
    let least: [u16; WIDEST / 2] = bytemuck::cast(simd.bytes(least));
    !least[..V::BYTES / 2].contains(&0)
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
