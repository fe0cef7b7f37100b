//! Matchers and dematchers as [`Read`]ers and [`Write`]rs.
//!
//! Data is packed bits. A `u8` symbol is a byte, and a `u16` symbol two, little-endian. Errors of
//! the stream have the kind [`InvalidData`](std::io::ErrorKind::InvalidData), and wrap an
//! [`Error`]; they come after all the data before them.
//!
//! A read asks for, and a write takes, up to [a batch](Matcher::batch_bits) of the coder or 64 KiB.
//! Neither waits for more. So give a writer large slices, or a `BufWriter` of that capacity.
//!
//! ```
//! use std::io::{Read, Write};
//! use dyadix::{Codebook, Dematcher, Matcher, StreamOptions, io};
//!
//! let code = Codebook::from_lengths(&[Some(1), Some(2), Some(2)])?;
//! let mut writer = io::Writer::new(Matcher::<u8>::new(&code, StreamOptions::new())?, Vec::new());
//! writer.write_all(b"any data")?;
//! let symbols = writer.finish()?;
//!
//! let mut reader = io::Reader::new(Dematcher::<u8>::new(&code, StreamOptions::new())?, &symbols[..]);
//! let mut text = String::new();
//! reader.read_to_string(&mut text)?;
//! assert_eq!(text, "any data");
//! # Ok::<(), dyadix::Error>(())
//! ```

use std::fmt;
use std::io::{self, Read, Write};
use std::ops::Range;

use super::{Dematcher, Matcher, Progress, Status};
use crate::symbol::sealed::Sealed as _;
use crate::{Error, Result, Symbol};

/// A [`Matcher`] or a [`Dematcher`], or either end of a [coded link](crate::link::Sender).
pub trait Coder: sealed::Sealed {}

impl<S: Symbol> Coder for Matcher<S> {}
impl<S: Symbol> Coder for Dematcher<S> {}

pub(crate) mod sealed {
    use super::*;

    pub trait Sealed: fmt::Debug {
        type In: Symbol;
        type Out: Symbol;

        /// Processes `input`, or finishes if there is none.
        fn step(
            &mut self,
            input: Option<&[Self::In]>,
            output: &mut [Self::Out],
        ) -> Result<Progress>;

        /// The input that a step should have for full speed.
        fn batch(&self) -> usize {
            BUFFER
        }

        /// As [`Matcher::hold`].
        fn hold(&mut self, _more_follows: bool) {}
    }

    impl<S: Symbol> Sealed for Matcher<S> {
        type In = u8;
        type Out = S;

        fn batch(&self) -> usize {
            self.batch_bits().div_ceil(8)
        }

        fn hold(&mut self, more_follows: bool) {
            self.hold(more_follows);
        }

        fn step(&mut self, input: Option<&[u8]>, output: &mut [S]) -> Result<Progress> {
            match input {
                Some(input) => self.process(input, output),
                None => Ok(self.finish(output)),
            }
        }
    }

    impl<S: Symbol> Sealed for Dematcher<S> {
        type In = S;
        type Out = u8;

        fn batch(&self) -> usize {
            self.batch_symbols()
        }

        fn hold(&mut self, more_follows: bool) {
            self.hold(more_follows);
        }

        fn step(&mut self, input: Option<&[S]>, output: &mut [u8]) -> Result<Progress> {
            let Some(input) = input else {
                let mut progress = self.finish(output)?;
                if progress.status == Status::Done
                    && let Err(error) = self.expect_whole_bytes()
                {
                    // The last bytes come first, and the error from the next call.
                    let is_ahead = progress.produced > 0;
                    progress.status = is_ahead.then_some(Status::ErrorAhead).ok_or(error)?;
                }
                return Ok(progress);
            };
            self.process(input, output)
        }
    }
}

const BUFFER: usize = 1 << 16;

/// A coder between two buffers of bytes.
struct Pipe<C: Coder> {
    coder: C,
    input: Vec<C::In>,
    output: Vec<C::Out>,
    /// The bytes of each buffer that wait.
    unread: Range<usize>,
    unsent: Range<usize>,
    ended: bool,
    status: Status,
}

impl<C: Coder> Pipe<C> {
    fn new(coder: C) -> Self {
        Self {
            input: vec![C::In::default(); BUFFER.next_multiple_of(coder.batch())],
            coder,
            output: vec![C::Out::default(); BUFFER],
            unread: 0..0,
            unsent: 0..0,
            ended: false,
            status: Status::NeedsInput,
        }
    }

