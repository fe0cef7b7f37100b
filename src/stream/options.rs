//! How a stream ends, whether it is scrambled, and what an invalid word does to it.

use serde::Deserialize;

/// The options of a stream. Both ends must agree on the tail and the scrambler.
///
/// ```
/// use dyadix::{Codebook, StreamOptions};
///
/// let code = Codebook::from_lengths(&[Some(1), Some(2), Some(2)])?;
/// let options = StreamOptions::new().scramble(0);
/// let symbols: Vec<u8> = dyadix::match_bytes(&code, &[0; 100], options)?;
/// assert!(symbols.contains(&2));
/// assert_eq!(dyadix::dematch_bytes(&code, &symbols, options)?, [0; 100]);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct StreamOptions {
    pub(super) tail: Tail,
    pub(super) scramble: Option<u64>,
    pub(super) on_error: OnError,
}

/// How a stream ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Tail {
    /// With a 1 bit, then 0 bits to the end of that codeword or frame. The dematcher strips them,
    /// so any number of bits comes back exactly.
    #[default]
    Mark,
    /// With its last whole codeword or frame. Bits that complete none are
    /// [left over](crate::Matcher::leftover_bits).
    None,
}

/// What a dematcher does with symbols that no data is matched to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OnError {
    /// It stops with an error that gives the offset.
    #[default]
    Fail,
    /// It takes the nearest symbol that is valid in that place, and
    /// [counts](crate::Dematcher::substitutions) the word or frame.
    ///
    /// Noise can also wipe out the end mark, or make a stream of words of varying length end
    /// inside one; these are counted too. Noise cannot cut a block or a frame short, so that is
    /// still an error.
    Continue,
}

impl StreamOptions {
    /// An end mark, no scrambler, and failure on an invalid word.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how the stream ends.
    pub fn tail(self, tail: Tail) -> Self {
        Self { tail, ..self }
    }

    /// XORs the data with the ChaCha8 stream of `seed`, so that text or zeros give the designed
    /// PMF too. This is whitening, not encryption.
    pub fn scramble(self, seed: u64) -> Self {
        Self {
            scramble: Some(seed),
            ..self
        }
    }

    /// Sets what the dematcher does with an invalid word or frame.
    pub fn on_error(self, on_error: OnError) -> Self {
        Self { on_error, ..self }
    }
}
