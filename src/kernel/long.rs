//! Long arithmetic in place, on 64-bit limbs with the least significant first.
//!
//! The crates for big integers own their numbers, and allocate as these grow and shrink. Coders
//! must not, and keep their numbers side by side in tables. So this layer works on slices. Where
//! two numbers meet, the second may be the shorter.

use std::cmp::Ordering;
use std::ops::Range;

use super::bits::{BitQueue, WINDOW, peek};

/// The limbs that hold `bits` bits.
pub(crate) const fn limbs(bits: usize) -> usize {
    bits.div_ceil(64)
}

/// `number` without its leading zero limbs.
#[inline]
pub(crate) fn trimmed(number: &[u64]) -> &[u64] {
    let len = number.iter().rposition(|&limb| limb != 0);
    &number[..len.map_or(0, |top| top + 1)]
}

/// The bits up to and including the leading one.
#[inline]
pub(crate) fn bit_len(number: &[u64]) -> usize {
    let number = trimmed(number);
    let unused = number.last().map_or(0, |top| top.leading_zeros());
    64 * number.len() - unused as usize
}

/// The 64 bits from bit `lowest` up, with zeros beyond the end.
#[inline]
pub(crate) fn window(number: &[u64], lowest: usize) -> u64 {
    let limb = |index: usize| u128::from(number.get(index).copied().unwrap_or(0));
    ((limb(lowest / 64 + 1) << 64 | limb(lowest / 64)) >> (lowest % 64)) as u64
}

/// Compares two numbers of any lengths.
#[inline]
pub(crate) fn compare(a: &[u64], b: &[u64]) -> Ordering {
    let (a, b) = (trimmed(a), trimmed(b));
    (a.len().cmp(&b.len())).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// Adds `term` to `sum`, and says whether that overflowed.
#[inline]
pub(crate) fn add(sum: &mut [u64], term: &[u64]) -> bool {
    combine(sum, term, u64::overflowing_add)
}

/// Takes `term` from `rest`, and says whether that went below zero and wrapped.
#[inline]
pub(crate) fn subtract(rest: &mut [u64], term: &[u64]) -> bool {
    combine(rest, term, u64::overflowing_sub)
}

#[inline(always)]
fn combine(number: &mut [u64], term: &[u64], step: impl Fn(u64, u64) -> (u64, bool)) -> bool {
    let (low, high) = number.split_at_mut(term.len());
    let mut carry = false;
    for (limb, &term) in low.iter_mut().zip(term) {
        let (partial, first) = step(*limb, term);
        let (whole, second) = step(partial, carry.into());
        (*limb, carry) = (whole, first | second);
    }
    for limb in high {
        if !carry {
            break;
        }
        (*limb, carry) = step(*limb, 1);
    }
    carry
}

/// Makes `number` into `number * factor + carry`, and returns the limb that does not fit.
#[inline]
pub(crate) fn multiply(number: &mut [u64], factor: u64, mut carry: u64) -> u64 {
    for limb in number {
        let product = u128::from(*limb) * u128::from(factor) + u128::from(carry);
        (*limb, carry) = (product as u64, (product >> 64) as u64);
    }
    carry
}

/// Divides `number` by `divisor`, and returns the remainder.
///
/// Only the reciprocal takes a division. Each limb then takes two multiplications, by the method
/// of Möller and Granlund, which needs the divisor shifted until its top bit is set.
#[inline]
pub(crate) fn divide(number: &mut [u64], divisor: u64) -> u64 {
    let shift = divisor.leading_zeros();
    let divisor = divisor << shift;
    let reciprocal =
        ((u128::from(!divisor) << 64 | u128::from(u64::MAX)) / u128::from(divisor)) as u64;
    let mut remainder = 0;
    for limb in number.iter_mut().rev() {
        let (high, low) = (remainder | *limb >> 1 >> (63 - shift), *limb << shift);
        let estimate =
            u128::from(high) * u128::from(reciprocal) + (u128::from(high) << 64 | u128::from(low));
        *limb = ((estimate >> 64) as u64).wrapping_add(1);
        remainder = low.wrapping_sub(limb.wrapping_mul(divisor));
        let too_large = remainder > estimate as u64;
        *limb = limb.wrapping_sub(too_large.into());
        remainder =
            std::hint::select_unpredictable(too_large, remainder.wrapping_add(divisor), remainder);
        if remainder >= divisor {
            (*limb, remainder) = (*limb + 1, remainder - divisor);
        }
    }
    remainder >> shift
}

/// Fills `number` with the bits `from` of `bytes`, the first most significant.
#[inline]
pub(crate) fn read(bytes: &[u8], from: Range<usize>, number: &mut [u64]) {
    let half = |from_end: usize| {
        let left = from.len().saturating_sub(from_end);
        let count = left.min(32);
        peek(bytes, from.start + left - count) >> 32 >> (32 - count)
    };
    for (index, limb) in number.iter_mut().enumerate() {
        *limb = half(64 * index + 32) << 32 | half(64 * index);
    }
}

/// Appends the low `bits` bits of `number` to `out`, the most significant first.
#[inline]
pub(crate) fn write(number: &[u64], bits: usize, out: &mut BitQueue) {
    for lowest in (0..bits).step_by(WINDOW).rev() {
        out.push(window(number, lowest), (bits - lowest).min(WINDOW));
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;
    use rand::{Rng, SeedableRng};

    use super::*;

    fn big(number: &[u64]) -> BigUint {
        let limbs = number.iter().rev();
        limbs.fold(BigUint::ZERO, |high, &limb| (high << 64) + limb)
    }

    #[test]
    fn agrees_with_big_integers() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        // Limbs of all zeros and all ones make the long carries.
        let mut limb = move || match rng.next_u32() % 4 {
            0 => 0,
            1 => u64::MAX,
            2 => rng.next_u64() >> (rng.next_u32() % 64),
            _ => rng.next_u64(),
        };
        for case in 0..2000 {
            let len = 1 + case % 5;
            let a: Vec<u64> = (0..len).map(|_| limb()).collect();
            let b: Vec<u64> = (0..len).map(|_| limb()).collect();
            let (short, small, lowest) = (&b[..case / 5 % (len + 1)], limb().max(1), case % 400);
            let after = |change: &dyn Fn(&mut [u64]) -> u64| {
                let mut number = a.clone();
                let returned = change(&mut number);
                (big(&number), BigUint::from(returned))
            };
            let joined = |(low, high): (BigUint, BigUint)| (high << (64 * len)) + low;

            assert_eq!(bit_len(&a) as u64, big(&a).bits());
            assert_eq!(
                big(&[window(&a, lowest)]),
                (big(&a) >> lowest) % big(&[0, 1])
            );
            assert_eq!(compare(&a, short), big(&a).cmp(&big(short)));
            assert_eq!(
                joined(after(&|a| add(a, short).into())),
                big(&a) + big(short)
            );
            let (rest, borrow) = after(&|a| subtract(a, short).into());
            assert_eq!(rest + big(short), joined((big(&a), borrow)));
            assert_eq!(
                joined(after(&|a| multiply(a, small, b[0]))),
                big(&a) * small + b[0]
            );
            assert_eq!(
                after(&|a| divide(a, small)),
                (big(&a) / small, big(&a) % small)
            );

            let (mut queue, mut back) = (BitQueue::with_capacity(408), vec![1; 7]);
            queue.push(0xff, case % 8);
            write(&a, lowest, &mut queue);
            read(queue.contents().0, case % 8..case % 8 + lowest, &mut back);
            assert_eq!(big(&back), big(&a) % (big(&[1]) << lowest));
        }
    }
}