    /// Lets `read` add input, once [`pending`](Self::pending) has said that nothing is.
    fn feed(&mut self, read: impl FnOnce(&mut [u8]) -> io::Result<usize>) -> io::Result<usize> {
        let bytes = bytemuck::cast_slice_mut(&mut self.input);
        bytes.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        let count = read(&mut bytes[self.unread.end..])?;
        self.unread.end += count;
        let whole = &mut self.input[..self.unread.end / size_of::<C::In>()];
        whole
            .iter_mut()
            .for_each(|symbol| *symbol = symbol.little_endian());
        Ok(count)
    }

    /// The next output. It is empty if more input is needed, or the stream is done.
    fn pending(&mut self) -> Result<&[u8]> {
        while self.unsent.is_empty() {
            let size = size_of::<C::In>();
            let input = &self.input[self.unread.start / size..self.unread.end / size];
            let input = match self.status {
                Status::Done => break,
                Status::NeedsInput if input.is_empty() && !self.ended => break,
                _ if !input.is_empty() || !self.ended => Some(input),
                _ if self.unread.is_empty() => None,
                _ => {
                    return Err(Error::SizeMismatch {
                        name: "bytes in the last symbol",
                        expected: size,
                        found: 1,
                    });
                }
            };
            // After an error, the next call must reach the coder again.
            self.status = Status::ErrorAhead;
            let progress = self.coder.step(input, &mut self.output)?;
            self.output[..progress.produced]
                .iter_mut()
                .for_each(|symbol| *symbol = symbol.little_endian());
            self.unread.start += size * progress.consumed;
            (self.unsent, self.status) =
                (0..progress.produced * size_of::<C::Out>(), progress.status);
        }
        Ok(&bytemuck::cast_slice(&self.output)[self.unsent.clone()])
    }
}

/// Reads what a coder makes of another reader, whose end is the end of the stream.
pub struct Reader<C: Coder, R> {
    pipe: Pipe<C>,
    inner: R,
}

impl<C: Coder, R: Read> Reader<C, R> {
    /// Feeds `coder` from `inner`.
    pub fn new(coder: C, inner: R) -> Self {
        Self {
            pipe: Pipe::new(coder),
            inner,
        }
    }

    /// The coder, for its counts.
    pub fn coder(&self) -> &C {
        &self.pipe.coder
    }

    /// The inner reader. What was read from it but not passed on is lost.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<C: Coder, R: Read> Read for Reader<C, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() && self.pipe.pending()?.is_empty() && !self.pipe.ended {
            self.pipe.ended = self.pipe.feed(|room| self.inner.read(room))? == 0;
        }
        let count = self.pipe.pending()?.read(buffer)?;
        self.pipe.unsent.start += count;
        Ok(count)
    }
}

/// Passes what is written through a coder to another writer. The stream is complete only after
/// [`finish`](Self::finish); dropping the writer leaves it cut short.
pub struct Writer<C: Coder, W> {
    pipe: Pipe<C>,
    inner: W,
}

impl<C: Coder, W: Write> Writer<C, W> {
    /// Sends the output of `coder` to `inner`.
    pub fn new(coder: C, inner: W) -> Self {
        Self {
            pipe: Pipe::new(coder),
            inner,
        }
    }

    /// The coder, for its counts.
    pub fn coder(&self) -> &C {
        &self.pipe.coder
    }

    /// Ends the stream, flushes it, and returns the inner writer.
    ///
    /// # Errors
    ///
    /// Writing fails, or the stream is not valid.
    pub fn finish(mut self) -> io::Result<W> {
        self.pipe.ended = true;
        self.flush()?;
        Ok(self.inner)
    }

    fn send(&mut self) -> io::Result<()> {
        while let pending @ [_, ..] = self.pipe.pending()? {
            match self.inner.write(pending) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => self.pipe.unsent.start += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl<C: Coder, W: Write> Write for Writer<C, W> {
    /// What one call takes is passed on by the next, or by `flush`. So a call that fails took nothing.
    fn write(&mut self, mut buffer: &[u8]) -> io::Result<usize> {
        self.send()?;
        self.pipe.feed(|room| buffer.read(room))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send()?;
        self.inner.flush()
    }
}

impl<C: Coder, R> fmt::Debug for Reader<C, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("coder", &self.pipe.coder)
            .finish_non_exhaustive()
    }
}

impl<C: Coder, W> fmt::Debug for Writer<C, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer")
            .field("coder", &self.pipe.coder)
            .finish_non_exhaustive()
    }
}
