//! What can be wrong with a codebook or its file.

/// What is wrong with a codebook. Words count from 0, in the order given.
///
/// ```
/// use dyadix::{Codebook, CodebookDefect, Error};
///
/// let error = Codebook::from_lengths(&[Some(1), Some(2)]).unwrap_err();
/// assert!(matches!(error, Error::InvalidCodebook(CodebookDefect::NotFull)));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CodebookDefect {
    /// The file is not JSON, or lacks a key, or holds a value of the wrong type.
    #[error("{message}")]
    #[non_exhaustive]
    Syntax {
        /// The cause, with its line and column where it has one.
        message: String,
    },

    /// The file is JSON, but of some other format.
    #[error("the file does not say \"format\": \"dyadix-codebook\"")]
    WrongFormat,

    /// The file's format version, or the matcher that it names, is not one that this release knows.
    #[error(
        "the file has format version {version}, and this release of dyadix reads version 1, and version 2 with a \"matcher\" of ess, oess, ccdm or tree"
    )]
    #[non_exhaustive]
    UnknownVersion {
        /// The version in the file.
        version: u64,
    },

    /// There are fewer than two words.
    #[error("it has fewer than two words, and so carries no data")]
    TooFewWords,

    /// A word has no symbols.
    #[error("word {word} has no symbols")]
    #[non_exhaustive]
    EmptyWord {
        /// The word.
        word: usize,
    },

    /// A word holds a symbol outside the alphabet.
    #[error("symbol {symbol} in word {word} is out of range for an alphabet of {alphabet}")]
    #[non_exhaustive]
    SymbolOutOfRange {
        /// The word.
        word: usize,
        /// The symbol's value.
        symbol: usize,
        /// The size of the alphabet.
        alphabet: usize,
    },

    /// One word begins another, or equals it.
    #[error("the words are not prefix-free: the symbols of word {first} begin word {second}")]
    #[non_exhaustive]
    WordsNotPrefixFree {
        /// The prefix.
        first: usize,
        /// The word that it begins.
        second: usize,
    },

    /// One codeword begins another, or equals it.
    #[error("the codewords are not prefix-free: the bits of word {first} begin word {second}")]
    #[non_exhaustive]
    CodewordsNotPrefixFree {
        /// The prefix.
        first: usize,
        /// The codeword that it begins.
        second: usize,
    },

    /// No prefix-free code has these codeword lengths.
    #[error("the codewords are not prefix-free: the Kraft sum of their lengths is above 1")]
    Overfull,

    /// Some bit sequences begin with no codeword.
    #[error("the codewords are not full: their Kraft sum is below 1, so some data has no word")]
    NotFull,

    /// The codewords are not the canonical ones for their lengths.
    #[error(
        "word {word} is not canonical: codewords count upwards, shorter first, and equal lengths follow the order of their symbols"
    )]
    #[non_exhaustive]
    NotCanonical {
        /// The first word out of place.
        word: usize,
    },

    /// One of the books that a frame is steered among is not valid.
    #[error("book {book} of the frame: {defect}")]
    #[non_exhaustive]
    Book {
        /// The book.
        book: usize,
        /// What is wrong with it.
        defect: Box<CodebookDefect>,
    },

    /// A layer of a tree is not valid, or its table cannot be inverted.
    #[error("layer {layer} of the tree: {problem}")]
    #[non_exhaustive]
    Layer {
        /// The layer, from 0 for the top.
        layer: usize,
        /// What is wrong with it.
        problem: String,
    },

    /// The steering of a frame picks no book, or one that could overrun the frame.
    #[error("with {symbols_left} symbols and {bits_left} bits left, the steering {problem}")]
    #[non_exhaustive]
    Steering {
        /// The symbols that remain in the frame.
        symbols_left: usize,
        /// The bits that remain.
        bits_left: usize,
        /// What goes wrong there.
        problem: &'static str,
    },
}
