//! How often a steered frame uses each of its books, on uniform data.

use std::collections::VecDeque;
use std::ops::Range;

use crate::book::Book;
use crate::book::steering::Steering;

/// States less likely than this are forgotten at the edges of a row. All of them together weigh
/// less than the rounding errors of the rest.
const NEGLIGIBLE: f64 = 1e-19;

/// The expected number of words per frame from each book, by following the probability of every
/// state (symbols left, bits left) through the frame.
pub(super) fn book_uses(steering: &Steering) -> Vec<f64> {
    let strides: Vec<_> = steering.books().iter().map(Book::strides).collect();
    let reach = steering
        .books()
        .iter()
        .map(Book::longest_word)
        .max()
        .unwrap_or(1);
    let size = steering.size();
    let mut uses = vec![0.0; strides.len()];
    // The rows with 0, 1, 2, … symbols fewer than the current one.
    let mut ahead = VecDeque::from(vec![Row::default(); reach]);
    ahead[0].cover(size.bits..size.bits + 1)[0] = 1.0;
    for symbols_left in (1..=size.symbols).rev() {
        let row = ahead.pop_front().unwrap_or_default();
        ahead.push_back(Row::default());
        let likely = row.likely();
        for (bits_left, book) in steering.runs(symbols_left) {
            let start = likely.start.max(*bits_left.start());
            let end = likely.end.min(bits_left.end() + 1);
            if start >= end {
                continue;
            }
            let mass = &row.mass[start - row.first..end - row.first];
            uses[book] += mass.iter().sum::<f64>();
            for stride in &strides[book] {
                let after = ahead[stride.symbols - 1].cover(start - stride.bits..end - stride.bits);
                for (after, before) in after.iter_mut().zip(mass) {
                    *after += before * stride.probability;
                }
            }
        }
    }
    uses
}

/// The probability of passing through each number of bits left, from `first` on.
#[derive(Clone, Default)]
struct Row {
    first: usize,
    mass: Vec<f64>,
}

impl Row {
    /// The entries for `bits_left`, which the row grows to hold.
    fn cover(&mut self, bits_left: Range<usize>) -> &mut [f64] {
        if self.mass.is_empty() {
            self.first = bits_left.start;
        }
        if bits_left.start < self.first {
            // Some spare room, as the next stride is likely to reach lower still.
            let first = bits_left.start.saturating_sub(32);
            self.mass
                .splice(0..0, std::iter::repeat_n(0.0, self.first - first));
            self.first = first;
        }
        let (start, end) = (bits_left.start - self.first, bits_left.end - self.first);
        if self.mass.len() < end {
            self.mass.resize(end, 0.0);
        }
        &mut self.mass[start..end]
    }

    /// The bits left between the negligible edges.
    fn likely(&self) -> Range<usize> {
        let start = self.mass.iter().position(|&p| p > NEGLIGIBLE).unwrap_or(0);
        let end = self
            .mass
            .iter()
            .rposition(|&p| p > NEGLIGIBLE)
            .map_or(0, |last| last + 1);
        self.first + start..self.first + end
    }
}
