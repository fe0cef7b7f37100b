//! From groups of symbols to table indices, with the check that every symbol is in the alphabet.

#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]

use crate::Symbol;
use crate::kernel::Backend;
use crate::kernel::backend::with_simd;
use crate::kernel::simd::Simd;

/// Groups of `symbols` symbols, read as numbers in base `alphabet`, first symbol least significant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grouping {
    pub(super) alphabet: usize,
    pub(super) symbols: usize,
    /// The number of different groups.
    pub(super) count: usize,
}

/// The bytes after its last group that a [`Packer`] may load, and ignore.
pub(super) const OVERREAD: usize = 16;

impl Grouping {
    pub(super) fn new(alphabet: usize, symbols: usize) -> Option<Self> {
        let count = u32::try_from(alphabet)
            .ok()?
            .checked_pow(symbols.try_into().ok()?)?;
        Some(Self {
            alphabet,
            symbols,
            count: count as usize,
        })
    }

    /// The slot of a [`Packer`] for these groups, if its weights and sums fit their signed types.
    pub(super) fn slot(&self) -> Option<usize> {
        match (self.symbols, self.alphabet) {
            (..=4, ..=127) => Some(4),
            (..=8, ..=13) => Some(8),
            (..=16, ..=3) => Some(16),
            _ => None,
        }
    }

    /// Fills `indices` from the first groups of `symbols`. If it returns true, all their symbols
    /// are in the alphabet, and so all indices are below `count`.
    pub(super) fn pack<S: Symbol>(
        &self,
        symbols: &[S],
        indices: &mut [u32],
        backend: Backend,
    ) -> bool {
        assert!(symbols.len() >= indices.len() * self.symbols);
        let done = match size_of::<S>() {
            1 => self.pack_vectors(bytemuck::cast_slice(symbols), indices, backend),
            _ => Some(0),
        };
        done.is_some_and(|done| {
            let (symbols, indices) = (&symbols[done * self.symbols..], &mut indices[done..]);
            backend.run(
                #[inline(always)]
                || match self.symbols {
                    // With a constant size, the compiler unrolls and vectorises.
                    1 => self.pack_plainly(1, symbols, indices),
                    2 => self.pack_plainly(2, symbols, indices),
                    3 => self.pack_plainly(3, symbols, indices),
                    4 => self.pack_plainly(4, symbols, indices),
                    size => self.pack_plainly(size, symbols, indices),
                },
            )
        })
    }

    #[inline(always)]
    fn pack_plainly<S: Symbol>(&self, size: usize, symbols: &[S], indices: &mut [u32]) -> bool {
        let (base, mut largest) = (self.alphabet as u32, S::default());
        for (index, group) in indices.iter_mut().zip(symbols.chunks_exact(size)) {
            *index = group.iter().rev().fold(0u32, |index, &symbol| {
                largest = largest.max(symbol);
                index.wrapping_mul(base).wrapping_add(symbol.index() as u32)
            });
        }
        largest.index() < self.alphabet
    }

