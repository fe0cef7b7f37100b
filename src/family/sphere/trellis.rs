//! The counts of the enumerative trellis.
//!
//! Row n counts the words of n symbols, and a *state* says which of them. In ESS, state e is the
//! words within the level e. OESS also needs those at just that level, so there state 2e is the
//! words at the level e, and 2e + 1 those within it. A symbol takes its *step* from the state: its
//! weight, or twice that. Either way a count is the sum of those that its steps lead to.

use std::ops::Range;

use super::levels::Levels;
use crate::bisection::last_where;
use crate::family::kind::Precision;
use crate::kernel::long;
use crate::kernel::sphere::Float;
use crate::{Error, Result, limits};

/// What fixes the counts of a trellis.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    pub levels: &'a Levels,
    /// Whether it is that of OESS.
    pub ordered: bool,
    pub length: usize,
    /// The highest level that it counts.
    pub level: u64,
    pub precision: Precision,
}

impl Shape<'_> {
    fn width(&self) -> u64 {
        (self.level << u8::from(self.ordered)) + 1
    }

    /// The precision, if a [`Float`] holds it.
    fn short(&self) -> Option<u32> {
        significant(self.precision).filter(|&bits| bits <= u32::BITS)
    }

    /// Whether the trellis is within the limits on its memory and on the time to fill it.
    pub fn fits(&self) -> bool {
        let symbols = self.levels.within(self.level).len();
        let most = self.levels.most_bits(self.length, self.level);
        let per_symbol = libm::log2(symbols as f64);
        let limbs = |row: usize| match self.short() {
            Some(_) => 1,
            None => stride(most.min(row as f64 * per_symbol) as usize + 1, symbols),
        };
        let column: f64 = (0..=self.length).map(|row| limbs(row) as f64).sum();
        let limbs = column * self.width() as f64;
        8.0 * limbs <= limits::SPHERE_BYTES as f64
            && symbols as f64 * limbs <= limits::SPHERE_ADDITIONS as f64
    }

    /// The error for a shape that does not fit. A frame of another length would need the level
    /// that `level` returns.
    pub fn too_large(&self, level: impl Fn(usize) -> u64) -> Error {
        let fits = |length: u64| {
            let (length, level) = (length as usize, level(length as usize));
            Self {
                length,
                level,
                ..*self
            }
            .fits()
        };
        let longest = last_where(0..self.length as u64, fits) as usize;
        // Its three leading bits make a round number.
        let round = longest.checked_ilog2().map(|top| top.saturating_sub(2));
        Error::SphereTooLarge {
            symbols: self.length,
            working_symbols: round.map(|zeros| longest >> zeros << zeros),
        }
    }
}

/// The bits that a count is cut down to.
pub(super) fn significant(precision: Precision) -> Option<u32> {
    match precision {
        Precision::Exact => None,
        Precision::Bits(bits) => Some(bits),
    }
}

/// The limbs of a count, if those of the row before have `bits`.
fn stride(bits: usize, symbols: usize) -> usize {
    long::limbs(bits + symbols.next_power_of_two().ilog2() as usize)
}

pub(super) struct Trellis {
    pub steps: Vec<usize>,
    pub width: usize,
    pub counts: Counts,
    ordered: bool,
    length: usize,
}

pub(super) enum Counts {
    /// Row after row.
    Short(Vec<Float>),
    Long(Vec<LongRow>),
}

/// Counts of `stride` limbs each.
pub(super) struct LongRow {
    limbs: Vec<u64>,
    stride: usize,
}

impl LongRow {
    #[inline]
    fn count(&self, state: usize) -> &[u64] {
        &self.limbs[state * self.stride..][..self.stride]
    }
}

impl Trellis {
    pub fn new(shape: Shape) -> Result<Self> {
        if shape.precision == Precision::Bits(0) {
            return Err(Error::value("the precision", 0.0, "at least 1 bit"));
        }
        if !shape.fits() {
            let per_symbol = shape.level as f64 / shape.length as f64;
            return Err(shape.too_large(|length| (per_symbol * length as f64).ceil() as u64));
        }
        let weights = shape.levels.within(shape.level).iter();
        let steps: Vec<usize> = weights
            .map(|&weight| (weight as usize) << u8::from(shape.ordered))
            .collect();
        let width = shape.width() as usize;
        let empty = (0..width).map(|state| !shape.ordered || state == 0 || state % 2 == 1);
        let counts = match shape.short() {
            Some(bits) => Counts::Short(short_rows(empty, &steps, shape.length, bits)),
            None => Counts::Long(long_rows(empty, &steps, shape.length, shape.precision)),
        };
        Ok(Self {
            steps,
            width,
            counts,
            ordered: shape.ordered,
            length: shape.length,
        })
    }

    pub fn bytes(&self) -> usize {
        match &self.counts {
            Counts::Short(counts) => size_of_val(&counts[..]),
            Counts::Long(rows) => rows.iter().map(|row| size_of_val(&row.limbs[..])).sum(),
        }
    }

