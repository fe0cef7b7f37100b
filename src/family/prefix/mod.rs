//! Prefix codes: block codes and tuned words. One [`Book`] parses a stream of any length.

pub(super) mod design;
pub(super) mod file;
#[cfg(any(test, fuzzing))]
pub(super) mod oracle;
pub(super) mod reader;
pub(super) mod word;

use std::io;
use std::sync::Arc;

use super::file::Out;
use super::{About, Code, Group, Mapping, MatcherKind};
use crate::book::list::WordList;
use crate::book::{Book, check_size};
use crate::hash::Hash;
use crate::kernel::{DematchTables, MatchTables};
use crate::{CodebookDefect, Result};

pub(super) const ABOUT: About = About {
    design: None,
    read: None,
    options: &[Group::Words],
    needs_scrambler: true,
    is_heuristic: false,
    has_short_frames: false,
    good_length: None,
};

pub(super) struct Prefix {
    alphabet: usize,
    pub book: Arc<Book>,
    pub matching: MatchTables,
    pub dematching: DematchTables,
}

impl Prefix {
    /// `book` must have been validated for this `alphabet`.
    pub fn new(alphabet: usize, book: Book) -> Self {
        let book = Arc::new(book);
        Self {
            alphabet,
            matching: MatchTables::new(&book),
            dematching: DematchTables::new(&book, alphabet),
            book,
        }
    }
}

impl Mapping {
    pub(crate) fn from_words<W: AsRef<[u16]>>(
        alphabet: usize,
        words: impl IntoIterator<Item = (u32, W)>,
    ) -> Result<Self> {
        super::check_alphabet(alphabet)?;
        let mut list = WordList::default();
        for (bits, symbols) in words {
            list.push(bits, symbols.as_ref());
            check_size(&list)?;
        }
        Self::from_list(alphabet, &list)
    }

    fn from_list(alphabet: usize, list: &WordList) -> Result<Self> {
        if list.len() < 2 {
            return Err(CodebookDefect::TooFewWords.into());
        }
        Self::new(alphabet, Prefix::new(alphabet, Book::new(alphabet, list)?))
    }
}

impl Code for Prefix {
    fn kind(&self) -> MatcherKind {
        MatcherKind::Prefix
    }

    fn count_symbols(&self, counts: &mut [f64]) {
        self.book.count_symbols(1.0, counts);
    }

    fn hash(&self, hash: &mut Hash) {
        hash.numbers([0]);
        self.book.hash(hash);
    }

    fn write(&self, out: &mut Out) -> io::Result<()> {
        file::write(out, &self.book)
    }

    fn table_bytes(&self) -> usize {
        self.matching
            .bytes(if self.alphabet <= 256 { 1 } else { 2 })
    }

    #[cfg(any(test, fuzzing))]
    fn oracle(&self) -> Box<dyn super::Oracle> {
        Box::new(oracle::Maps::new(&self.book))
    }
}
