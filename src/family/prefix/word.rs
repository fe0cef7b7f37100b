//! One entry of a codebook, as users see it.

use crate::book::Book;
use crate::book::canonical::Codeword;

/// A word of a [`Codebook`](crate::Codebook), with its codeword.
///
/// ```
/// let code = dyadix::Codebook::from_lengths(&[Some(2), Some(1), Some(2)])?;
/// let word = code.words().nth(1).unwrap();
/// assert_eq!((word.codeword().as_str(), word.symbols()), ("10", &[0][..]));
/// assert_eq!((word.codeword_len(), word.probability()), (2, 0.25));
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    codeword: Codeword,
    symbols: &'a [u16],
}

impl<'a> Word<'a> {
    pub(crate) fn new(book: &'a Book, word: usize) -> Self {
        Self {
            codeword: book.codeword(word),
            symbols: book.words().symbols(word),
        }
    }

    /// The symbols that the matcher writes.
    pub fn symbols(&self) -> &'a [u16] {
        self.symbols
    }

    /// The bits that the matcher reads, as the characters `0` and `1`.
    pub fn codeword(&self) -> String {
        self.codeword.to_string()
    }

    /// The number of bits in the codeword.
    pub fn codeword_len(&self) -> u32 {
        self.codeword.len
    }

    /// The probability of this word on uniform data: 2 to the minus codeword length.
    pub fn probability(&self) -> f64 {
        libm::scalbn(1.0, -(self.codeword.len as i32))
    }
}
