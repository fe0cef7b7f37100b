//! The lower end of a frame's interval, as the dematcher adds it up.

use crate::kernel::BitQueue;

/// A binary fraction in digits of 32 bits, most significant first. Each has 64 bits of room, and a
/// sign, so that carries can wait until the end. A *term* `value` at `places` is `value`/2^`places`.
pub(super) struct Sum<'a> {
    /// All zero between frames. The first holds only carries, and one ends with the K-th place.
    digits: &'a mut [i64],
    bits: usize,
}

impl<'a> Sum<'a> {
    /// The digits for terms of up to `places` places, in a frame of `bits` bits.
    pub(super) fn digits(bits: usize, places: usize) -> usize {
        places.max(bits) / 32 + 3
    }

    #[inline(always)]
    pub(super) fn new(digits: &'a mut [u64], bits: usize) -> Self {
        let digits = bytemuck::cast_slice_mut(digits);
        Self { digits, bits }
    }

    /// The digit in which a term ends, and the bits of that digit below it.
    #[inline(always)]
    fn end(&self, places: usize) -> (usize, usize) {
        let bit = places.wrapping_add(31 + self.bits.wrapping_neg() % 32);
        (bit / 32, 31 - bit % 32)
    }

    /// Adds a term of at least one place. The sum must end up at zero or above.
    #[inline(always)]
    pub(super) fn add(&mut self, value: i64, places: usize) {
        let (digit, below) = self.end(places);
        self.digits[digit - 1] += value >> (32 - below);
        self.digits[digit] += i64::from((value << below) as u32);
    }

    /// Adds `value`·2^`exponent` at `places`. With all later terms it must stay within 32 bits.
    #[inline(always)]
    pub(super) fn add_short(&mut self, value: i64, places: usize, exponent: usize) {
        let (digit, below) = self.end(places.wrapping_sub(exponent));
        // Only a sum that has been given up can wrap.
        self.digits[digit] = self.digits[digit].wrapping_add(value << below);
    }

    /// Appends to `out` the first fraction of K bits that is not below the sum, or else the last
    /// one. Says whether that lies in the interval of `width` at `places`, the most of any term.
    #[inline(always)]
    pub(super) fn finish(self, width: u64, places: usize, out: &mut BitQueue) -> bool {
        let ((last, below), kept) = (self.end(places), 1 + self.bits.div_ceil(32));
        let (digits, beyond) = self.digits[..kept.max(last + 1)].split_at_mut(kept);
        // What the digits beyond carry into the K-th place, rounded up, at both ends of the interval.
        let mut ends = [0, i128::from(width) << below];
        for digit in beyond.iter_mut().rev() {
            let digit = i128::from(std::mem::take(digit));
            ends = ends.map(|carry| (carry + digit + i128::from(u32::MAX)) >> 32);
        }
        let mut carry = ends[0] as i64;
        // The finished digits gather at the end, as bytes, behind those still to be read.
        let halves: &mut [u32] = bytemuck::cast_slice_mut(digits);
        for index in (0..kept).rev() {
            carry += bytemuck::pod_read_unaligned::<i64>(bytemuck::cast_slice(
                &halves[2 * index..][..2],
            ));
            halves[kept + index] = (carry as u32).to_be();
            carry >>= 32;
        }
        let number = &mut halves[kept..];
        let head = u64::from(u32::from_be(number[0])) << 32 | u64::from(u32::from_be(number[1]));
        let in_use = head >> (32 - self.bits.wrapping_neg() % 32) == 0;
        if !in_use {
            number.fill(u32::MAX);
        }
        out.extend(
            bytemuck::cast_slice(number),
            32 * kept - self.bits..32 * kept,
        );
        halves.fill(0);
        in_use && ends[0] < ends[1]
    }
}
