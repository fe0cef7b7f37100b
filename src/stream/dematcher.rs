//! Symbols to bits, as a stream.

use std::fmt;

use bitvec::prelude::{BitSlice, BitVec, Msb0};
use bitvec::view::BitView;

use super::scrambler::Scrambler;
use super::signs::SignReader;
use super::sink::{BitSink, Cursor};
use super::{FINISHED, OnError, Progress, Status, StreamOptions, Tail, WORD_BATCH};
use crate::family::units::{Fault, UnitDematcher};
use crate::kernel::{Backend, BitQueue, bits};
use crate::symbol::check_width;
use crate::{Codebook, Error, Result, Symbol};

/// Turns symbols back into data bits, and checks every one of them.
///
/// It is used as a [`Matcher`](crate::Matcher) is. With an end mark, the latest word or frame is
/// held back until another symbol or [`finish`](Self::finish) shows whether it is the last.
///
/// No data is lost to an error: a call that has produced something stops with
/// [`Status::ErrorAhead`], and the error comes from the next call, and from every one after it
/// until [`reset`](Self::reset).
///
/// ```
/// use dyadix::{Codebook, Dematcher, Error, Status, StreamOptions};
///
/// let code = Codebook::from_lengths(&[Some(1), Some(2), Some(2)])?;
/// let mut dematcher = Dematcher::new(&code, StreamOptions::new())?;
/// let mut data = [0; 16];
///
/// let progress = dematcher.process(&[2u8, 2, 1, 1, 7], &mut data)?;
/// assert_eq!(data[..progress.produced], [0b11_11_10_10]);
/// assert_eq!(progress.status, Status::ErrorAhead);
/// assert!(matches!(dematcher.finish(&mut data), Err(Error::InvalidSymbol { offset: 4, .. })));
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone)]
pub struct Dematcher<S = u8> {
    units: UnitDematcher<S>,
    signs: Option<SignReader<S>>,
    options: StreamOptions,
    pub(super) scrambler: Option<Scrambler>,
    bits: BitQueue,
    /// The bits at the end of the queue that may hold the mark, and are still scrambled.
    held: usize,
    fault: Option<Fault>,
    finished: bool,
}

