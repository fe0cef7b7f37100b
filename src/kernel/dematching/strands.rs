//! Joining bits in vectors.
//!
//! A chunk is cut into *strands*, one for every 64 bits of a vector. Each gathers its own bits in a
//! place of its own, and at the end they are appended in turn.

use crate::kernel::BitQueue;
use crate::kernel::simd::{Simd, WIDEST};

/// The most pieces in a strand.
pub(super) const PIECES: usize = 512;

/// Before a strand's bytes there is one to shift bits in from, and after them room to overshoot.
const STRIDE: usize = PIECES * 8 + 3 * WIDEST;

#[derive(Clone)]
pub(super) struct Strands {
    bytes: Vec<u8>,
    /// The bit at which each ends.
    ends: [u64; 8],
}

impl Strands {
    pub(super) fn new() -> Self {
        Self {
            bytes: vec![0; 8 * STRIDE],
            ends: [0; _],
        }
    }

    /// Fills the strands with `count` pieces each, which `next` gives as bits at the top of 64, and
    /// their number. A strand is of no use if one of its pieces is longer than 56 bits.
    #[inline(always)]
    pub(super) fn gather<V: Simd>(
        &mut self,
        simd: V,
        count: usize,
        mut next: impl FnMut(usize) -> (V::Vector, V::Vector),
    ) {
        assert!(count <= PIECES);
        let bytes = self.bytes.as_mut_ptr();
        let starts: [u64; 8] = std::array::from_fn(|strand| 8 * start(strand) as u64);
        let (mut ends, mut carry) = (simd.load(&starts), simd.splat64(0));
        let big_endian = simd.splat128(&[7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);
        for piece in 0..count {
            let (bits, len) = next(piece);
            let (len, used) = (
                simd.and(len, simd.splat64(63)),
                simd.and(ends, simd.splat64(7)),
            );
            let joined = simd.or(carry, simd.right64(bits, used));
            carry = simd.left64(joined, simd.and(simd.add64(used, len), simd.splat64(!7)));
            let places: [u64; 8] = bytemuck::cast(simd.bytes(simd.right64(ends, simd.splat64(3))));
            let words: [u64; 8] = bytemuck::cast(simd.bytes(simd.shuffle8(joined, big_endian)));
            for (place, word) in places.iter().zip(words).take(2 * V::LANES) {
                // SAFETY: a strand has room for 64 bits a piece. Loading the place beats
                // extracting it.
                unsafe {
                    let place = std::ptr::read_volatile(place) as usize;
                    bytes.add(place).cast::<u64>().write_unaligned(word);
                }
            }
            ends = simd.add64(ends, len);
        }
        self.ends = bytemuck::cast(simd.bytes(ends));
    }

    /// Appends a strand to `out`, which has room for it.
    #[inline(always)]
    pub(super) fn append<V: Simd>(&mut self, simd: V, strand: usize, out: &mut BitQueue) {
        let count = self.ends[strand] as usize - 8 * start(strand);
        let bytes = &mut self.bytes[start(strand) - 1..];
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
}

fn start(strand: usize) -> usize {
    WIDEST + strand * STRIDE
}
