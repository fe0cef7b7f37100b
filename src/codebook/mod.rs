//! The validated codebook, and its file.

mod read;
mod write;

use std::fmt;
use std::sync::Arc;

use crate::family::Mapping;
use crate::signal::SignalSet;
use crate::{Error, FrameSize, MatcherKind, Pmf, Result, Word, limits};

const FORMAT: &str = "dyadix-codebook";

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
    set: Option<Arc<SignalSet>>,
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
        Mapping::from_words(alphabet, words).map(Self::new)
    }

    pub(crate) fn new(mapping: Mapping) -> Self {
        Self {
            mapping: Arc::new(mapping),
            points: None,
            set: None,
        }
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
        (self.points, self.set) = (Some(points.into()), None);
        Ok(self)
    }

    /// This code on a constellation, which is at the scale to be sent.
    pub(crate) fn with_set(mut self, set: SignalSet) -> Result<Self> {
        Error::expect_size("signal points", self.alphabet(), set.alphabet())?;
        (self.points, self.set) = (None, Some(set.into()));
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

    /// Refuses a code whose symbols cannot be amplitudes.
    pub(crate) fn expect_amplitudes(&self) -> Result<()> {
        match self.points() {
            None if self.set.is_some() => Err(Error::Incompatible {
                reason: "the codebook's symbols are whole points of a constellation, not amplitudes; \
                         design it with PAS",
            }),
            Some(points) if points[0] <= 0.0 || !points.is_sorted_by(|a, b| a < b) => {
                Err(Error::Incompatible {
                    reason: "the codebook's points are not positive and ascending; design it for \
                             amplitudes, or for ASK with PAS",
                })
            }
            _ => Ok(()),
        }
    }

    /// The number of symbols, those that the code never uses included.
    pub fn alphabet(&self) -> usize {
        self.mapping.alphabet()
    }

    /// The family of matchers that the code belongs to.
    pub fn matcher(&self) -> MatcherKind {
        self.mapping.kind()
    }

    /// The words in the order of their codewords; none if the code maps frames.
    pub fn words(&self) -> impl Iterator<Item = Word<'_>> {
        self.mapping.words()
    }

    /// The number of symbols in a word, if this is a block code.
    pub fn block(&self) -> Option<usize> {
        self.mapping.block()
    }

    /// The size of a frame, if the code maps frames.
    pub fn frame(&self) -> Option<FrameSize> {
        self.mapping.frame()
    }

    /// The signal point of each symbol, at unit mean energy, if the code is one for ASK or
    /// for amplitudes.
    pub fn points(&self) -> Option<&[f64]> {
        self.points.as_deref()
    }

    /// The points and labels of its symbols, if the code was designed for a constellation. They
    /// have unit mean energy, or under a [peak limit](crate::channel::Awgn::peak) unit peak energy.
    pub fn signal_set(&self) -> Option<&SignalSet> {
        self.set.as_deref()
    }

    /// The data bits per symbol, in the long run on uniform data.
    pub fn rate(&self) -> f64 {
        self.mapping.rate()
    }

    /// The frequency of each symbol, in the long run on uniform data. It is computed, not sampled.
    pub fn symbol_pmf(&self) -> &Pmf {
        self.mapping.symbol_pmf()
    }

    /// Sixteen hexadecimal digits by which two ends can compare their codebooks. It covers the
    /// mapping between bits and symbols, not the [points](Self::points), and is no defence against
    /// forgery.
    pub fn fingerprint(&self) -> String {
        format!("{:016x}", self.mapping.hash())
    }

    pub(crate) fn mapping(&self) -> &Mapping {
        &self.mapping
    }
}

fn check_file_size(bytes: usize) -> Result<()> {
    limits::check(
        "bytes in a codebook file",
        bytes,
        limits::CODEBOOK_FILE_BYTES,
    )
}

/// Codebooks are equal if their fingerprints and their points are.
impl PartialEq for Codebook {
    fn eq(&self, other: &Self) -> bool {
        self.mapping.hash() == other.mapping.hash()
            && (&self.points, &self.set) == (&other.points, &other.set)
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
