//! The exact mapping: a frame is the arrangement of its rank, in lexicographic order.
//!
//! Of the T arrangements of n symbols, a symbol that is left c times begins T·c/n. So a block of
//! symbols cuts T at multiples of T/D, where D = n(n − 1)… has a factor for each and fits a limb.
//! The block follows from ⌊rank·D/T⌋ alone, and the long numbers change once for all its symbols.

use super::urn::Urn;
use crate::kernel::{BitQueue, long};
use crate::{FrameSize, Symbol};

/// The bits of a block's D. The fewer, the more often the leading limbs decide the block.
const BLOCK_BITS: u32 = 60;

/// A divisor of numbers that it divides without remainder.
#[derive(Clone, Copy)]
struct Divisor {
    value: u64,
    /// The inverse of its odd part, modulo 2⁶⁴.
    inverse: u64,
}

impl Divisor {
    fn new(value: u64) -> Self {
        // An odd number is its own inverse to three bits, and Newton's method doubles them.
        let odd = value >> value.trailing_zeros();
        let refined =
            |inverse: u64, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse)));
        Self {
            value,
            inverse: (0..5).fold(odd, refined),
        }
    }

    #[inline(always)]
    fn divide(self, multiple: u64) -> u64 {
        (multiple >> self.value.trailing_zeros()).wrapping_mul(self.inverse)
    }

    /// Writes the whole numbers `total`·`before`/`self` to `skipped`, and `total`·`equal`/`self` to
    /// `total`. The last limb of `total` must be zero, and neither factor above the divisor.
    ///
    /// Division by the odd part is Hensel's, from the low end, and so serves both products.
    #[inline(always)]
    fn split(self, total: &mut [u64], skipped: &mut [u64], before: u64, equal: u64) {
        let twos = self.value.trailing_zeros();
        let (odd, skipped) = (u128::from(self.value >> twos), &mut skipped[..total.len()]);
        let (mut borrow, mut products) = (0, [0u128; 2]);
        for index in 0..total.len() {
            let (rest, wrapped) = total[index].overflowing_sub(borrow);
            let quotient = u128::from(rest.wrapping_mul(self.inverse));
            borrow = ((quotient * odd) >> 64) as u64 + u64::from(wrapped);
            let next = |product: &mut u128, factor: u64| {
                let low = *product as u64;
                *product = (*product >> 64) + quotient * u128::from(factor);
                low >> twos | (*product as u64) << 1 << (63 - twos)
            };
            let limbs = (
                next(&mut products[0], before),
                next(&mut products[1], equal),
            );
            if let Some(below) = index.checked_sub(1) {
                (skipped[below], total[below]) = limbs;
            }
        }
    }
}

/// The number of arrangements of a composition.
pub(crate) fn arrangements(counts: &[u32]) -> Vec<u64> {
    // One more symbol multiplies it by the new length, and divides it by the symbol's new count.
    let mut steps = (1..)
        .zip(counts.iter().flat_map(|&count| 1..=u64::from(count)))
        .peekable();
    let mut total = vec![1];
    while steps.peek().is_some() {
        let (mut factor, mut divisor) = (1u64, 1);
        while let Some((len, count)) = steps.next_if(|step| factor.checked_mul(step.0).is_some()) {
            (factor, divisor) = (factor * len, divisor * count);
        }
        let top = long::multiply(&mut total, factor, 0);
        total.push(top);
        long::divide(&mut total, divisor);
        total.truncate(long::trimmed(&total).len());
    }
    total
}

pub(super) struct Ranks {
    size: FrameSize,
    /// The number of arrangements, with a last limb of zero.
    total: Vec<u64>,
    /// The symbols and the D of each block.
    blocks: Vec<(usize, Divisor)>,
    /// The symbols left before each step.
    lengths: Vec<Divisor>,
}

impl Ranks {
    pub(super) fn new(size: FrameSize, counts: &[u32]) -> Self {
        let mut blocks = Vec::<(usize, u64)>::new();
        let lengths = (1..=size.symbols as u64).rev();
        for left in lengths.clone() {
            match blocks.last_mut() {
                Some(block) if block.1 < (1 << BLOCK_BITS) / left => {
                    *block = (block.0 + 1, block.1 * left)
                }
                _ => blocks.push((1, left)),
            }
        }
        Self {
            size,
            total: [arrangements(counts), vec![0]].concat(),
            blocks: blocks
                .iter()
                .map(|&(len, product)| (len, Divisor::new(product)))
                .collect(),
            lengths: lengths.map(Divisor::new).collect(),
        }
    }