    /// The states of the last row whose words, in this order, are the frames within `level`.
    pub fn roots(&self, level: u64) -> Range<usize> {
        let top = (level as usize) << u8::from(self.ordered);
        top.saturating_sub(self.ordered.into())..top + 1
    }

    /// The bits that the frames within `level` carry.
    pub fn capacity(&self, level: u64) -> usize {
        let (mut total, mut spare) = (Vec::new(), [0; 2]);
        for root in self.roots(level) {
            let (lowest, limbs) = self.count(self.length, root, &mut spare);
            total.resize(total.len().max(lowest + limbs.len()) + 1, 0);
            long::add(&mut total[lowest..], limbs);
        }
        long::bit_len(&total).saturating_sub(1)
    }

    /// The least level up to `top` that carries `bits`.
    pub fn least_level(&self, bits: usize, top: u64) -> Option<u64> {
        (0..=top).find(|&level| self.capacity(level) >= bits)
    }

    /// A count, as the number of its low limbs that are zero, and the others.
    #[inline]
    pub fn count<'a>(
        &'a self,
        row: usize,
        state: usize,
        spare: &'a mut [u64; 2],
    ) -> (usize, &'a [u64]) {
        match &self.counts {
            Counts::Short(counts) => {
                let Float { mantissa, shift } = counts[row * self.width + state];
                let value = u128::from(mantissa) << (shift % 64);
                *spare = [value as u64, (value >> 64) as u64];
                (shift as usize / 64, long::trimmed(spare))
            }
            Counts::Long(rows) => (0, long::trimmed(rows[row].count(state))),
        }
    }

    /// A count, as its leading digits and the power of two that they are multiplied by.
    #[inline]
    pub fn magnitude(&self, row: usize, state: usize) -> (f64, usize) {
        match &self.counts {
            Counts::Short(counts) => {
                let Float { mantissa, shift } = counts[row * self.width + state];
                (mantissa.into(), shift as usize)
            }
            Counts::Long(rows) => {
                let count = rows[row].count(state);
                let shift = long::bit_len(count).saturating_sub(64);
                (long::window(count, shift) as f64, shift)
            }
        }
    }
}

/// `empty` says which states hold the word of no symbols.
fn short_rows(
    empty: impl ExactSizeIterator<Item = bool>,
    steps: &[usize],
    length: usize,
    precision: u32,
) -> Vec<Float> {
    let width = empty.len();
    let mut counts = Vec::with_capacity(width * (length + 1));
    counts.extend(empty.map(|holds| Float::cut(holds.into(), 0, precision)));
    // Terms whose shifts differ by no more than this add up in 64 bits.
    let room = 64 - precision - steps.len().next_power_of_two().ilog2();
    let mut sorted = Vec::with_capacity(steps.len());
    for start in (0..length).map(|row| row * width) {
        let mut affordable = 0;
        for state in 0..width {
            while steps.get(affordable).is_some_and(|&step| step <= state) {
                affordable += 1;
            }
            let terms = (steps[..affordable].iter()).map(|step| counts[start + state - step]);
            let widen = |(low, high), term: Float| (term.shift.min(low), term.shift.max(high));
            let (low, high) = terms.clone().fold((u32::MAX, 0), widen);
            let (sum, shift) = if high - low <= room {
                let aligned = |term: Float| u64::from(term.mantissa) << (term.shift - low);
                (terms.map(aligned).sum(), low)
            } else {
                // From the smallest term up, so that a bit is dropped only once no carry can come
                // from it.
                sorted.clear();
                sorted.extend(terms.rev());
                sorted.sort_unstable_by_key(|term| term.shift);
                sorted.iter().fold((0u64, low), |(sum, shift), term| {
                    let kept = sum.unbounded_shr(term.shift - shift);
                    (kept + u64::from(term.mantissa), term.shift)
                })
            };
            counts.push(Float::cut(sum, shift, precision));
        }
    }
    counts
}

fn long_rows(
    empty: impl ExactSizeIterator<Item = bool>,
    steps: &[usize],
    length: usize,
    precision: Precision,
) -> Vec<LongRow> {
    let (width, mut bits) = (empty.len(), 1);
    let limbs = empty.map(u64::from).collect();
    let mut rows = vec![LongRow { limbs, stride: 1 }];
    for before in 0..length {
        let stride = stride(bits, steps.len());
        let mut limbs = vec![0; width * stride];
        for (state, sum) in limbs.chunks_exact_mut(stride).enumerate() {
            for step in steps.iter().take_while(|&&step| step <= state) {
                long::add(sum, rows[before].count(state - step));
            }
            let len = long::bit_len(sum);
            bits = bits.max(len);
            if let Some(kept) = significant(precision) {
                let dropped = len.saturating_sub(kept as usize);
                sum[..dropped / 64].fill(0);
                sum[dropped / 64] &= u64::MAX << (dropped % 64);
            }
        }
        rows.push(LongRow { limbs, stride });
    }
    rows
}
