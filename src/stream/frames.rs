//! Fixed-length matching: one frame, or a batch.

use std::fmt;

use super::scrambler::Scrambler;
use super::{Dematcher, Matcher, OnError, StreamOptions, Tail};
use crate::kernel::Backend;
use crate::{Codebook, Error, FrameSize, Result, Symbol};

/// Maps frames of exactly K bits to exactly N symbols, and back.
///
/// Frames lie back to back in the caller's buffers, the bits packed with no padding between
/// frames. A call takes one frame or any number, and allocates nothing; batches are faster.
/// For data of any length, [`Matcher`](crate::Matcher) takes the same codebooks.
///
/// ```
/// use dyadix::{Designer, FrameMatcher, Pmf};
///
/// let target = Pmf::maxwell_boltzmann(4, 1.75)?;
/// let code = Designer::new(target).frame_bits(168).frame_symbols(96).codebook()?;
/// let mut frames = FrameMatcher::new(&code)?;
///
/// let (data, mut symbols) = ([0x5a; 2 * 21], [0u8; 2 * 96]);
/// frames.match_frames(&data, &mut symbols)?;
/// symbols[100] = 9;
///
/// let (mut back, mut valid) = ([0; 2 * 21], [false; 2]);
/// frames.dematch_frames(&symbols, &mut back, &mut valid)?;
/// assert_eq!(valid, [true, false]);
/// assert_eq!(back[..21], data[..21]);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone)]
pub struct FrameMatcher<S = u8> {
    code: Codebook,
    options: StreamOptions,
    backend: Backend,
    size: FrameSize,
    // Each call is one stream with no end mark.
    matcher: Matcher<S>,
    dematcher: Dematcher<S>,
}

impl<S: Symbol> FrameMatcher<S> {
    /// A matcher for the frames of `code`.
    ///
    /// # Errors
    ///
    /// The code does not map frames, or its alphabet does not fit `S`.
    pub fn new(code: &Codebook) -> Result<Self> {
        Self::build(code, StreamOptions::new(), Backend::chosen()?)
    }

    fn build(code: &Codebook, options: StreamOptions, backend: Backend) -> Result<Self> {
        let size = options.frame(code).ok_or(Error::Incompatible {
            reason: "this codebook does not map frames; design one with a frame size",
        })?;
        let unmarked = options.tail(Tail::None).on_error(OnError::Continue);
        Ok(Self {
            code: code.clone(),
            options,
            backend,
            size,
            matcher: Matcher::with_backend(code, unmarked, backend)?,
            dematcher: Dematcher::with_backend(code, unmarked, backend)?,
        })
    }

    /// Gives the frames the scrambler and the signs of `options`. Each call then starts the
    /// scrambler at its offset, and signs count among the bits of a frame.
    ///
    /// # Errors
    ///
    /// As for [`Matcher::new`].
    #[doc(hidden)]
    pub fn set_options(&mut self, options: StreamOptions) -> Result<()> {
        if options.minus() != self.options.minus() {
            *self = Self::build(&self.code, options, self.backend)?;
        } else if options != self.options {
            self.matcher.scrambler = Scrambler::new(options, self.backend);
            self.dematcher.scrambler = self.matcher.scrambler.clone();
            self.options = options;
        }
        Ok(())
    }

    /// The size of a frame.
    pub fn size(&self) -> FrameSize {
        self.size
    }

    /// Fills `symbols`, a whole number of frames, from `bits`: K bits for each frame, rounded up
    /// to a byte at the very end only.
    ///
    /// # Errors
    ///
    /// [`Error::SizeMismatch`] if the buffers do not hold the same whole number of frames.
    pub fn match_frames(&mut self, bits: &[u8], symbols: &mut [S]) -> Result<()> {
        self.count_frames(symbols.len(), bits.len())?;
        self.matcher.frames(bits, symbols);
        Ok(())
    }

    /// The inverse of [`match_frames`](Self::match_frames). Any N symbols give K bits, and an
    /// entry of `valid` says whether matching those bits gives these symbols. Errors stay in their
    /// frame. Spare bits in the last byte become zero.
    ///
    /// # Errors
    ///
    /// [`Error::SizeMismatch`] if the buffers do not hold the same whole number of frames.
    pub fn dematch_frames(
        &mut self,
        symbols: &[S],
        bits: &mut [u8],
        valid: &mut [bool],
    ) -> Result<()> {
        let frames = self.count_frames(symbols.len(), bits.len())?;
        Error::expect_size("validity flags, one for each frame", frames, valid.len())?;
        self.dematcher.frames(symbols, bits, valid)
    }

    fn count_frames(&self, symbols: usize, bytes: usize) -> Result<usize> {
        let (size, frames) = (self.size, symbols.div_ceil(self.size.symbols));
        let whole = frames * size.symbols;
        Error::expect_size("symbols, to fill whole frames", whole, symbols)?;
        let needed = (frames as u64 * size.bits as u64).div_ceil(8);
        let needed = needed.try_into().unwrap_or(usize::MAX);
        Error::expect_size("bytes of bits for these frames", needed, bytes)?;
        Ok(frames)
    }
}

impl<S> fmt::Debug for FrameMatcher<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FrameMatcher")
            .field("code", &self.code)
            .finish_non_exhaustive()
    }
}
