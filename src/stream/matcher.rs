//! Bits to symbols, as a stream.

use std::fmt;

use bitvec::prelude::{BitSlice, Msb0};

use super::scrambler::Scrambler;
use super::signs::Signer;
use super::sink::{Cursor, SymbolSink, as_packed};
use super::{FINISHED, Progress, Status, StreamOptions, Tail, WORD_BATCH};
use crate::family::units::UnitMatcher;
use crate::kernel::{Backend, BitQueue, Staging};
use crate::symbol::check_width;
use crate::{Codebook, Result, Symbol};

/// Turns data bits into symbols.
///
/// Feed it with [`process`](Self::process) and end with [`finish`](Self::finish), or let a vector
/// grow with [`push`](Self::push) and [`finish_into`](Self::finish_into). The symbols are the same
/// however the input and the output are cut up. It allocates only when it is built or cloned.
///
/// ```
/// use dyadix::{Codebook, Matcher, Status, StreamOptions};
///
/// let code = Codebook::from_lengths(&[Some(1), Some(2), Some(2)])?;
/// let mut matcher = Matcher::new(&code, StreamOptions::new())?;
/// let mut symbols = [0u8; 16];
///
/// let progress = matcher.process(&[0b0_10_11_0_0_1], &mut symbols)?;
/// assert_eq!(symbols[..progress.produced], [0, 1, 2, 0, 0]);
///
/// // The last data bit and the end mark make the codeword 11.
/// let progress = matcher.finish(&mut symbols);
/// assert_eq!((&symbols[..progress.produced], progress.status), (&[2][..], Status::Done));
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone)]
pub struct Matcher<S = u8> {
    units: UnitMatcher<S>,
    signer: Option<Signer<S>>,
    tail: Tail,
    pub(super) scrambler: Option<Scrambler>,
    bits: BitQueue,
    symbols: Staging<S>,
    phase: Phase,
    /// The bits of a batch of frames, and whether these wait for one.
    batch: Option<usize>,
    holds: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Open,
    /// No more input will come, but the mark is still to be added.
    Closing,
    Closed,
}

impl<S: Symbol> Matcher<S> {
    /// A matcher at the start of a stream.
    ///
    /// # Errors
    ///
    /// The code's alphabet does not fit `S`, or PAS meets a code whose points are no amplitudes.
    pub fn new(code: &Codebook, options: StreamOptions) -> Result<Self> {
        Self::with_backend(code, options, Backend::chosen()?)
    }

    pub(crate) fn with_backend(
        code: &Codebook,
        options: StreamOptions,
        backend: Backend,
    ) -> Result<Self> {
        check_width::<S>(options.alphabet(code))?;
        let units = UnitMatcher::new(code.mapping(), backend);
        let (bits, symbols) = units.batch();
        let signer = options
            .minus()
            .map(|minus| Signer::new(code, minus, (bits, symbols)));
        let bits = bits + usize::from(signer.is_some()) * symbols;
        Ok(Self {
            units,
            signer: signer.transpose()?,
            tail: options.tail,
            scrambler: Scrambler::new(options, backend),
            bits: BitQueue::with_capacity(bits + 8),
            symbols: Staging::with_capacity(symbols),
            phase: Phase::Open,
            batch: code.frame().map(|_| bits),
            holds: false,
        })
    }

    /// Matches bytes, each from its most significant bit.
    ///
    /// It stops only when all input is consumed and every complete word is produced
    /// ([`Status::NeedsInput`]), or when the output is full to its last symbol
    /// ([`Status::OutputFull`]). Buffers of any size will do.
    ///
    /// # Errors
    ///
    /// The stream is finished.
    pub fn process(&mut self, input: &[u8], output: &mut [S]) -> Result<Progress> {
        self.expect_open()?;
        let mut output = Cursor::new(output);
        let stop = self.pump_bytes(input, &mut output);
        Ok(output.progress(stop))
    }

    /// As [`process`](Self::process), on any number of bits; `consumed` counts bits.
    ///
    /// # Errors
    ///
    /// The stream is finished.
    pub fn process_bits(
        &mut self,
        input: &BitSlice<u8, Msb0>,
        output: &mut [S],
    ) -> Result<Progress> {
        self.expect_open()?;
        let mut output = Cursor::new(output);
        let stop = self.pump_bits(input, &mut output);
        Ok(output.progress(stop))
    }

    /// Ends the stream, and produces what is left of it. Call it again while it says
    /// [`Status::OutputFull`], until it says [`Status::Done`].
    pub fn finish(&mut self, output: &mut [S]) -> Progress {
        let mut output = Cursor::new(output);
        let status = self.close(&mut output);
        output.progress((0, status))
    }

    /// Matches all of `input`, and appends the symbols to `output`.
    ///
    /// # Errors
    ///
    /// The stream is finished.
    pub fn push(&mut self, input: &[u8], output: &mut Vec<S>) -> Result<()> {
        self.expect_open()?;
        self.pump_bytes(input, output);
        Ok(())
    }

    /// As [`push`](Self::push), on any number of bits.
    ///
    /// # Errors
    ///
    /// The stream is finished.
    pub fn push_bits(&mut self, input: &BitSlice<u8, Msb0>, output: &mut Vec<S>) -> Result<()> {
        self.expect_open()?;
        self.pump_bits(input, output);
        Ok(())
    }

    /// Ends the stream, and appends what is left of it to `output`.
    pub fn finish_into(&mut self, output: &mut Vec<S>) {
        self.close(output);
    }

