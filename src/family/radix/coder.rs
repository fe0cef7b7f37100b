//! Radix frames: a change of base between K bits and N digits.

use super::Radix;
use crate::kernel::coder::{DematchFrames, MatchFrames};
use crate::kernel::{BitQueue, long};
use crate::{FrameSize, Symbol};

#[derive(Clone)]
pub(super) struct Coder {
    size: FrameSize,
    /// The symbol of each digit.
    symbols: Vec<u16>,
    /// The digits in ascending order of their symbols.
    digits: Vec<(u16, u64)>,
    /// The digits that are converted at once: as many as fit a limb.
    group: usize,
    /// The frame's number, least significant limb first.
    limbs: Vec<u64>,
}

impl Coder {
    pub(super) fn new(radix: &Radix) -> Self {
        let symbols = radix.digits.clone();
        let mut digits: Vec<_> = symbols.iter().copied().zip(0..).collect();
        digits.sort_unstable();
        Self {
            size: radix.size,
            group: u64::MAX.ilog(symbols.len() as u64) as usize,
            limbs: vec![0; radix.size.symbols / 4 + 2],
            symbols,
            digits,
        }
    }

    /// Matches the frame that starts at bit `start` of `bits`.
    fn match_frame<S: Symbol>(&mut self, bits: &[u8], start: usize, out: &mut [S]) {
        let mut len = long::limbs(self.size.bits);
        long::read(bits, start..start + self.size.bits, &mut self.limbs[..len]);
        let base = self.symbols.len() as u64;
        for group in out.rchunks_mut(self.group) {
            let mut remainder = long::divide(&mut self.limbs[..len], base.pow(group.len() as u32));
            len = long::trimmed(&self.limbs[..len]).len();
            for slot in group.iter_mut().rev() {
                *slot = S::from_index(self.symbols[(remainder % base) as usize].into());
                remainder /= base;
            }
        }
    }

    /// Appends the bits of one frame to `out`, and says whether it was valid. A number of more
    /// than K bits is not, and gives its last K.
    fn dematch_frame<S: Symbol>(&mut self, symbols: &[S], out: &mut BitQueue) -> bool {
        let (base, mut valid) = (self.symbols.len() as u64, true);
        let mut len = 0;
        for group in symbols.chunks(self.group) {
            let mut carry = 0;
            for &symbol in group {
                let (nearest, digit) = self.nearest(symbol.into());
                valid &= nearest == symbol.into();
                carry = carry * base + digit;
            }
            let factor = base.pow(group.len() as u32);
            self.limbs[len] = long::multiply(&mut self.limbs[..len], factor, carry);
            len = long::trimmed(&self.limbs[..=len]).len();
        }
        long::write(&self.limbs[..len], self.size.bits, out);
        valid && long::bit_len(&self.limbs[..len]) <= self.size.bits
    }

    /// The nearest symbol that is a digit, the lower of two, and that digit.
    fn nearest(&self, symbol: u16) -> (u16, u64) {
        let above = self.digits.partition_point(|digit| digit.0 < symbol);
        let above = above.min(self.digits.len() - 1);
        let (low, high) = (self.digits[above.saturating_sub(1)], self.digits[above]);
        if low.0.abs_diff(symbol) <= high.0.abs_diff(symbol) {
            low
        } else {
            high
        }
    }
}

impl<S: Symbol> MatchFrames<S> for Coder {
    fn run(&mut self, bits: &[u8], start: usize, symbols: &mut [S]) {
        let starts = (start..).step_by(self.size.bits);
        for (frame, start) in symbols.chunks_mut(self.size.symbols).zip(starts) {
            self.match_frame(bits, start, frame);
        }
    }
}

impl<S: Symbol> DematchFrames<S> for Coder {
    fn run(&mut self, symbols: &[S], out: &mut BitQueue, valid: &mut [bool]) {
        for (frame, valid) in symbols.chunks(self.size.symbols).zip(valid) {
            *valid = self.dematch_frame(frame, out);
        }
    }
}
