//! The validated codebook, and its file.

mod book;
mod cache;
mod canonical;
mod capped;
mod fingerprint;
mod list;
mod radix;
mod read;
mod steering;
mod trie;
mod usage;
mod word;
mod write;

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) use book::{Book, Stride};
pub(crate) use canonical::Codeword;
pub(crate) use list::WordList;
pub(crate) use radix::Radix;
pub(crate) use steering::{Run, Steering};
pub(crate) use trie::{Branch, Trie};
pub use word::Word;

use crate::{CodebookDefect, Error, Pmf, Result, limits};

const FORMAT: &str = "dyadix-codebook";
const VERSION: u64 = 1;

/// The bits that the longest frame carries on the largest alphabet.
const FRAME_BITS: usize = limits::ALPHABET.ilog2() as usize * limits::FRAME_SYMBOLS;

/// The mapping between bits and symbols: all that the two ends of a link share.
///
/// Most codebooks pair a full prefix-free set of *codewords*, which are bit strings, with a
/// prefix-free set of *words*, which are runs of symbols. Others map fixed [frames](Self::frame).
/// A [`Designer`](crate::Designer) makes either kind. Every codebook is validated when it is
/// built or read. Clones are cheap, and share the tables of their matchers.
///
/// ```
/// use dyadix::Codebook;
///
/// let code = Codebook::from_lengths(&[Some(1), Some(2), Some(2), None])?;
/// assert_eq!(code.rate(), 1.5);
/// assert_eq!(code.symbol_pmf().probabilities(), [0.5, 0.25, 0.25, 0.0]);
/// assert_eq!(Codebook::from_json(&code.to_json())?, code);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone)]
pub struct Codebook {
    mapping: Arc<Mapping>,
    points: Option<Arc<[f64]>>,
}

struct Mapping {
    alphabet: usize,
    layout: Layout,
    symbol_pmf: OnceLock<Pmf>,
    fingerprint: OnceLock<u64>,
    cache: cache::Cache,
}

/// How a codebook maps bits to symbols.
#[derive(Debug)]
pub(crate) enum Layout {
    Words(Book),
    Steered(Steering),
    Radix(Radix),
}

/// The size of a fixed frame: exactly `bits` in, exactly `symbols` out.
///
/// ```
/// let target = dyadix::Pmf::maxwell_boltzmann(4, 1.75)?;
/// let code = dyadix::Designer::new(target).frame_symbols(96).codebook()?;
/// let frame = code.frame().unwrap();
/// assert_eq!((frame.bits, frame.symbols), (168, 96));
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FrameSize {
    /// The data bits in a frame, K.
    pub bits: usize,
    /// The symbols in a frame, N.
    pub symbols: usize,
}

impl FrameSize {
    pub(crate) fn new(bits: usize, symbols: usize) -> Result<Self> {
        limits::check("symbols in a frame", symbols, limits::FRAME_SYMBOLS)?;
        limits::check("bits in a frame", bits, FRAME_BITS)?;
        match (bits, symbols) {
            (_, 0) => Err(Error::value(
                "the number of symbols in a frame",
                0.0,
                "at least 1",
            )),
            (0, _) => Err(Error::value(
                "the number of bits in a frame",
                0.0,
                "at least 1",
            )),
            _ => Ok(Self { bits, symbols }),
        }
    }
}

impl Codebook {
    /// The code that gives symbol i a codeword of `lengths[i]` bits, or none.
    ///
    /// # Errors
    ///
    /// As for [`from_words`](Self::from_words).
    pub fn from_lengths(lengths: &[Option<u32>]) -> Result<Self> {
        let words = lengths.iter().zip(0..=u16::MAX);
        let words = words.filter_map(|(bits, symbol)| Some(((*bits)?, [symbol])));
        Self::from_words(lengths.len(), words)
    }

    /// The code with these words, each given as the length of its codeword and its symbols, in any
    /// order. Codewords are assigned canonically: shorter first, equal lengths in the
    /// lexicographic order of their words.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCodebook`] if the Kraft sum of the lengths is not 1, the words are not
    /// prefix-free, or a symbol is not below `alphabet`; [`Error::TooLarge`] beyond the
    /// [`limits`].
    pub fn from_words<W: AsRef<[u16]>>(
        alphabet: usize,
        words: impl IntoIterator<Item = (u32, W)>,
    ) -> Result<Self> {
        check_alphabet(alphabet)?;
        let mut list = WordList::default();
        for (bits, symbols) in words {
            list.push(bits, symbols.as_ref());
            book::check_size(&list)?;
        }
        Self::from_list(alphabet, list)
    }

    pub(crate) fn from_list(alphabet: usize, list: WordList) -> Result<Self> {
        if list.len() < 2 {
            return Err(CodebookDefect::TooFewWords.into());
        }
        Self::from_layout(alphabet, Layout::Words(Book::new(alphabet, &list)?))
    }

    /// `layout` must have been validated for this `alphabet`.
    pub(crate) fn from_layout(alphabet: usize, layout: Layout) -> Result<Self> {
        check_alphabet(alphabet)?;
        let mapping = Arc::new(Mapping {
            alphabet,
            layout,
            symbol_pmf: OnceLock::new(),
            fingerprint: OnceLock::new(),
            cache: cache::Cache::default(),
        });
        Ok(Self {
            mapping,
            points: None,
        })
    }

