//! Fixed-length matching: one frame, or a batch.

use std::fmt;

use crate::family::FrameShape;
use crate::kernel::coder::{DematchFrames, MatchFrames};
use crate::kernel::{Backend, BitQueue, bits};
use crate::symbol::check_width;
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
    shape: FrameShape,
    matcher: Box<dyn MatchFrames<S>>,
    dematcher: Box<dyn DematchFrames<S>>,
    dematched: BitQueue,
}

impl<S: Symbol> FrameMatcher<S> {
    /// A matcher for the frames of `code`.
    ///
    /// # Errors
    ///
    /// The code does not map frames, or its alphabet does not fit `S`.
    pub fn new(code: &Codebook) -> Result<Self> {
        Self::with_backend(code, Backend::chosen()?)
    }

    pub(crate) fn with_backend(code: &Codebook, backend: Backend) -> Result<Self> {
        check_width::<S>(code.alphabet())?;
        let frames = code.mapping().frames().ok_or(Error::Incompatible {
            reason: "this codebook does not map frames; design one with a frame size",
        })?;
        let shape = frames.shape();
        Ok(Self {
            code: code.clone(),
            shape,
            matcher: frames.matcher(backend),
            dematcher: frames.dematcher(backend),
            dematched: BitQueue::with_capacity(shape.batch * shape.size.bits),
        })
    }

    /// The size of a frame.
    pub fn size(&self) -> FrameSize {
        self.shape.size
    }

    /// Fills `symbols`, a whole number of frames, from `bits`: K bits for each frame, rounded up
    /// to a byte at the very end only.
    ///
    /// # Errors
    ///
    /// [`Error::SizeMismatch`] if the buffers do not hold the same whole number of frames.
    pub fn match_frames(&mut self, bits: &[u8], symbols: &mut [S]) -> Result<()> {
        self.count_frames(symbols.len(), bits.len())?;
        let FrameShape { size, batch } = self.shape;
        for (index, symbols) in symbols.chunks_mut(batch * size.symbols).enumerate() {
            let (byte, bit) = self.start(index);
            self.matcher.run(&bits[byte..], bit, symbols);
        }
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
        let FrameShape { size, batch } = self.shape;
        let batches = symbols
            .chunks(batch * size.symbols)
            .zip(valid.chunks_mut(batch));
        for (index, (symbols, valid)) in batches.enumerate() {
            self.dematched.clear();
            self.dematcher.run(symbols, &mut self.dematched, valid);
            let (bytes, span) = self.dematched.contents();
            let (byte, bit) = self.start(index);
            bits::copy(bytes, span, &mut bits[byte..], bit);
        }
        Ok(())
    }

    /// The byte, and the bit in it, at which a batch starts. A `usize` may not count all the bits.
    fn start(&self, batch: usize) -> (usize, usize) {
        let bit = batch as u64 * (self.shape.batch * self.shape.size.bits) as u64;
        ((bit / 8) as usize, (bit % 8) as usize)
    }

    fn count_frames(&self, symbols: usize, bytes: usize) -> Result<usize> {
        let size = self.size();
        let frames = symbols.div_ceil(size.symbols);
        Error::expect_size(
            "symbols, to fill whole frames",
            frames * size.symbols,
            symbols,
        )?;
        Error::expect_size(
            "bytes of bits for these frames",
            usize::try_from((frames as u64 * size.bits as u64).div_ceil(8)).unwrap_or(usize::MAX),
            bytes,
        )?;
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
