//! The books of a steered frame, and the rule that picks one before each word.

use std::ops::RangeInclusive;

use crate::book::{Book, Stride};
use crate::{CodebookDefect, FrameSize, Result, limits};

/// A stretch of one row of the steering: from the end of the run before it, or from 0, up to and
/// including `last` bits left, the frame continues with a word of `book`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) last: u32,
    pub(crate) book: u8,
}

/// Books, and a steering that is proven to end every frame with no bit and no symbol left.
///
/// The row for n symbols left covers 0 bits left up to the end of its last run. `new` checks that
/// the whole frame is a covered state, and that every word of the book picked in a covered state
/// leads to a covered state. With no symbols left, only 0 bits are covered.
#[derive(Debug)]
pub(crate) struct Steering {
    size: FrameSize,
    books: Vec<Book>,
    /// By symbols left, from 1.
    rows: Vec<Vec<Run>>,
}

impl Steering {
    /// `rows[n - 1]` is the row for n symbols left.
    pub(crate) fn new(size: FrameSize, books: Vec<Book>, rows: Vec<Vec<Run>>) -> Result<Self> {
        limits::check("books in a frame", books.len(), limits::FRAME_BOOKS)?;
        let words = books.iter().map(|book| book.words().len()).sum();
        limits::check("words", words, limits::WORDS)?;
        let symbols = books.iter().map(|book| book.words().total_symbols()).sum();
        limits::check("symbols in a codebook", symbols, limits::CODEBOOK_SYMBOLS)?;
        if rows.len() != size.symbols {
            let symbols_left = rows.len().min(size.symbols) + 1;
            return Err(defect(
                symbols_left,
                0,
                "does not have one row per symbol of the frame",
            ));
        }
        let steering = Self { size, books, rows };
        let extremes: Vec<_> = steering.books.iter().map(extreme_strides).collect();
        for symbols_left in 1..=size.symbols {
            steering.check_row(symbols_left, &extremes)?;
        }
        if steering.most_bits(size.symbols) < size.bits {
            return Err(defect(size.symbols, size.bits, "picks no book"));
        }
        Ok(steering)
    }

    /// Checks one row, given that those for fewer symbols are valid.
    fn check_row(&self, symbols_left: usize, extremes: &[Vec<Stride>]) -> Result<()> {
        if self.row(symbols_left).is_empty() {
            return Err(defect(symbols_left, 0, "picks no book"));
        }
        for (bits_left, book) in self.runs(symbols_left) {
            let (least, most) = (*bits_left.start(), *bits_left.end());
            let fail = |bits_left, problem| Err(defect(symbols_left, bits_left, problem));
            if bits_left.is_empty() || most > self.size.bits {
                return fail(
                    least,
                    "has a run that is empty or goes beyond the frame's bits",
                );
            }
            let Some(strides) = extremes.get(book) else {
                return fail(least, "picks a book that does not exist");
            };
            if self.books[book].max_len() > least {
                return fail(
                    least,
                    "overruns the frame: a codeword has more bits than are left",
                );
            }
            if self.books[book].longest_word() > symbols_left {
                return fail(
                    least,
                    "overruns the frame: a word has more symbols than are left",
                );
            }
            if strides
                .iter()
                .any(|s| most - s.bits > self.most_bits(symbols_left - s.symbols))
            {
                return fail(
                    most,
                    "overruns the frame: a word leaves more bits than the rest holds",
                );
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn size(&self) -> FrameSize {
        self.size
    }

    pub(crate) fn books(&self) -> &[Book] {
        &self.books
    }

    #[inline]
    pub(crate) fn row(&self, symbols_left: usize) -> &[Run] {
        &self.rows[symbols_left - 1]
    }

    /// The bits left that each run of a row covers, with its book.
    pub(crate) fn runs(
        &self,
        symbols_left: usize,
    ) -> impl Iterator<Item = (RangeInclusive<usize>, usize)> {
        self.row(symbols_left).iter().scan(0, |next, run| {
            let first = std::mem::replace(next, run.last as usize + 1);
            Some((first..=run.last as usize, usize::from(run.book)))
        })
    }

    /// The index of the book for a covered state with symbols left.
    #[inline]
    pub(crate) fn pick(&self, symbols_left: usize, bits_left: usize) -> usize {
        let row = self.row(symbols_left);
        row[row.partition_point(|run| (run.last as usize) < bits_left)]
            .book
            .into()
    }

    /// The most bits left that the steering covers.
    fn most_bits(&self, symbols_left: usize) -> usize {
        match symbols_left {
            0 => 0,
            _ => self
                .row(symbols_left)
                .last()
                .map_or(0, |run| run.last as usize),
        }
    }
}

/// For each number of symbols, the stride with the fewest bits: the one that leaves the most.
fn extreme_strides(book: &Book) -> Vec<Stride> {
    let mut strides = book.strides();
    strides.dedup_by_key(|stride| stride.symbols);
    strides
}

fn defect(symbols_left: usize, bits_left: usize, problem: &'static str) -> crate::Error {
    CodebookDefect::Steering {
        symbols_left,
        bits_left,
        problem,
    }
    .into()
}