    /// This code with a signal point for each symbol: `levels`, scaled to unit mean energy under
    /// the code's own [PMF](Self::symbol_pmf).
    ///
    /// # Errors
    ///
    /// There is not one finite level per symbol, or their mean energy is zero.
    pub fn with_levels(self, levels: &[f64]) -> Result<Self> {
        self.check_points(levels)?;
        let energies: Vec<f64> = levels.iter().map(|level| level * level).collect();
        let energy = self.symbol_pmf().mean(&energies);
        if !energy.is_normal() {
            return Err(Error::value(
                "the mean energy of the levels",
                energy,
                "positive and finite",
            ));
        }
        self.with_points(levels.iter().map(|level| level / energy.sqrt()).collect())
    }

    fn with_points(mut self, points: Vec<f64>) -> Result<Self> {
        self.check_points(&points)?;
        self.points = Some(points.into());
        Ok(self)
    }

    fn check_points(&self, points: &[f64]) -> Result<()> {
        Error::expect_size("signal points", self.alphabet(), points.len())?;
        match points.iter().position(|point| !point.is_finite()) {
            Some(index) => Err(Error::entry(
                "the signal point",
                index,
                points[index],
                "finite",
            )),
            None => Ok(()),
        }
    }

    /// The number of symbols, those that the code never uses included.
    pub fn alphabet(&self) -> usize {
        self.mapping.alphabet
    }

    /// The words in the order of their codewords; none if the code maps frames.
    pub fn words(&self) -> impl Iterator<Item = Word<'_>> {
        let words = |book| (0..Book::words(book).len()).map(move |word| Word::new(book, word));
        self.book().into_iter().flat_map(words)
    }

    /// The number of symbols in a word, if this is a block code.
    pub fn block(&self) -> Option<usize> {
        self.book()?.block()
    }

    /// The size of a frame, if the code maps frames.
    pub fn frame(&self) -> Option<FrameSize> {
        match self.layout() {
            Layout::Words(_) => None,
            Layout::Steered(steering) => Some(steering.size()),
            Layout::Radix(radix) => Some(radix.size()),
        }
    }

    /// The signal point of each symbol, at unit mean energy, if the code has any.
    pub fn points(&self) -> Option<&[f64]> {
        self.points.as_deref()
    }

    /// The data bits per symbol, in the long run on uniform data.
    pub fn rate(&self) -> f64 {
        let of_frame = |size: FrameSize| (size.bits as f64, size.symbols as f64);
        let (bits, symbols) = match self.layout() {
            Layout::Words(book) => book.mean_lengths(),
            Layout::Steered(steering) => of_frame(steering.size()),
            Layout::Radix(radix) => of_frame(radix.size()),
        };
        bits / symbols
    }

    /// The frequency of each symbol, in the long run on uniform data. It is computed, not sampled.
    pub fn symbol_pmf(&self) -> &Pmf {
        self.mapping.symbol_pmf.get_or_init(|| {
            let mut counts = vec![0.0; self.alphabet()];
            match self.layout() {
                Layout::Words(book) => book.count_symbols(1.0, &mut counts),
                Layout::Steered(steering) => {
                    for (book, uses) in steering.books().iter().zip(usage::book_uses(steering)) {
                        book.count_symbols(uses, &mut counts);
                    }
                }
                Layout::Radix(radix) => radix.count_symbols(&mut counts),
            }
            Pmf::new(counts).expect("a valid codebook writes symbols of its alphabet")
        })
    }

    /// Sixteen hexadecimal digits by which two ends can compare their codebooks. It covers the
    /// mapping between bits and symbols, not the [points](Self::points), and is no defence against
    /// forgery.
    pub fn fingerprint(&self) -> String {
        format!("{:016x}", self.hash())
    }

    fn hash(&self) -> u64 {
        let compute = || fingerprint::fingerprint(self.alphabet(), self.layout());
        *self.mapping.fingerprint.get_or_init(compute)
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.mapping.layout
    }

    /// The one book of a code that does not map frames.
    pub(crate) fn book(&self) -> Option<&Book> {
        match self.layout() {
            Layout::Words(book) => Some(book),
            _ => None,
        }
    }

    /// The `T` of this codebook, built on first use and shared by all its clones.
    pub(crate) fn derived<T: Any + Send + Sync>(&self, build: impl FnOnce() -> T) -> Arc<T> {
        self.mapping.cache.get(build)
    }
}

fn check_alphabet(alphabet: usize) -> Result<()> {
    limits::check("symbols in the alphabet", alphabet, limits::ALPHABET)
}

/// Codebooks are equal if their fingerprints and their points are.
impl PartialEq for Codebook {
    fn eq(&self, other: &Self) -> bool {
        self.hash() == other.hash() && self.points == other.points
    }
}

impl fmt::Debug for Codebook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Codebook")
            .field("alphabet", &self.alphabet())
            .field("block", &self.block())
            .field("frame", &self.frame())
            .field("fingerprint", &self.fingerprint())
            .finish_non_exhaustive()
    }
}