    /// Packs whole vectors of groups and says how many groups, unless a symbol is not valid.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    fn pack_vectors(&self, symbols: &[u8], indices: &mut [u32], backend: Backend) -> Option<usize> {
        with_simd!(
            backend,
            |simd| match self.slot() {
                // With a constant size, the compiler drops the shuffle.
                Some(4) if self.symbols == 4 => simd.run(
                    #[inline(always)]
                    || Self {
                        symbols: 4,
                        ..*self
                    }
                    .in_slots::<_, 4>(simd, symbols, indices)
                ),
                Some(4) => simd.run(
                    #[inline(always)]
                    || self.in_slots::<_, 4>(simd, symbols, indices)
                ),
                Some(8) => simd.run(
                    #[inline(always)]
                    || self.in_slots::<_, 8>(simd, symbols, indices)
                ),
                Some(_) => simd.run(
                    #[inline(always)]
                    || self.in_slots::<_, 16>(simd, symbols, indices)
                ),
                None => Some(0),
            },
            Some(0)
        )
    }

    #[inline(always)]
    fn in_slots<V: Simd, const SLOT: usize>(
        &self,
        simd: V,
        symbols: &[u8],
        indices: &mut [u32],
    ) -> Option<usize> {
        let (mut packer, quad) = (Packer::<V, SLOT>::new(simd, self), 4 * self.symbols);
        // Four vectors to a round keep the loop's own work out of the way.
        let groups = 16 * V::LANES;
        let rounds =
            (symbols.len().saturating_sub(OVERREAD) / self.symbols).min(indices.len()) / groups;
        let mut first = symbols.as_ptr();
        for round in indices[..rounds * groups].chunks_exact_mut(groups) {
            for vector in bytemuck::cast_slice_mut(round).chunks_exact_mut(V::BYTES) {
                // SAFETY: `rounds` leaves room for every load.
                simd.store(vector, unsafe { packer.pack(first, quad) });
                first = first.wrapping_add(V::LANES * quad);
            }
        }
        packer.all_valid().then_some(rounds * groups)
    }
}

/// Packs byte symbols, four groups to a lane.
///
/// A shuffle pads each group with zeros to a slot of 4, 8 or 16 bytes. Multiply-adds then join
/// neighbours, pairs of neighbours and so on, until each slot is one number.
pub(super) struct Packer<V: Simd, const SLOT: usize> {
    simd: V,
    grouping: Grouping,
    spread: V::Vector,
    weights: [V::Vector; 4],
    largest: V::Vector,
}

impl<V: Simd, const SLOT: usize> Packer<V, SLOT> {
    #[inline(always)]
    pub(super) fn new(simd: V, grouping: &Grouping) -> Self {
        assert_eq!(grouping.slot(), Some(SLOT));
        let (size, base) = (grouping.symbols, grouping.alphabet as u32);
        let mut places = [0x80; 16];
        for byte in (0..16).filter(|byte| byte % SLOT < size) {
            places[byte] = (byte / SLOT * size + byte % SLOT) as u8;
        }
        Self {
            simd,
            grouping: *grouping,
            spread: simd.splat128(&places),
            weights: [
                simd.splat32((base << 8 | 1) * 0x1_0001),
                simd.splat32(base.pow(2) << 16 | 1),
                simd.splat32(base.pow(4) << 16 | 1),
                simd.splat32(base.wrapping_pow(8) << 16 | 1),
            ],
            largest: simd.splat64(0),
        }
    }

    /// In lane i, the 32-bit indices of the four groups at `first + i * stride`.
    ///
    /// # Safety
    ///
    /// These groups, and [`OVERREAD`] bytes after each four, can be read.
    #[inline(always)]
    pub(super) unsafe fn pack(&mut self, first: *const u8, stride: usize) -> V::Vector {
        let (simd, weights) = (self.simd, self.weights);
        let mut parts = [self.largest; 4];
        for (part, fours) in parts[..SLOT / 4].iter_mut().enumerate() {
            let first = first.wrapping_add(part * 16 / SLOT * self.grouping.symbols);
            // SAFETY: each load starts within the groups.
            let slots = simd.shuffle8(unsafe { simd.load_lanes(first, stride) }, self.spread);
            self.largest = simd.max8(self.largest, slots);
            *fours = simd.weigh16(simd.weigh8(slots, weights[0]), weights[1]);
        }
        if SLOT == 4 {
            return parts[0];
        }
        let low = simd.weigh16(simd.pack32(parts[0], parts[1]), weights[2]);
        if SLOT == 8 {
            return low;
        }
        let high = simd.weigh16(simd.pack32(parts[2], parts[3]), weights[2]);
        simd.weigh16(simd.pack32(low, high), weights[3])
    }

    /// Whether all symbols so far are in the alphabet.
    #[inline(always)]
    pub(super) fn all_valid(&self) -> bool {
        let largest = self.simd.bytes(self.largest).into_iter().fold(0, u8::max);
        usize::from(largest) < self.grouping.alphabet
    }
}
