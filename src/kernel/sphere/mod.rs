//! Sphere shaping with short counts, on a window of the rank.
//!
//! The counts that decide a symbol have few digits, and are nearly as large as the count of their
//! state. So 32 bits of the rank, from the leading bit of that count down, are all that a step
//! reads or changes. The window slides as the counts shrink.
//!
//! The tables cover the corridor of likely states. A frame that leaves it, or takes a step so
//! unlikely that the window cannot hold it, is reported to the caller, who does it again plainly.
//! The frames of a batch take each row in turn, so that they share its cache lines.

mod dematching;
mod lanes;
mod matching;

use std::ops::Range;

pub(crate) use dematching::{DematchTable, WindowDematcher};
pub(crate) use matching::{MatchTable, WindowMatcher};

use crate::FrameSize;

/// The frames in a batch. A large table comes from memory once for each batch, so they are many.
pub(crate) const LANES: usize = 512;
/// The most symbols in use.
pub(crate) const SYMBOLS: usize = 16;
/// The most significant bits of a count.
pub(crate) const PRECISION: u32 = 20;

/// The integer `mantissa` · 2^`shift`. The shift is zero unless the mantissa has all its bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Float {
    pub mantissa: u32,
    pub shift: u32,
}

impl Float {
    /// The leading `precision` bits of `value` · 2^`shift`.
    #[inline]
    pub(crate) fn cut(value: u64, shift: u32, precision: u32) -> Self {
        let excess = (64 - value.leading_zeros()).saturating_sub(precision);
        Self {
            mantissa: (value >> excess) as u32,
            shift: shift + excess,
        }
    }

    /// The bits up to and including the leading one.
    fn len(self) -> u32 {
        32 - self.mantissa.leading_zeros() + self.shift
    }

    /// The value in a window of `width` bits that ends below bit `len`, if the window holds it.
    fn in_window(self, len: u32, width: u32) -> Option<u64> {
        match self.mantissa {
            0 => Some(0),
            _ if self.len() > len => None,
            mantissa => Some(u64::from(mantissa) << (self.shift + width).checked_sub(len)?),
        }
    }
}

/// The trellis that the tables are made from.
///
/// Each root has a trellis of its own, a *sheet*. In `counts` the states of the sheets alternate.
/// The tables keep them apart, as most frames start in the first.
pub(crate) struct Corridor<'a> {
    pub size: FrameSize,
    pub precision: u32,
    /// The rows of counts, for 0 to N symbols.
    pub counts: &'a [Float],
    pub width: usize,
    /// The symbols in their order, and what each takes from the state. The first takes nothing.
    pub symbols: &'a [u16],
    pub steps: &'a [usize],
    /// The one or two states at which frames start, in their order.
    pub roots: Range<usize>,
    /// For each row, the states that the tables cover.
    pub states: &'a [Range<usize>],
}

impl Corridor<'_> {
    /// Whether the windows can run this trellis, with `bytes` for the table of each direction.
    pub(crate) fn suits(&self, bytes: usize) -> bool {
        self.symbols.len() <= SYMBOLS
            && self.precision <= PRECISION
            && self.top_len() as usize <= self.size.bits + 24
            && self.records() <= bytes / self.matching_record().max(4 * (self.steps.len() + 1))
    }

    /// The bytes of the matcher's table.
    pub(crate) fn matching_bytes(&self) -> usize {
        self.records() * self.matching_record()
    }

    fn matching_record(&self) -> usize {
        16 * matching::quads(self.symbols.len())
    }

    /// A state or a step, counted within its sheet.
    fn level(&self, state: usize) -> usize {
        state / self.roots.len()
    }

    /// The row before each symbol of a frame, with the levels that the tables cover.
    fn rows(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let levels =
            |states: &Range<usize>| self.level(states.start)..states.end.div_ceil(self.roots.len());
        self.states.iter().map(levels).enumerate().skip(1).rev()
    }

    fn records(&self) -> usize {
        self.roots.len()
            * self
                .rows()
                .map(|(_, levels)| levels.len() + 1)
                .sum::<usize>()
    }

    /// A table of `len` items to a record. `fill` gets a record, the count of its state, and the
    /// counts that the steps from there lead to. A record that is left out has a count of zero.
    fn table(
        &self,
        len: usize,
        fill: impl Fn(&mut [u32], Float, &mut dyn Iterator<Item = Float>),
    ) -> Table {
        let mut items = vec![0; self.records() * len];
        let sheet = items.len() / self.roots.len();
        let (mut rows, mut start) = (Vec::new(), 0);
        for (row, levels) in self.rows() {
            for (index, root) in self.roots.clone().enumerate() {
                let records = items[index * sheet + start..].chunks_mut(len);
                let states = (levels.clone())
                    .map(|level| level * self.roots.len() + root % self.roots.len());
                for (record, state) in records.zip(states).filter(|&(_, state)| state < self.width)
                {
                    let next = (self.steps.iter()).map_while(|&step| state.checked_sub(step));
                    fill(
                        record,
                        self.count(row, state),
                        &mut next.map(|state| self.count(row - 1, state)),
                    );
                }
            }
            let [first, last] = [levels.start, levels.len()].map(|levels| (levels * len) as u32);
            rows.push(Row { start, first, last });
            start += (levels.len() + 1) * len;
        }
        let root = |index: usize| Root {
            state: (self.level(self.roots.start + index) * len) as u32,
            sheet: (index * sheet) as u32,
        };
        let first = self.count(self.size.symbols, self.roots.start);
        let is_busy = first
            .in_window(self.size.bits as u32, 32)
            .is_some_and(|share| share < 7 << 29);
        Table {
            busy_sheet: if is_busy { sheet } else { 0 },
            size: self.size,
            items,
            rows,
            roots: [root(0), root(self.roots.len() - 1)],
        }
    }

    fn count(&self, row: usize, state: usize) -> Float {
        self.counts[row * self.width + state]
    }

    fn root_counts(&self) -> impl Iterator<Item = Float> {
        (self.roots.clone()).map(|root| self.count(self.size.symbols, root))
    }

    /// A number of bits that holds 2ᴷ and the counts of the roots.
    fn top_len(&self) -> u32 {
        (self.root_counts().map(Float::len)).fold(self.size.bits as u32 + 1, u32::max)
    }
}

/// Each of `counts` with the sum of those before it, in a window of `width` bits that ends below
/// bit `len`, for as long as the window holds that sum.
fn offsets(
    counts: impl Iterator<Item = Float>,
    len: u32,
    width: u32,
) -> impl Iterator<Item = (u32, Float)> {
    counts.scan(Some(0u64), move |sum, count| {
        let offset = sum.filter(|sum| sum >> width == 0)?;
        *sum = count.in_window(len, width).map(|count| offset + count);
        Some((offset as u32, count))
    })
}

/// A record for each state of the corridor. States and places count the items of the records.
struct Table {
    size: FrameSize,
    /// Sheet after sheet, which all have the same rows.
    items: Vec<u32>,
    /// One for each symbol of a frame, in their order.
    rows: Vec<Row>,
    /// The first and the last.
    roots: [Root; 2],
    /// Where the second sheet starts, if more than an eighth of the frames take it, and else zero.
    busy_sheet: usize,
}

#[derive(Clone, Copy)]
struct Root {
    state: u32,
    /// Where its sheet starts.
    sheet: u32,
}

/// The records of consecutive states, and then one that stands for all others.
#[derive(Clone, Copy)]
struct Row {
    /// Where in a sheet it starts.
    start: usize,
    /// The state of its first record, and the place of its last.
    first: u32,
    last: u32,
}
