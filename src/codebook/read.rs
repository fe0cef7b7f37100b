//! Reading the codebook file. Nothing in it is trusted.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};

use super::book::check_size;
use super::list::sort_prefix_free;
use super::{Book, Codebook, FORMAT, FrameSize, Layout, Radix, Run, Steering, VERSION, WordList};
use crate::{CodebookDefect, Error, Result, limits};

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

impl Codebook {
    /// Reads and validates the text of a codebook file.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCodebook`] names what is wrong with it; [`Error::TooLarge`] beyond the
    /// [`limits`].
    pub fn from_json(text: &str) -> Result<Self> {
        parse(text.as_bytes())
    }

    /// Reads and validates a codebook file from `reader`, which need not be buffered.
    ///
    /// # Errors
    ///
    /// Those of `reader`, and as for [`from_json`](Self::from_json).
    pub fn read(reader: impl Read) -> Result<Self> {
        let mut reader = reader.take(limits::CODEBOOK_FILE_BYTES as u64 + 1);
        let mut text = Vec::new();
        // The wrong file may be huge or endless, and its start gives it away.
        reader.by_ref().take(1 << 16).read_to_end(&mut text)?;
        match header(&text) {
            Err(error) if !error.is_eof() => return Err(syntax(error)),
            _ => reader.read_to_end(&mut text)?,
        };
        parse(&text)
    }

    /// Reads and validates the codebook file at `path`.
    ///
    /// # Errors
    ///
    /// The file cannot be read, and as for [`from_json`](Self::from_json).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let file = File::open(path)?;
        check_file_size(usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX))?;
        Self::read(file)
    }
}

/// The keys that every version has. They are read first, as they say how to read the rest.
#[derive(Deserialize)]
#[serde(expecting = "the JSON object of a codebook file")]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
struct Contents {
    alphabet: usize,
    points: Option<Vec<f64>>,
    words: Option<Words>,
    frame: Option<Frame>,
}

#[derive(Deserialize)]
struct Frame {
    bits: usize,
    symbols: usize,
    books: Option<Vec<FrameBook>>,
    steering: Option<Vec<Vec<u32>>>,
    digits: Option<Vec<u16>>,
}

#[derive(Deserialize)]
struct FrameBook {
    lengths: Vec<u32>,
    words: Vec<Vec<u16>>,
}

/// The list under "words", flattened as it is read.
#[derive(Default)]
struct Words {
    list: WordList,
    /// The characters of all the codewords, and where each begins.
    codewords: Vec<u8>,
    starts: Vec<usize>,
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
            symbols: Vec<i64>,
        }
        let mut narrow = Vec::new();
        while let Some(Entry { bits, symbols }) = entries.next_element()? {
            let word = self.list.len();
            let refuse = |problem| de::Error::custom(format!("word {word}: {problem}"));
            if bits.bytes().any(|bit| !matches!(bit, b'0' | b'1')) {
                return Err(refuse("its bits may hold only 0 and 1".into()));
            }
            narrow.clear();
            for symbol in symbols {
                let too_wide = |_| refuse(format!("symbol {symbol} is out of range"));
                narrow.push(u16::try_from(symbol).map_err(too_wide)?);
            }
            self.list.push(bits.len() as u32, &narrow);
            self.starts.push(self.codewords.len());
            self.codewords.extend_from_slice(bits.as_bytes());
            check_size(&self.list).map_err(de::Error::custom)?;
        }
        Ok(self)
    }
}

fn parse(text: &[u8]) -> Result<Codebook> {
    check_file_size(text.len())?;
    let Header { format, version } = header(text).map_err(syntax)?;
    if format.as_deref() != Some(FORMAT) {
        return Err(CodebookDefect::WrongFormat.into());
    }
    match version {
        Some(VERSION) => {}
        Some(version) => return Err(CodebookDefect::UnknownVersion { version }.into()),
        None => return Err(syntax("missing field `version`")),
    }
    let contents: Contents = serde_json::from_slice(without_mark(text)).map_err(syntax)?;
    let alphabet = contents.alphabet;
    let layout = match (contents.words, contents.frame) {
        (Some(words), None) => Layout::Words(words.validate(alphabet)?),
        (None, Some(frame)) => frame.validate(alphabet)?,
        _ => return Err(syntax("the file must have either \"words\" or \"frame\"")),
    };
    let codebook = Codebook::from_layout(alphabet, layout)?;
    match contents.points {
        Some(points) => codebook.with_points(points),
        None => Ok(codebook),
    }
}

impl Words {
    fn validate(self, alphabet: usize) -> Result<Book> {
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

impl Frame {
    fn validate(self, alphabet: usize) -> Result<Layout> {
        let size = FrameSize::new(self.bits, self.symbols)?;
        match (self.books, self.steering, self.digits) {
            (Some(books), Some(rows), None) => {
                let books = books.iter().enumerate().map(|(index, book)| {
                    book.validate(alphabet)
                        .map_err(|error| in_book(index, error))
                });
                let books = books.collect::<Result<_>>()?;
                let rows = rows.iter().enumerate().map(runs).collect::<Result<_>>()?;
                Ok(Layout::Steered(Steering::new(size, books, rows)?))
            }
            (None, None, Some(digits)) => Ok(Layout::Radix(Radix::new(alphabet, size, digits)?)),
            _ => Err(syntax(
                "a frame must have either \"books\" and \"steering\", or \"digits\"",
            )),
        }
    }
}

impl FrameBook {
    fn validate(&self, alphabet: usize) -> Result<Book> {
        if self.lengths.len() != self.words.len() {
            return Err(syntax("it does not have one length per word"));
        }
        let mut list = WordList::default();
        for (&bits, symbols) in self.lengths.iter().zip(&self.words) {
            list.push(bits, symbols);
        }
        canonical_book(alphabet, &list)
    }
}

/// The book of `list`, which must be in the order of its codewords already.
fn canonical_book(alphabet: usize, list: &WordList) -> Result<Book> {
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

/// A row of the steering, from its pairs of a book and the number of states that pick it.
fn runs((index, row): (usize, &Vec<u32>)) -> Result<Vec<Run>> {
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
    row.chunks(2).map(run).collect()
}

fn header(text: &[u8]) -> serde_json::Result<Header> {
    serde_json::from_slice(without_mark(text))
}

fn without_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text)
}

fn check_file_size(bytes: usize) -> Result<()> {
    limits::check(
        "bytes in a codebook file",
        bytes,
        limits::CODEBOOK_FILE_BYTES,
    )
}

fn syntax(message: impl ToString) -> Error {
    CodebookDefect::Syntax {
        message: message.to_string(),
    }
    .into()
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
