//! The state at the start of each group, and with it the group's entry.
//!
//! Words self-synchronise as codewords do. So lanes start from a guess, the state of the first. Then
//! each starts again from where the one before it ended, until it agrees with its earlier run.

use super::strands::{PIECES, Strands};
use super::table::Table;
use crate::kernel::Backend;
use crate::kernel::bits::WINDOW;
use crate::kernel::simd::{Simd, prefetch, settled};

pub(super) const LANES: usize = 8;

/// The most groups in a lane.
pub(super) const LANE: usize = 2 * PIECES;

/// The groups between two records of the states.
const LEG: usize = 16;

#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Trace {
    /// For each group, the index of its entry at the root. The padding spreads the lanes over the
    /// sets of the cache.
    pub(super) indices: [[u32; LANE + 16]; LANES],
    /// The low halves of the entries, by pair of groups and then by lane.
    pairs: [[[u32; 2]; LANES]; LANE / 2],
    /// The states at the start of each leg, and after the last.
    states: [[u32; LANES]; LANE / LEG + 1],
}

impl Trace {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self {
            indices: [[0; _]; _],
            pairs: [[[0; _]; _]; _],
            states: [[0; _]; _],
        })
    }

    /// Finds the first `len` entries of each lane, an even number, which follow each other from
    /// `state` on. It fetches as many `next` symbols meanwhile.
    ///
    /// # Safety
    ///
    /// `state` is one of the table's, and the indices are those of groups.
    pub(super) unsafe fn run(
        &mut self,
        table: &Table,
        state: u32,
        len: usize,
        next: *const u8,
        backend: Backend,
    ) {
        assert!(len <= LANE && len.is_multiple_of(2));
        let (legs, mut starts) = (len.div_ceil(LEG), [state; LANES]);
        for pass in 0.. {
            self.states[0] = starts;
            backend.run(
                #[inline(always)]
                // SAFETY: the caller vouches for the indices, and the starts are states.
                || unsafe { self.pass(table, len, next, pass > 0) },
            );
            starts[1..].copy_from_slice(&self.states[legs][..LANES - 1]);
            if starts == self.states[0] {
                break;
            }
        }
        self.pairs[len / 2..legs * LEG / 2].fill([[0; 2]; LANES]);
    }

    /// Runs all lanes from their first states. When it does so `again`, it stops where all agree
    /// with the last pass.
    ///
    /// # Safety
    ///
    /// As for [`run`](Self::run).
    #[inline(always)]
    unsafe fn pass(&mut self, table: &Table, len: usize, mut next: *const u8, again: bool) {
        let (entries, lines) = (table.entries.as_ptr(), 2 * table.grouping.symbols);
        let mut states = self.states[0].map(u64::from);
        for leg in 0..len.div_ceil(LEG) {
            for _ in 0..lines {
                prefetch(next);
                next = next.wrapping_add(64);
            }
            for pair in leg * LEG / 2..len.min((leg + 1) * LEG) / 2 {
                for half in 0..2 {
                    for (lane, state) in states.iter_mut().enumerate() {
                        // SAFETY: the group is within its lane. The caller vouches for its index,
                        // and the table for every later state.
                        unsafe {
                            let index = *self.indices[lane].get_unchecked(2 * pair + half);
                            // The index is added first, as it does not wait for the state.
                            let row = entries.add(index as usize);
                            let row = row.with_addr(settled(row.addr() as u64) as usize);
                            let entry = *row.add(*state as usize);
                            self.pairs.get_unchecked_mut(pair)[lane][half] = entry as u32;
                            *state = settled(entry >> 32);
                        }
                    }
                }
            }
            let mut changes = u32::from(!again);
            for (old, state) in self.states[leg + 1]
                .iter_mut()
                .zip(states.map(|state| state as u32))
            {
                changes = settled((changes | std::mem::replace(old, state) ^ state).into()) as u32;
            }
            if changes == 0 {
                break;
            }
        }
    }

    /// The state after the first `groups` of a lane.
    pub(super) fn state(&self, table: &Table, lane: usize, groups: usize) -> u32 {
        let after = |state, index: &u32| (table.entries[(index + state) as usize] >> 32) as u32;
        let since = &self.indices[lane][groups / LEG * LEG..groups];
        since.iter().fold(self.states[groups / LEG][lane], after)
    }

    /// The state at the end of a lane of `len` groups.
    pub(super) fn last_state(&self, lane: usize, len: usize) -> u32 {
        self.states[len.div_ceil(LEG)][lane]
    }

    /// The entry of a group, with its bits at the top and their number in the lowest byte.
    #[inline(always)]
    pub(super) fn entry(&self, lane: usize, group: usize) -> u64 {
        let entry = self.pairs[group / 2 % PIECES][lane % LANES][group % 2];
        u64::from(entry & !63) << 32 | u64::from(entry & 63)
    }

    /// Gathers into `strands` the bits of as many lanes as a vector has, from the `first` on.
    /// Returns for each whether its strand holds them: none does if a group needs the reference.
    #[inline(always)]
    pub(super) fn gather<V: Simd, const PAIRS: usize>(
        &self,
        simd: V,
        first: usize,
        len: usize,
        strands: &mut Strands,
    ) -> [bool; LANES] {
        let mut longest = simd.splat64(0);
        let pieces = self.pairs.as_chunks::<PAIRS>().0;
        strands.gather(
            simd,
            len.div_ceil(2 * PAIRS),
            #[inline(always)]
            |piece| {
                let [mut bits, mut len] = [simd.splat64(0); 2];
                for (index, pairs) in pieces[piece].iter().enumerate() {
                    let (pairs, top) = (simd.load(&pairs[first..]), simd.splat64(!0 << 38));
                    let earlier = simd.and(simd.left64(pairs, simd.splat64(32)), top);
                    let later =
                        simd.right64(simd.and(pairs, top), simd.and(pairs, simd.splat64(63)));
                    let both = simd.or(earlier, later);
                    let lens = simd.distance8(simd.and(pairs, simd.splat32(63)), simd.splat64(0));
                    (bits, len) = match index {
                        0 => (both, lens),
                        _ => (
                            simd.or(bits, simd.right64(both, len)),
                            simd.add64(len, lens),
                        ),
                    };
                }
                longest = simd.max8(longest, len);
                (bits, len)
            },
        );
        let longest: [u64; LANES] = bytemuck::cast(simd.bytes(longest));
        longest.map(|len| len <= WINDOW as u64)
    }
}
