//! Counting loops, written so that they vectorise.

use std::ops::Range;

use bitvec::prelude::*;

use crate::Symbol;

/// Few enough items for a byte to count, and a multiple of every vector's width.
const BLOCK: usize = 128;

/// Adds to `counts` how often each symbol occurs.
pub(crate) fn histogram<S: Symbol>(symbols: &[S], counts: &mut [u64]) {
    if counts.len() > 16 {
        return symbols
            .iter()
            .for_each(|symbol| counts[symbol.index()] += 1);
    }
    // Increments of so few counters would wait for each other.
    for (value, count) in counts.iter_mut().enumerate() {
        let others = [S::from_index(value); BLOCK];
        let equal = |block: &[S]| block.len() - usize::from(differences_in_block(block, &others));
        *count += symbols.chunks(BLOCK).map(equal).sum::<usize>() as u64;
    }
}

/// No run comes near overflow, but counts that were read from a file may hold anything.
pub(crate) fn add_each(sums: &mut [u64], terms: &[u64]) {
    for (sum, &term) in sums.iter_mut().zip(terms) {
        *sum = sum.saturating_add(term);
    }
}

/// The places at which two slices differ.
pub(crate) fn differences<S: Symbol>(a: &[S], b: &[S]) -> u32 {
    let blocks = a.chunks(BLOCK).zip(b.chunks(BLOCK));
    blocks
        .map(|(a, b)| u32::from(differences_in_block(a, b)))
        .sum()
}

/// The sum of `weight` over the pairs in which two slices differ.
#[inline]
pub(crate) fn weigh_differences<S: Symbol>(a: &[S], b: &[S], weight: impl Fn(S, S) -> u32) -> u32 {
    let (mut places, mut sum) = ([0; BLOCK], 0);
    let blocks = a.chunks(BLOCK).zip(b.chunks(BLOCK));
    for (a, b) in blocks.filter(|(a, b)| a != b) {
        // A branch on each pair would often be mispredicted.
        let mut count = 0;
        for (place, (a, b)) in a.iter().zip(b).enumerate() {
            places[count % BLOCK] = place;
            count += usize::from(a != b);
        }
        sum += places[..count]
            .iter()
            .map(|&at| weight(a[at], b[at]))
            .sum::<u32>();
    }
    sum
}

/// The place at which two slices differ after `earlier` other differences.
pub(crate) fn nth_difference<S: Symbol>(a: &[S], b: &[S], mut earlier: usize) -> Option<usize> {
    for (block, (a, b)) in a.chunks(BLOCK).zip(b.chunks(BLOCK)).enumerate() {
        let Some(rest) = earlier.checked_sub(differences_in_block(a, b).into()) else {
            let mut places = (0..a.len()).filter(|&at| a[at] != b[at]);
            return Some(block * BLOCK + places.nth(earlier)?);
        };
        earlier = rest;
    }
    None
}

#[inline(always)]
fn differences_in_block<S: Symbol>(a: &[S], b: &[S]) -> u8 {
    a.iter()
        .zip(b)
        .map(|(a, b)| u8::from(a != b))
        .fold(0, u8::wrapping_add)
}

/// The ones among these `bits` of `bytes`.
pub(crate) fn ones(bytes: &[u8], bits: Range<usize>) -> usize {
    let covering = &bytes[bits.start / 8..bits.end.div_ceil(8)];
    let (words, rest) = covering.as_chunks::<8>();
    let in_words = words
        .iter()
        .map(|&word| u64::from_ne_bytes(word).count_ones());
    let all: u32 = in_words
        .chain(rest.iter().map(|byte| byte.count_ones()))
        .sum();
    let (view, first) = (covering.view_bits::<Msb0>(), bits.start % 8);
    all as usize - view[..first].count_ones() - view[first + bits.len()..].count_ones()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differences_are_counted_and_found() {
        let (a, b) = (
            [0u8; 700],
            Vec::from_iter((0..700).map(|i| u8::from(i % 3 == 1))),
        );
        assert_eq!(differences(&a, &b), 233);
        assert_eq!(
            weigh_differences(&a, &b, |a, b| (5 + a + b).into()),
            6 * 233
        );
        for n in 0..=233 {
            assert_eq!(nth_difference(&a, &b, n), (n < 233).then_some(3 * n + 1));
        }
    }

    #[test]
    fn ones_are_counted_in_every_range() {
        let bytes = Vec::from_iter((0..20u8).map(|i| i.wrapping_mul(157) ^ 0xb5));
        for (start, end) in (0..=160).flat_map(|end| (0..=end).map(move |start| (start, end))) {
            let slow = (start..end).filter(|i| bytes[i / 8] << (i % 8) >= 0x80);
            assert_eq!(ones(&bytes, start..end), slow.count());
        }
    }
}