    /// Room for the long numbers of a frame.
    pub(super) fn room(&self) -> Vec<u64> {
        vec![0; 4 * self.total.len()]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.total[..])
            + size_of_val(&self.blocks[..])
            + size_of_val(&self.lengths[..])
    }

    /// Matches the frame that starts at bit `start` of `bytes`.
    #[inline(always)]
    pub(super) fn match_frame<S: Symbol>(
        &self,
        mut urn: Urn,
        room: &mut [u64],
        bytes: &[u8],
        start: usize,
        mut out: &mut [S],
    ) {
        let (rank, room) = room.split_at_mut(self.total.len());
        let (total, room) = room.split_at_mut(self.total.len());
        long::read(bytes, start..start + self.size.bits, rank);
        total.copy_from_slice(&self.total);
        let (mut len, mut lengths) = (total.len() - 1, self.lengths.iter());
        for &(symbols, divisor) in &self.blocks {
            let place = place(&rank[..=len], &total[..=len], divisor.value, room);
            let (mut offset, mut width) = (place, divisor.value);
            let block = out
                .split_off_mut(..symbols)
                .expect("the blocks make up a frame");
            for (symbol, length) in block.iter_mut().zip(&mut lengths) {
                let share = length.divide(width);
                *symbol = S::from_index(urn.draw(&mut offset, &mut width, share).into());
            }
            divisor.split(&mut total[..=len], room, place - offset, width);
            long::subtract(&mut rank[..len], &room[..len]);
            len -= usize::from(total[len - 1] == 0);
        }
    }

    /// Appends the bits of one frame to `out`, and says whether it was valid.
    #[inline(always)]
    pub(super) fn dematch_frame<S: Symbol>(
        &self,
        mut urn: Urn,
        room: &mut [u64],
        mut frame: &[S],
        out: &mut BitQueue,
    ) -> bool {
        let (rank, room) = room.split_at_mut(self.total.len());
        let (total, room) = room.split_at_mut(self.total.len());
        rank.fill(0);
        total.copy_from_slice(&self.total);
        let mut len = total.len() - 1;
        for &(symbols, divisor) in &self.blocks {
            let lengths = (0..=frame.len() as u64).rev();
            let block = frame
                .split_off(..symbols)
                .expect("the blocks make up a frame");
            let (mut offset, mut width) = (0, 1);
            for (&symbol, length) in block.iter().zip(lengths) {
                offset *= length;
                if width > 0 {
                    let (before, equal) = urn.take(symbol.into());
                    (offset, width) = (offset + width * before, width * equal);
                }
            }
            divisor.split(&mut total[..=len], room, offset, width);
            long::add(rank, &room[..len]);
            if width == 0 {
                break;
            }
            len -= usize::from(total[len - 1] == 0);
        }
        let in_use = long::bit_len(rank) <= self.size.bits;
        if !in_use {
            rank.fill(u64::MAX);
        }
        long::write(rank, self.size.bits, out);
        in_use && total[0] == 1
    }
}

/// ⌊`rank`·`scale`/`total`⌋. The rank is below the total, whose last limb alone is zero.
#[inline(always)]
fn place(rank: &[u64], total: &[u64], scale: u64, room: &mut [u64]) -> u64 {
    let dropped = long::bit_len(total).saturating_sub(64);
    let divisor = long::window(total, dropped);
    let dividend = u128::from(long::window(rank, dropped)) * u128::from(scale);
    let estimate = (dividend / u128::from(divisor)) as u64;
    // The dropped bits move the remainder by less than the scale.
    let remainder = (dividend as u64).wrapping_sub(estimate.wrapping_mul(divisor));
    if dropped == 0 || (scale..=divisor - scale).contains(&remainder) {
        return estimate;
    }
    let nearest = estimate + u64::from(remainder >= scale);
    let (left, right) = room.split_at_mut(rank.len());
    let right = &mut right[..rank.len()];
    left.copy_from_slice(rank);
    right.copy_from_slice(total);
    long::multiply(left, scale, 0);
    long::multiply(right, nearest, 0);
    nearest - u64::from(long::compare(left, right).is_lt())
}
