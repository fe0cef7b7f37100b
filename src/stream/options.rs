//! How a stream ends, whether it is scrambled, and what an invalid word does to it.

use serde::Deserialize;

use crate::modem::LabelKind;
use crate::{Codebook, FrameSize};

/// The options of a stream. Both ends must agree on the tail, the scrambler and PAS.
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
    pub(super) scramble_offset: u128,
    pub(super) on_error: OnError,
    pas: bool,
    labels: LabelKind,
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

    /// Starts `bits` into the scrambler's sequence, as if that much data had gone before. So frame
    /// i of K bits can be matched or dematched on its own, at the offset i·K.
    pub fn scramble_offset(mut self, bits: u64) -> Self {
        self.scramble_offset = bits.into();
        self
    }

    /// These options for the data that follows `bits` others.
    #[doc(hidden)]
    pub fn after(mut self, bits: usize) -> Self {
        self.scramble_offset += bits as u128;
        self
    }

    /// Sets what the dematcher does with an invalid word or frame.
    pub fn on_error(self, on_error: OnError) -> Self {
        Self { on_error, ..self }
    }

    /// Probabilistic amplitude shaping. The M symbols of the code are amplitudes, and each frame or
    /// word of n symbols takes n more data bits, after its own, as signs. The stream has the 2M
    /// symbols of ASK: amplitude a is M − 1 − a with a sign bit of 0, and M + a with a 1.
    ///
    /// ```
    /// use dyadix::{Codebook, StreamOptions, Tail};
    ///
    /// let code = Codebook::from_lengths(&[Some(1), Some(2), Some(2)])?;
    /// let options = StreamOptions::new().tail(Tail::None).pas();
    /// assert_eq!(dyadix::match_bytes::<u8>(&code, &[0b01_100_111], options)?, [3, 1, 5]);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    pub fn pas(self) -> Self {
        Self { pas: true, ..self }
    }

    /// Whose first bit the signs of [PAS](Self::pas) are. With NR's labels, 0 is the positive sign.
    pub fn labels(self, labels: LabelKind) -> Self {
        Self { labels, ..self }
    }

    /// Whether the symbols of `code` have their PMF only if the data is uniform. Signs are data.
    pub(crate) fn needs_uniform_data(&self, code: &Codebook) -> bool {
        self.scramble.is_none() && (self.pas || code.matcher().about().needs_scrambler)
    }

    /// With PAS, the sign bit of the negative points.
    pub(super) fn minus(&self) -> Option<u8> {
        self.pas.then_some(u8::from(self.labels == LabelKind::Nr))
    }

    /// The number of different symbols in a stream of `code`: its alphabet, or with
    /// [PAS](Self::pas) twice that.
    pub fn alphabet(&self, code: &Codebook) -> usize {
        code.alphabet() << u8::from(self.pas)
    }

    /// The size of a frame in a stream of `code`, with its signs, if the code maps frames.
    pub fn frame(&self, code: &Codebook) -> Option<FrameSize> {
        let mut size = code.frame()?;
        size.bits += usize::from(self.pas) * size.symbols;
        Some(size)
    }

    /// The data bits per symbol in a stream of `code`, with its signs.
    pub fn rate(&self, code: &Codebook) -> f64 {
        code.rate() + f64::from(u8::from(self.pas))
    }
}
