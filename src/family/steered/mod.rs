//! Steered frames: before each word, a table picks one of several prefix codes by the symbols and
//! the bits that are left.

mod census;
pub(super) mod design;
pub(super) mod file;
#[cfg(any(test, fuzzing))]
mod oracle;
mod usage;

use std::io;
use std::sync::Arc;

use super::file::Out;
use super::fit::Census;
use super::rom::bits_of;
use super::slow::{Remedy, SlowPath};
use super::task::Task;
use super::{About, Code, FrameCode, Group, MatcherKind};
use crate::book::Book;
use crate::book::steering::Steering;
use crate::hash::Hash;
use crate::kernel::coder::{DematchFrames, MatchFrames};
use crate::kernel::{Backend, STEERED_LANES, SteeredTables};
use crate::{FrameSize, Symbol};

pub(super) const ABOUT: About = About {
    design: Some(|target, size, request| design::design(&Task::new(target, size), request)),
    read: None,
    options: &[Group::Words],
    needs_scrambler: true,
    is_heuristic: true,
    has_short_frames: false,
    good_length: None,
};

/// The share of the words that may take the plain path without costing more than all the others.
const RARE: f64 = 0.05;

/// The words that the fast kernels take.
pub(super) fn short_words(alphabet: usize) -> Remedy {
    match SteeredTables::longest_word(alphabet) {
        (0, _) => Remedy::OtherMatcher,
        (symbols, bits) => Remedy::Words(symbols, bits),
    }
}

pub(super) struct Steered {
    steering: Arc<Steering>,
    tables: SteeredTables,
}

impl Steered {
    /// The books must have been validated for this `alphabet`.
    pub fn new(alphabet: usize, steering: Steering) -> Self {
        let steering = Arc::new(steering);
        Self {
            tables: SteeredTables::new(&steering, alphabet),
            steering,
        }
    }
}

impl Code for Steered {
    fn kind(&self) -> MatcherKind {
        MatcherKind::Steered
    }

    fn count_symbols(&self, counts: &mut [f64]) {
        for (book, uses) in self
            .steering
            .books()
            .iter()
            .zip(usage::book_uses(&self.steering))
        {
            book.count_symbols(uses, counts);
        }
    }

    fn hash(&self, hash: &mut Hash) {
        let (size, books) = (self.size(), self.steering.books());
        hash.numbers([1, size.bits, size.symbols, books.len()]);
        books.iter().for_each(|book| book.hash(hash));
        for row in (1..=size.symbols).map(|symbols_left| self.steering.row(symbols_left)) {
            hash.numbers([row.len()]);
            hash.numbers(
                row.iter()
                    .flat_map(|run| [run.book.into(), run.last as usize]),
            );
        }
    }

    fn write(&self, out: &mut Out) -> io::Result<()> {
        file::write(out, &self.steering)
    }

    fn table_bytes(&self) -> usize {
        self.tables.matcher_bytes()
    }

    fn slow_path(&self, alphabet: usize) -> Option<SlowPath> {
        let (symbols, bits) = SteeredTables::longest_word(alphabet);
        let long = |book: &Book| -> f64 {
            let long =
                (book.weighted_words()).filter(|word| word.1 > bits || word.2.len() > symbols);
            long.map(|word| word.0).sum()
        };
        let shares = Vec::from_iter(self.steering.books().iter().map(long));
        shares.iter().find(|&&share| share > RARE)?;
        let uses = usage::book_uses(&self.steering);
        let long: f64 = uses
            .iter()
            .zip(shares)
            .map(|(uses, share)| uses * share)
            .sum();
        let share = long / uses.iter().sum::<f64>();
        (share > RARE).then(|| SlowPath {
            cause: format!(
                "{:.0} % of their words are too long for the fast kernels",
                100.0 * share
            ),
            remedy: short_words(alphabet),
        })
    }

    #[cfg(any(test, fuzzing))]
    fn oracle(&self) -> Box<dyn super::Oracle> {
        Box::new(oracle::Books::new(&self.steering))
    }
}

impl FrameCode for Steered {
    fn lanes(&self) -> usize {
        STEERED_LANES
    }

    fn size(&self) -> FrameSize {
        self.steering.size()
    }

    fn storage_bits(&self, symbol_bits: usize) -> u64 {
        let (size, books) = (self.size(), self.steering.books());
        let book_bits = |book: &Book| {
            let word = book.longest_word() * symbol_bits + bits_of(book.longest_word());
            let words = book.words().len();
            words as u64 * word as u64 + (book.max_len() * bits_of(words)) as u64
        };
        let runs = (1..=size.symbols).map(|left| self.steering.row(left).len() as u64);
        let run_bits = bits_of(size.bits) + bits_of(books.len() - 1);
        books.iter().map(book_bits).sum::<u64>() + runs.sum::<u64>() * run_bits as u64
    }

    fn matcher<S: Symbol>(&self, backend: Backend) -> Box<dyn MatchFrames<S>> {
        Box::new(self.tables.matcher(backend))
    }

    fn dematcher<S: Symbol>(&self, backend: Backend) -> Box<dyn DematchFrames<S>> {
        Box::new(self.tables.dematcher(backend))
    }

    fn census<S: Symbol>(&self, alphabet: usize) -> Option<Arc<dyn Census<S> + '_>> {
        Some(Arc::new(census::Words::new(&self.steering, alphabet)))
    }
}
