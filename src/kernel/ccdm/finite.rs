//! The mapping in finite precision, a frame at a time: an arithmetic code.
//!
//! The K bits are a binary fraction, which lies in an interval whose width has P bits. With n
//! symbols left, each gets a share of ⌊width/n⌋ + 1, and the last shares end with the interval.

use super::sum::Sum;
use super::urn::Urn;
use crate::kernel::{BitQueue, bits};
use crate::{FrameSize, Symbol};

/// The most bits of a width. The reciprocals divide any such width exactly.
pub(crate) const MAX_PRECISION: u32 = 47;

pub(super) struct Intervals {
    pub(super) size: FrameSize,
    pub(super) precision: u32,
    /// ⌈2⁶⁴/n⌉ for the n symbols left before each step. For the last it is one less, and so is the
    /// share, but that symbol gets the whole width anyway.
    pub(super) reciprocals: Vec<u64>,
}

impl Intervals {
    pub(super) fn new(size: FrameSize, precision: u32) -> Self {
        assert!((2..=MAX_PRECISION).contains(&precision));
        let lengths = (1..=size.symbols as u64).rev();
        let reciprocals = lengths
            .map(|left| (u64::MAX / left).saturating_add(1))
            .collect();
        Self {
            size,
            precision,
            reciprocals,
        }
    }

    /// The width of the first interval, which is that of all fractions.
    pub(super) fn whole(&self) -> u64 {
        1 << (self.precision - 1)
    }

    /// The bytes that hold the bits of a frame, and a load of zeros after them.
    pub(super) fn padded_bytes(&self) -> usize {
        self.size.bits.div_ceil(8) + 8
    }

    /// Room for the sum of any frame.
    pub(super) fn room(&self) -> Vec<u64> {
        vec![
            0;
            Sum::digits(
                self.size.bits,
                self.precision as usize * (self.size.symbols + 1)
            )
        ]
    }

    /// The shift that gives `width` its full precision.
    #[inline(always)]
    fn shift(&self, width: u64) -> u32 {
        width.leading_zeros() - (64 - self.precision)
    }

    /// Matches the frame in `padded`, which has [`Self::padded_bytes`].
    #[inline(always)]
    pub(super) fn match_frame<S: Symbol>(&self, mut urn: Urn, padded: &[u8], out: &mut [S]) {
        let (mut offset, mut width) = (0, self.whole());
        let (mut position, mut shift) = (0, self.precision - 1);
        for (symbol, &reciprocal) in out.iter_mut().zip(&self.reciprocals) {
            offset = offset << shift | bits::peek(padded, position) >> 1 >> (63 - shift);
            position = self.size.bits.min(position + shift as usize);
            let share = share(width, reciprocal);
            *symbol = S::from_index(urn.draw(&mut offset, &mut width, share).into());
            shift = self.shift(width);
            width <<= shift;
        }
    }

    /// Appends the bits of one frame to `out`, and says whether it was valid.
    #[inline(always)]
    pub(super) fn dematch_frame<S: Symbol>(
        &self,
        mut urn: Urn,
        room: &mut [u64],
        frame: &[S],
        out: &mut BitQueue,
    ) -> bool {
        let mut sum = Sum::new(room, self.size.bits);
        let (mut width, mut places) = (self.whole(), self.precision as usize - 1);
        for (&symbol, &reciprocal) in frame.iter().zip(&self.reciprocals) {
            let (share, (before, equal)) = (share(width, reciprocal), urn.take(symbol.into()));
            let start = width.min(share * before);
            sum.add(start as i64, places);
            width = (width - start).min(share * equal);
            if width == 0 {
                break;
            }
            let shift = self.shift(width);
            (width, places) = (width << shift, places + shift as usize);
        }
        sum.finish(width, places, out)
    }
}

#[inline(always)]
fn share(width: u64, reciprocal: u64) -> u64 {
    ((u128::from(width) * u128::from(reciprocal)) >> 64) as u64 + 1
}
