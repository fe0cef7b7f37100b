//! Streams of byte symbols on the buffers of the crate `bytes`.

use bytes::{Buf, BufMut};

use super::io::Coder;
use super::{Dematcher, Matcher, Progress, Status};
use crate::Result;

impl Matcher<u8> {
    /// As [`process`](Self::process), advancing both buffers.
    ///
    /// ```
    /// use bytes::{Buf, Bytes, BytesMut};
    /// use dyadix::{Codebook, Matcher, StreamOptions};
    ///
    /// let code = Codebook::from_lengths(&[Some(1), Some(2), Some(2)])?;
    /// let mut matcher = Matcher::new(&code, StreamOptions::new())?;
    /// let (mut data, mut symbols) = (Bytes::from("ÿ").chain(&[0xaa][..]), BytesMut::new());
    /// let progress = matcher.process_buf(&mut data, &mut symbols)?;
    /// assert_eq!((progress.consumed, progress.produced), (3, symbols.len()));
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`process`](Self::process).
    pub fn process_buf(
        &mut self,
        input: &mut impl Buf,
        output: &mut impl BufMut,
    ) -> Result<Progress> {
        pump(self, Some(input), output)
    }

    /// As [`finish`](Self::finish), advancing the buffer.
    pub fn finish_buf(&mut self, output: &mut impl BufMut) -> Progress {
        pump(self, None, output).expect("finishing a matcher cannot fail")
    }
}

impl Dematcher<u8> {
    /// As [`process`](Self::process), advancing both buffers.
    ///
    /// # Errors
    ///
    /// As for [`process`](Self::process).
    pub fn process_buf(
        &mut self,
        input: &mut impl Buf,
        output: &mut impl BufMut,
    ) -> Result<Progress> {
        pump(self, Some(input), output)
    }

    /// As [`finish`](Self::finish), advancing the buffer.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish) and [`dematch_bytes`](crate::dematch_bytes).
    pub fn finish_buf(&mut self, output: &mut impl BufMut) -> Result<Progress> {
        pump(self, None, output)
    }
}

/// A `BufMut` lends only uninitialised memory, so the output goes by way of the stack.
fn pump(
    coder: &mut impl Coder<In = u8, Out = u8>,
    mut input: Option<&mut dyn Buf>,
    output: &mut impl BufMut,
) -> Result<Progress> {
    let mut stage = [0; 1 << 14];
    let mut total = Progress {
        consumed: 0,
        produced: 0,
        status: Status::NeedsInput,
    };
    loop {
        let room = output.remaining_mut().min(stage.len());
        coder.hold(
            input
                .as_deref()
                .is_some_and(|all| all.chunk().len() < all.remaining()),
        );
        let progress = coder.step(input.as_deref().map(Buf::chunk), &mut stage[..room]);
        coder.hold(false);
        if progress.is_err() && total.produced > 0 {
            total.status = Status::ErrorAhead;
            return Ok(total);
        }
        let progress = progress?;
        output.put_slice(&stage[..progress.produced]);
        input
            .iter_mut()
            .for_each(|input| input.advance(progress.consumed));
        total.consumed += progress.consumed;
        total.produced += progress.produced;
        total.status = progress.status;
        match progress.status {
            Status::NeedsInput if input.as_deref().is_some_and(Buf::has_remaining) => {}
            Status::OutputFull if output.has_remaining_mut() => {}
            _ => return Ok(total),
        }
    }
}