impl<S: Symbol> Dematcher<S> {
    /// A dematcher at the start of a stream.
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
        let substitute = options.on_error == OnError::Continue;
        let units = UnitDematcher::new(code.mapping(), substitute, backend);
        let reader = |minus| SignReader::new(code, minus, &units);
        let signs = options.minus().map(reader).transpose()?;
        let bits = signs.as_ref().map(SignReader::batch_bits);
        Ok(Self {
            bits: BitQueue::with_capacity(bits.unwrap_or(units.batch_bits()) + 8),
            units,
            signs,
            options,
            scrambler: Scrambler::new(options, backend),
            held: 0,
            fault: None,
            finished: false,
        })
    }

    /// Dematches into whole bytes, each filled from its most significant bit.
    ///
    /// It stops only when all input is consumed and every byte that it allows is produced
    /// ([`Status::NeedsInput`]), when the output is full ([`Status::OutputFull`]), or at an error.
    /// Buffers of any size will do.
    ///
    /// # Errors
    ///
    /// With [`OnError::Fail`], a symbol, word or frame is not in the codebook. Or the stream is
    /// finished.
    pub fn process(&mut self, input: &[S], output: &mut [u8]) -> Result<Progress> {
        self.fill(Some(input), output)
    }

    /// As [`process`](Self::process), into any number of bits; `produced` counts bits.
    ///
    /// # Errors
    ///
    /// As for [`process`](Self::process).
    pub fn process_bits(
        &mut self,
        input: &[S],
        output: &mut BitSlice<u8, Msb0>,
    ) -> Result<Progress> {
        self.fill(Some(input), output)
    }

    /// Ends the stream, and produces the whole bytes that are left of it. Call it again until it
    /// says [`Status::Done`]. Bits that fill no byte are [left over](Self::leftover_bits).
    ///
    /// # Errors
    ///
    /// The stream has an earlier error, ends inside a word or frame, or lacks its mark.
    pub fn finish(&mut self, output: &mut [u8]) -> Result<Progress> {
        self.fill(None, output)
    }

    /// As [`finish`](Self::finish), to the last bit; `produced` counts bits.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish).
    pub fn finish_bits(&mut self, output: &mut BitSlice<u8, Msb0>) -> Result<Progress> {
        self.fill(None, output)
    }

    /// Dematches all of `input`, and appends the whole bytes to `output`.
    ///
    /// # Errors
    ///
    /// As for [`process`](Self::process). `output` then holds the data before the error.
    pub fn push(&mut self, input: &[S], output: &mut Vec<u8>) -> Result<()> {
        self.append(Some(input), output)
    }

    /// As [`push`](Self::push), to the last bit.
    ///
    /// # Errors
    ///
    /// As for [`push`](Self::push).
    pub fn push_bits(&mut self, input: &[S], output: &mut BitVec<u8, Msb0>) -> Result<()> {
        self.append(Some(input), output)
    }

    /// Ends the stream, and appends the whole bytes that are left of it to `output`.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish). `output` then holds the data before the error.
    pub fn finish_into(&mut self, output: &mut Vec<u8>) -> Result<()> {
        self.append(None, output)
    }

    /// As [`finish_into`](Self::finish_into), to the last bit.
    ///
    /// # Errors
    ///
    /// As for [`finish_into`](Self::finish_into).
    pub fn finish_bits_into(&mut self, output: &mut BitVec<u8, Msb0>) -> Result<()> {
        self.append(None, output)
    }

    /// The data that is dematched but not yet produced. At the end of a stream that was read in
    /// bytes, these are its last bits, at most 7.
    pub fn leftover_bits(&self) -> &BitSlice<u8, Msb0> {
        let (bytes, span) = self.bits.contents();
        &bytes.view_bits()[span.start..span.end - self.held]
    }

    /// The words or frames that were replaced under [`OnError::Continue`].
    pub fn substitutions(&self) -> u64 {
        self.units.substitutions()
    }

    /// The symbols that a call should bring for full speed, or any multiple of them. Fewer give the
    /// same data as soon, but frames are dematched many at a time.
    pub fn batch_symbols(&self) -> usize {
        self.units.batch_symbols().unwrap_or(WORD_BATCH)
    }

    /// As [`Matcher::hold`](crate::Matcher::hold).
    #[doc(hidden)]
    pub fn hold(&mut self, more_follows: bool) {
        self.units.holds = more_follows;
    }

    /// Starts a new stream with the same code and options.
    pub fn reset(&mut self) {
        self.units.reset();
        self.signs.iter_mut().for_each(SignReader::reset);
        self.scrambler.iter_mut().for_each(Scrambler::rewind);
        self.bits.clear();
        (self.held, self.fault, self.finished) = (0, None, false);
    }

    /// Dematches whole frames as a stream of their own. The sizes have been checked.
    pub(super) fn frames(
        &mut self,
        mut symbols: &[S],
        out: &mut [u8],
        valid: &mut [bool],
    ) -> Result<()> {
        // A stream's bookkeeping would add a tenth to the time of one plain frame.
        if let (None, None) = (&self.signs, &self.scrambler)
            && let Some((coder, batch)) = self.units.frame_coder()
            && (1..=batch).contains(&valid.len())
        {
            self.bits.clear();
            coder.run(symbols, &mut self.bits, valid);
            let (bytes, span) = self.bits.contents();
            bits::copy(bytes, span, out, 0);
            return Ok(());
        }
        self.reset();
        let (length, mut output) = (symbols.len() / valid.len().max(1), Cursor::new(&mut *out));
        for valid in valid.chunks_mut(self.units.valid().len()) {
            self.pump(symbols.split_off(..valid.len() * length), &mut output)?;
            valid.copy_from_slice(&self.units.valid()[..valid.len()]);
        }
        let (filled, (bytes, rest)) = (output.filled, self.bits.contents());
        bits::copy(bytes, rest, &mut out[filled..], 0);
        Ok(())
    }

    /// Refuses to leave out the last bits of a finished stream, if these are known to be data.
    pub(super) fn expect_whole_bytes(&self) -> Result<()> {
        let exact = self.options.tail == Tail::Mark && self.options.on_error == OnError::Fail;
        if exact && !self.leftover_bits().is_empty() {
            let reason = "the stream does not hold a whole number of bytes: either noise has shifted it, which a \
                          link's sender and receiver prevent, or it must be dematched into bits";
            return Err(Error::Incompatible { reason });
        }
        Ok(())
    }

    fn fill<T: ?Sized>(&mut self, input: Option<&[S]>, output: &mut T) -> Result<Progress>
    where
        for<'a> Cursor<'a, T>: BitSink,
    {
        let mut output = Cursor::new(output);
        let (consumed, status) = self.pump(input, &mut output)?;
        match self.fault {
            Some(fault) if status == Status::ErrorAhead && output.filled == 0 => Err(fault.into()),
            _ => Ok(output.progress((consumed, status))),
        }
    }

    fn append(&mut self, input: Option<&[S]>, output: &mut impl BitSink) -> Result<()> {
        self.pump(input, output)?;
        self.fault.map_or(Ok(()), |fault| Err(fault.into()))
    }

    /// Dematches `input`, or ends the stream if there is none. Says how much it consumed.
    fn pump<K: BitSink>(&mut self, input: Option<&[S]>, output: &mut K) -> Result<(usize, Status)> {
        let (is_end, input, mut consumed) = (input.is_none(), input.unwrap_or_default(), 0);
        if self.finished && !is_end && self.fault.is_none() {
            return Err(FINISHED);
        }
        self.units.holds &= !is_end;
        let status = loop {
            if is_end && !self.finished && self.fault.is_none() && !self.units.is_due() {
                self.close();
            }
            let (bytes, span) = self.bits.contents();
            let taken = output.take(bytes, span.start..span.end - self.held);
            self.bits.advance(taken);
            if self.bits.len() - self.held >= K::UNIT {
                break Status::OutputFull;
            } else if self.fault.is_some() {
                break Status::ErrorAhead;
            } else if consumed == input.len() && !self.units.is_due() {
                break if self.finished {
                    Status::Done
                } else {
                    Status::NeedsInput
                };
            }
            consumed += self.take_in(&input[consumed..]);
        };
        Ok((consumed, status))
    }

    fn take_in(&mut self, input: &[S]) -> usize {
        self.bits.compact();
        let released = self.bits.len() - self.held;
        let consumed;
        (consumed, self.fault) = match &mut self.signs {
            Some(signs) => signs.run(&mut self.units, input, &mut self.bits),
            None => self.units.run(input, &mut self.bits),
        };
        let may_be_last = self.options.tail == Tail::Mark && self.fault.is_none();
        self.held = match &self.signs {
            _ if !may_be_last || self.units.completed() == 0 => 0,
            Some(signs) => signs.latest,
            None => self.units.completed(),
        };
        self.descramble(released);
        consumed
    }

    /// Descrambles what is not held back, after the first `released` bits of the queue.
    fn descramble(&mut self, released: usize) {
        if let Some(scrambler) = &mut self.scrambler {
            let (bytes, span) = self.bits.contents_mut();
            scrambler.apply(bytes, span.start + released..span.end - self.held);
        }
    }

    fn close(&mut self) {
        let released = self.bits.len() - self.held;
        let (bytes, span) = self.bits.contents();
        let held = &bytes.view_bits::<Msb0>()[span.end - self.held..span.end];
        let mark = held.iter().by_vals().rposition(|bit| bit);
        if let Some(data) = mark {
            self.bits.truncate(released + data);
        }
        self.fault = self
            .units
            .end(self.options.tail == Tail::Mark && mark.is_none());
        (self.held, self.finished) = (0, true);
        self.descramble(released);
    }
}

impl<S> fmt::Debug for Dematcher<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dematcher")
            .field("fault", &self.fault)
            .field("finished", &self.finished)
            .finish_non_exhaustive()
    }
}