    /// The bits that are consumed but not yet matched. At the end of a stream with [`Tail::None`],
    /// these are the bits that completed no codeword or frame, and are not sent.
    pub fn leftover_bits(&self) -> usize {
        self.bits.len()
    }

    /// The bits that a call should bring for full speed, or any multiple of them. Fewer give the
    /// same symbols as soon, but frames are matched many at a time.
    pub fn batch_bits(&self) -> usize {
        self.batch.unwrap_or(8 * WORD_BATCH)
    }

    /// Says whether more input follows at once. While it does, frames wait for a whole batch. The
    /// next call without it takes those that wait, even if it has no input.
    #[doc(hidden)]
    pub fn hold(&mut self, more_follows: bool) {
        self.holds = more_follows;
    }

    /// Starts a new stream with the same code and options.
    pub fn reset(&mut self) {
        self.scrambler.iter_mut().for_each(Scrambler::rewind);
        self.units.reset();
        self.bits.clear();
        self.symbols.clear();
        (self.phase, self.holds) = (Phase::Open, false);
    }

    /// Matches whole frames as a stream of their own. The sizes have been checked.
    pub(super) fn frames(&mut self, bits: &[u8], symbols: &mut [S]) {
        let (UnitMatcher::Frames(shape, coder), None, None) =
            (&mut self.units, &self.signer, &self.scrambler)
        else {
            self.reset();
            self.pump_bytes(bits, &mut Cursor::new(symbols));
            return;
        };
        // Bits that nothing changes need no queue. A `usize` may not count them all.
        let starts = (0u64..).step_by(shape.batch * shape.size.bits);
        for (bit, symbols) in starts.zip(symbols.chunks_mut(shape.batch * shape.size.symbols)) {
            coder.run(&bits[(bit / 8) as usize..], (bit % 8) as usize, symbols);
        }
    }

    fn expect_open(&self) -> Result<()> {
        (self.phase == Phase::Open).then_some(()).ok_or(FINISHED)
    }

    /// Matches `input` in pieces whose bits a 32-bit `usize` can count, and says how much it took.
    fn pump_bytes(&mut self, input: &[u8], output: &mut impl SymbolSink<S>) -> (usize, Status) {
        let mut consumed = 0;
        loop {
            let piece = (input.len() - consumed).min(1 << 24);
            let (bits, status) = self.pump(&input[consumed..][..piece], 8 * piece, output);
            consumed += bits / 8;
            if status != Status::NeedsInput || consumed == input.len() {
                return (consumed, status);
            }
        }
    }

    /// Matches the first `count` bits of `input`, and says how many it took: all, or whole bytes.
    fn pump(
        &mut self,
        input: &[u8],
        count: usize,
        output: &mut impl SymbolSink<S>,
    ) -> (usize, Status) {
        let mut consumed = 0;
        while self.symbols.drain(|symbols| output.take(symbols)) {
            if consumed < count {
                consumed += self.take_in(&input[consumed / 8..], count - consumed);
            }
            if !self.has_unit() || self.holds && Some(self.bits.len()) < self.batch {
                // The queue holds more than any unit or batch, so it took all the input.
                return (consumed, Status::NeedsInput);
            }
            if let Some(signer) = &mut self.signer {
                self.symbols
                    .fill(|out| signer.run(&mut self.units, &mut self.bits, out));
                continue;
            }
            let upcoming = &input[consumed / 8..];
            output.lend(|room| {
                self.units
                    .run(&mut self.bits, upcoming, room, &mut self.symbols)
            });
        }
        (consumed, Status::OutputFull)
    }

    fn has_unit(&self) -> bool {
        match &self.signer {
            Some(signer) => signer.is_complete(&self.bits),
            None => self.units.is_complete(&self.bits),
        }
    }

    fn take_in(&mut self, input: &[u8], count: usize) -> usize {
        self.bits.compact();
        let count = count.min(self.bits.room() / 8 * 8);
        self.bits.extend(input, 0..count);
        if let Some(scrambler) = &mut self.scrambler {
            let (bytes, span) = self.bits.contents_mut();
            scrambler.apply(bytes, span.end - count..span.end);
        }
        count
    }

    fn pump_bits(
        &mut self,
        input: &BitSlice<u8, Msb0>,
        output: &mut impl SymbolSink<S>,
    ) -> (usize, Status) {
        let (mut consumed, mut status, holds) = (0, Status::NeedsInput, self.holds);
        as_packed(input, |bytes, count| {
            if status == Status::NeedsInput {
                self.holds = holds || consumed + count < input.len();
                let taken;
                (taken, status) = self.pump(bytes, count, output);
                consumed += taken;
            }
        });
        self.holds = holds;
        (consumed, status)
    }

    fn close(&mut self, output: &mut impl SymbolSink<S>) -> Status {
        self.holds = false;
        if self.phase == Phase::Open {
            self.phase = match self.tail {
                Tail::Mark => Phase::Closing,
                Tail::None => Phase::Closed,
            };
        }
        while self.pump(&[], 0, output).1 == Status::NeedsInput {
            if self.phase == Phase::Closed {
                return Status::Done;
            }
            self.bits.compact();
            self.bits.push(1, 1);
            while !self.has_unit() {
                self.bits.push(0, 1);
            }
            self.phase = Phase::Closed;
        }
        Status::OutputFull
    }
}

impl<S> fmt::Debug for Matcher<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher")
            .field("phase", &self.phase)
            .finish_non_exhaustive()
    }
}
