//! The "words" of a codebook file.

use std::fmt;
use std::io::{self, Write};

use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, SeqAccess, Visitor};

use crate::book::list::{WordList, sort_prefix_free};
use crate::book::{Book, check_size};
use crate::family::capped::Capped;
use crate::family::file::{Out, lines, value};
use crate::{CodebookDefect, Error, Result, limits};

/// The list under "words", flattened as it is read.
#[derive(Default)]
pub(crate) struct Words {
    list: WordList,
    /// The characters of all the codewords, and where each begins.
    codewords: Vec<u8>,
    starts: Vec<usize>,
    /// The limit at which the reading stopped.
    excess: Option<Error>,
}

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Words {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of words")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        #[derive(Deserialize)]
        #[serde(expecting = "a word with its \"bits\" and \"symbols\"")]
        struct Entry {
            bits: String,
            symbols: Capped<i64, { limits::WORD_SYMBOLS }>,
        }
        let mut narrow = Vec::new();
        while self.excess.is_none()
            && let Some(Entry { bits, symbols }) = entries.next_element()?
        {
            let word = self.list.len();
            let refuse = |problem| de::Error::custom(format!("word {word}: {problem}"));
            if bits.bytes().any(|bit| !matches!(bit, b'0' | b'1')) {
                return Err(refuse("its bits may hold only 0 and 1".into()));
            }
            let symbols = symbols.all("symbols in a word").unwrap_or_else(|excess| {
                self.excess = Some(excess);
                Vec::new()
            });
            narrow.clear();
            for symbol in symbols {
                let too_wide = |_| refuse(format!("symbol {symbol} is out of range"));
                narrow.push(u16::try_from(symbol).map_err(too_wide)?);
            }
            self.list.push(bits.len() as u32, &narrow);
            self.starts.push(self.codewords.len());
            self.codewords.extend_from_slice(bits.as_bytes());
            self.excess = self.excess.or(check_size(&self.list).err());
        }
        let mut words = self.list.len();
        while entries.next_element::<IgnoredAny>()?.is_some() {
            words += 1;
        }
        self.excess = limits::check("words", words, limits::WORDS)
            .err()
            .or(self.excess);
        Ok(self)
    }
}

impl Words {
    pub(crate) fn validate(self, alphabet: usize) -> Result<Book> {
        if let Some(excess) = self.excess {
            return Err(excess);
        }
        if self.list.len() < 2 {
            return Err(CodebookDefect::TooFewWords.into());
        }
        let codeword =
            |word: usize| &self.codewords[self.starts[word]..][..self.list.bits(word) as usize];
        sort_prefix_free(self.list.len(), codeword)
            .map_err(|(first, second)| CodebookDefect::CodewordsNotPrefixFree { first, second })?;
        let book = canonical_book(alphabet, &self.list)?;
        let differs = |&word: &usize| {
            !book
                .codeword(word)
                .bits()
                .eq(codeword(word).iter().map(|&bit| bit == b'1'))
        };
        match (0..self.list.len()).find(differs) {
            Some(word) => Err(CodebookDefect::NotCanonical { word }.into()),
            None => Ok(book),
        }
    }
}

/// The book of `list`, which must be in the order of its codewords already.
pub(crate) fn canonical_book(alphabet: usize, list: &WordList) -> Result<Book> {
    let book = Book::new(alphabet, list)?;
    let misplaced = book
        .words()
        .iter()
        .zip(list.iter())
        .position(|(ours, theirs)| ours != theirs);
    match misplaced {
        Some(word) => Err(CodebookDefect::NotCanonical { word }.into()),
        None => Ok(book),
    }
}

pub(super) fn write(out: &mut Out, book: &Book) -> io::Result<()> {
    lines(out, "words", 0..book.words().len(), |out, word| {
        write!(out, r#"{{"bits": "{}", "#, book.codeword(word))?;
        value(out, r#""symbols": "#, book.words().symbols(word), "}")
    })
}
