//! From groups of symbols to table indices, with the check that every symbol is in the alphabet.

use std::array::from_fn;

use crate::Symbol;
use crate::kernel::Backend;
use crate::kernel::simd::{Simd, dispatch};

/// Groups of `symbols` symbols, read as numbers in base `alphabet`, first symbol least significant.
/// A group's index is its number times `scale`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grouping {
    pub(super) alphabet: usize,
    pub(super) symbols: usize,
    scale: usize,
    /// The indices are below this.
    pub(super) count: usize,
    /// The slot of a [`Packer`], if its weights and sums fit their signed types.
    pub(super) slot: Option<usize>,
    /// For each byte of the slots, its place among the groups.
    places: [u8; 16],
}

/// The bytes after its last group that a [`Packer`] may load, and ignore.
pub(super) const OVERREAD: usize = 16;

impl Grouping {
    pub(super) fn new(alphabet: usize, symbols: usize, scale: usize) -> Option<Self> {
        let numbers = u32::try_from(alphabet)
            .ok()?
            .checked_pow(symbols.try_into().ok()?)?;
        let count = numbers.checked_mul(scale.try_into().ok()?)? as usize;
        let slot = match (symbols, alphabet) {
            (..=4, ..=127) => Some(4),
            (..=8, ..=13) => Some(8),
            (..=16, ..=3) => Some(16),
            _ => None,
        };
        let last_weight = |slot: usize| scale * alphabet.pow((slot / 2).min(symbols - 1) as u32);
        let place = |byte: usize| match slot {
            Some(slot) if byte % slot < symbols => (byte / slot * symbols + byte % slot) as u8,
            _ => 0x80,
        };
        Some(Self {
            alphabet,
            symbols,
            scale,
            count,
            slot: slot.filter(|&slot| last_weight(slot) < 1 << 15),
            places: from_fn(place),
        })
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
                || {
                    // With a constant size, the compiler unrolls and vectorises.
                    match self.symbols {
                        1 => self.pack_plainly(1, symbols, indices),
                        2 => self.pack_plainly(2, symbols, indices),
                        3 => self.pack_plainly(3, symbols, indices),
                        4 => self.pack_plainly(4, symbols, indices),
                        size => self.pack_plainly(size, symbols, indices),
                    }
                },
            )
        })
    }

    #[inline(always)]
    fn pack_plainly<S: Symbol>(&self, size: usize, symbols: &[S], indices: &mut [u32]) -> bool {
        let (base, mut largest) = (self.alphabet as u32, S::default());
        for (index, group) in indices.iter_mut().zip(symbols.chunks_exact(size)) {
            *index = group
                .iter()
                .rev()
                .fold(0u32, |index, &symbol| {
                    largest = largest.max(symbol);
                    index.wrapping_mul(base).wrapping_add(symbol.index() as u32)
                })
                .wrapping_mul(self.scale as u32);
        }
        largest.index() < self.alphabet
    }

    /// As [`pack_vectors`](Self::pack_vectors), on any CPU. Where two symbols fit a byte, one
    /// multiplication joins all neighbours in a register, the next all pairs of them, and so on.
    fn pack_portably(&self, symbols: &[u8], indices: &mut [u32]) -> Option<usize> {
        let (size, base) = (self.symbols, self.alphabet as u64);
        if base > 16 || !(3..=16).contains(&size) {
            return Some(0);
        }
        let done = indices
            .len()
            .min(symbols.len().saturating_sub(OVERREAD) / size);
        let (used, indices) = (&symbols[..done * size], &mut indices[..done]);
        if size == 4 && self.count <= 1 << 16 {
            // Loops so simple that the compiler finds vectors for them on any CPU.
            let weights = [[1, base.pow(2)].map(|weight| (weight * self.scale as u64) as u16); 128];
            let weights = weights.as_flattened();
            let twos: &mut [u16] = bytemuck::cast_slice_mut(indices);
            for (twos, bytes) in twos.chunks_mut(256).zip(used.as_chunks().0.chunks(256)) {
                for ((two, &bytes), weight) in twos.iter_mut().zip(bytes).zip(weights) {
                    let number =
                        u16::from_le_bytes(bytes).wrapping_mul(base as u16 + (1 << 8)) >> 8;
                    *two = number.wrapping_mul(*weight);
                }
            }
            for index in indices {
                *index = index.wrapping_add(*index << 16) >> 16;
            }
        } else {
            let weights = [
                base + (1 << 8),
                base.pow(2) + (1 << 16),
                base.pow(4) + (1 << 32),
            ];
            let number = |eight: u64| {
                let twos = eight.wrapping_mul(weights[0]) >> 8 & 0x00ff_00ff_00ff_00ff;
                let fours = twos.wrapping_mul(weights[1]) >> 16 & 0x0000_ffff_0000_ffff;
                (fours.wrapping_mul(weights[2]) >> 32) as u32
            };
            let (mask, weight) = (u128::MAX >> (128 - 8 * size), base.pow(8) as u32);
            for (group, index) in indices.iter_mut().enumerate() {
                let group = u128::from_le_bytes(*symbols[group * size..].first_chunk()?) & mask;
                *index = number(group as u64);
                if size > 8 {
                    *index = index.wrapping_add(number((group >> 64) as u64).wrapping_mul(weight));
                }
                *index = index.wrapping_mul(self.scale as u32);
            }
        }
        let largest = used.iter().fold(0, |largest, &symbol| symbol.max(largest));
        (u64::from(largest) < base).then_some(done)
    }

    /// Packs whole vectors of groups and says how many groups, unless a symbol is not valid.
    fn pack_vectors(&self, symbols: &[u8], indices: &mut [u32], backend: Backend) -> Option<usize> {
        dispatch!(backend, |simd| match self.slot {
            // With a constant size, the compiler drops the shuffle.
            Some(4) if self.symbols == 4 => {
                let places = from_fn(|byte| byte as u8);
                Self { symbols: 4, places, ..*self }.in_slots::<_, 4>(simd, symbols, indices)
            }
            Some(4) => self.in_slots::<_, 4>(simd, symbols, indices),
            Some(8) => self.in_slots::<_, 8>(simd, symbols, indices),
            Some(_) => self.in_slots::<_, 16>(simd, symbols, indices),
            None => Some(0),
        }, else self.pack_portably(symbols, indices))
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
            for vector in round.chunks_exact_mut(V::WIDTH) {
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
        assert_eq!(grouping.slot, Some(SLOT));
        let base = grouping.alphabet as u32;
        // The last step scales the numbers too.
        let weights = |half: usize| {
            let scale = if 2 * half == SLOT {
                grouping.scale as u32
            } else {
                1
            };
            base.wrapping_pow(half as u32).wrapping_mul(scale) << 16 | scale
        };
        Self {
            simd,
            grouping: *grouping,
            spread: simd.splat128(&grouping.places),
            weights: [
                simd.splat32((base << 8 | 1) * 0x1_0001),
                simd.splat32(weights(2)),
                simd.splat32(weights(4)),
                simd.splat32(weights(8)),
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
            let slots = simd.shuffle8(
                unsafe { simd.load_lanes(|i| first.add(i * stride)) },
                self.spread,
            );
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
