//! Reading the codebook file. Nothing in it is trusted.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, SeqAccess, Visitor};

use super::book::check_size;
use super::capped::{Capped, Item};
use super::list::sort_prefix_free;
use super::{
    Book, Codebook, FORMAT, FRAME_BITS, FrameSize, Layout, Radix, Run, Steering, VERSION, WordList,
};
use crate::{CodebookDefect, Error, Result, limits};

/// The numbers in a row of the steering, if each state has a run of its own.
const LONGEST_ROW: usize = 2 * (FRAME_BITS + 1);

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

    /// Reads and validates a codebook file from `reader`, which need not be buffered. The text is
    /// UTF-8, or UTF-16 with a byte order mark.
    ///
    /// # Errors
    ///
    /// Those of `reader`, and as for [`from_json`](Self::from_json).
    pub fn read(reader: impl Read) -> Result<Self> {
        let mut reader = reader.take(limits::CODEBOOK_FILE_BYTES as u64 + 1);
        let mut text = Vec::new();
        // The wrong file may be huge or endless, and its start gives it away.
        reader.by_ref().take(1 << 16).read_to_end(&mut text)?;
        check_start(&utf8(&text))?;
        reader.read_to_end(&mut text)?;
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
    points: Option<Capped<f64, { limits::ALPHABET }>>,
    words: Option<Words>,
    frame: Option<Frame>,
}

#[derive(Deserialize)]
#[serde(expecting = "a frame with its \"bits\" and \"symbols\"")]
struct Frame {
    bits: usize,
    symbols: usize,
    books: Option<Capped<FrameBook, { limits::WORDS }>>,
    steering: Option<Capped<Capped<u32, LONGEST_ROW>, { limits::FRAME_SYMBOLS }>>,
    digits: Option<Capped<u16, { limits::ALPHABET }>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a book with its \"lengths\" and \"words\"")]
struct FrameBook {
    lengths: Capped<u32, { limits::WORDS }>,
    words: Capped<Capped<u16, { limits::WORD_SYMBOLS }>, { limits::WORDS }>,
}

/// The limit on words holds for all the books of a frame together.
impl Item for FrameBook {
    fn weight(&self) -> usize {
        self.lengths.count().max(self.words.count()).max(1)
    }
}

/// The list under "words", flattened as it is read.
#[derive(Default)]
struct Words {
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

fn parse(text: &[u8]) -> Result<Codebook> {
    check_file_size(text.len())?;
    let text = &*utf8(text);
    let Header { format, version } = serde_json::from_slice(text).map_err(syntax)?;
    if format.as_deref() != Some(FORMAT) {
        return Err(CodebookDefect::WrongFormat.into());
    }
    match version {
        Some(VERSION) => {}
        Some(version) => return Err(CodebookDefect::UnknownVersion { version }.into()),
        None => return Err(syntax("missing field `version`")),
    }
    let contents: Contents = serde_json::from_slice(text).map_err(syntax)?;
    let alphabet = contents.alphabet;
    let layout = match (contents.words, contents.frame) {
        (Some(words), None) => Layout::Words(words.validate(alphabet)?),
        (None, Some(frame)) => frame.validate(alphabet)?,
        _ => return Err(syntax("the file must have either \"words\" or \"frame\"")),
    };
    let codebook = Codebook::from_layout(alphabet, layout)?;
    match contents.points {
        Some(points) => codebook.with_points(points.all("signal points")?),
        None => Ok(codebook),
    }
}

impl Words {
    fn validate(self, alphabet: usize) -> Result<Book> {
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

impl Frame {
    fn validate(self, alphabet: usize) -> Result<Layout> {
        let size = FrameSize::new(self.bits, self.symbols)?;
        match (self.books, self.steering, self.digits) {
            (Some(books), Some(rows), None) => {
                let books = books.all("words")?;
                let books = books.into_iter().enumerate().map(|(index, book)| {
                    book.validate(alphabet)
                        .map_err(|error| in_book(index, error))
                });
                let books = books.collect::<Result<_>>()?;
                let rows = rows.all("rows in the steering")?;
                let rows = rows
                    .into_iter()
                    .enumerate()
                    .map(runs)
                    .collect::<Result<_>>()?;
                Ok(Layout::Steered(Steering::new(size, books, rows)?))
            }
            (None, None, Some(digits)) => Ok(Layout::Radix(Radix::new(
                alphabet,
                size,
                digits.all("digits")?,
            )?)),
            _ => Err(syntax(
                "a frame must have either \"books\" and \"steering\", or \"digits\"",
            )),
        }
    }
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

/// Refuses a file that cannot be a codebook, however it goes on.
fn check_start(mut start: &[u8]) -> Result<()> {
    // Half a number, such as `1.` or `-`, would be a syntax error and not an early end.
    while let [rest @ .., b'-' | b'+' | b'.' | b'e' | b'E'] = start {
        start = rest;
    }
    match serde_json::from_slice::<Header>(start) {
        Err(error) if !error.is_eof() => Err(syntax(error)),
        _ => Ok(()),
    }
}

/// The text without its byte order mark. Windows PowerShell redirects output as UTF-16.
fn utf8(text: &[u8]) -> Cow<'_, [u8]> {
    let (rest, unit): (_, fn([u8; 2]) -> u16) = match text {
        [0xff, 0xfe, rest @ ..] => (rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => (rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => return rest.into(),
    };
    let units = rest.as_chunks().0.iter().map(|&pair| unit(pair));
    let characters = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER));
    String::from_iter(characters).into_bytes().into()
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
