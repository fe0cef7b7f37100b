//! The "books" and the "steering" of a codebook file.

use std::io::{self, Write};

use serde::Deserialize;

use crate::book::Book;
use crate::book::list::WordList;
use crate::book::steering::{Run, Steering};
use crate::family::capped::{Capped, Item};
use crate::family::file::{Out, lines, syntax, value};
use crate::family::prefix::file::canonical_book;
use crate::frame_size::FRAME_BITS;
use crate::{CodebookDefect, Error, FrameSize, Result, limits};

/// The numbers in a row of the steering, if each state has a run of its own.
const LONGEST_ROW: usize = 2 * (FRAME_BITS + 1);

pub(in crate::family) type Books = Capped<FrameBook, { limits::WORDS }>;
pub(in crate::family) type Rows = Capped<Capped<u32, LONGEST_ROW>, { limits::FRAME_SYMBOLS }>;

#[derive(Deserialize)]
#[serde(expecting = "a book with its \"lengths\" and \"words\"")]
pub(crate) struct FrameBook {
    lengths: Capped<u32, { limits::WORDS }>,
    words: Capped<Capped<u16, { limits::WORD_SYMBOLS }>, { limits::WORDS }>,
}

/// The limit on words holds for all the books of a frame together.
impl Item for FrameBook {
    fn weight(&self) -> usize {
        self.lengths.count().max(self.words.count()).max(1)
    }
}

pub(in crate::family) fn read(
    alphabet: usize,
    size: FrameSize,
    books: Books,
    rows: Rows,
) -> Result<Steering> {
    let book = |(index, book): (_, FrameBook)| {
        book.validate(alphabet)
            .map_err(|error| in_book(index, error))
    };
    let books = books.all("words")?.into_iter().enumerate().map(book);
    let books = books.collect::<Result<_>>()?;
    let rows = rows.all("rows in the steering")?.into_iter().enumerate();
    Steering::new(size, books, rows.map(runs).collect::<Result<_>>()?)
}

impl FrameBook {
    fn validate(self, alphabet: usize) -> Result<Book> {
        let (lengths, words) = (self.lengths.all("words")?, self.words.all("words")?);
        if lengths.len() != words.len() {
            return Err(syntax("it does not have one length per word"));
        }
        let mut list = WordList::default();
        for (bits, symbols) in lengths.into_iter().zip(words) {
            list.push(bits, &symbols.all("symbols in a word")?);
        }
        canonical_book(alphabet, &list)
    }
}

/// A row of the steering, from its pairs of a book and the number of states that pick it.
fn runs((index, row): (usize, Capped<u32, LONGEST_ROW>)) -> Result<Vec<Run>> {
    let refuse = || {
        let symbols_left = index + 1;
        syntax(format!(
            "row {symbols_left} of the steering must hold pairs of a book and a count above 0"
        ))
    };
    let mut end = 0u32;
    let run = |pair: &[u32]| {
        let &[book, count @ 1..=u32::MAX] = pair else {
            return Err(refuse());
        };
        end = end.saturating_add(count);
        let book = u8::try_from(book).unwrap_or(u8::MAX);
        Ok(Run {
            last: end - 1,
            book,
        })
    };
    row.all("numbers in a row of the steering")?
        .chunks(2)
        .map(run)
        .collect()
}

fn in_book(book: usize, error: Error) -> Error {
    match error {
        Error::InvalidCodebook(defect) => CodebookDefect::Book {
            book,
            defect: Box::new(defect),
        }
        .into(),
        other => other,
    }
}

pub(super) fn write(out: &mut Out, steering: &Steering) -> io::Result<()> {
    lines(out, "books", steering.books(), |out, book| {
        let (lengths, words): (Vec<u32>, Vec<&[u16]>) = book.words().iter().unzip();
        value(out, r#"{"lengths": "#, &lengths, ", ")?;
        value(out, r#""words": "#, &words, "}")
    })?;
    writeln!(out, ",")?;
    let rows = (1..=steering.size().symbols).map(|symbols_left| steering.runs(symbols_left));
    lines(out, "steering", rows, |out, runs| {
        let row = runs.flat_map(|(bits_left, book)| [book, bits_left.count()]);
        value(out, "", &Vec::from_iter(row), "")
    })
}
