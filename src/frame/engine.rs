//! Whole frames at any bit offset, by whichever method suits the codebook.

use super::radix::RadixMatcher;
use crate::codebook::Layout;
use crate::kernel::{Backend, BitQueue, FRAME_LANES, SteeredDematcher, SteeredMatcher};
use crate::{Codebook, FrameSize, Symbol};

#[derive(Clone)]
pub(crate) struct Engine<S> {
    pub(super) code: Codebook,
    pub(crate) size: FrameSize,
    method: Method<S>,
}

#[derive(Clone)]
enum Method<S> {
    Steered(SteeredMatcher<S>, SteeredDematcher),
    Radix(RadixMatcher),
}

impl<S: Symbol> Engine<S> {
    /// `None` if the code does not map frames.
    pub(crate) fn new(code: &Codebook, backend: Backend) -> Option<Self> {
        let size = code.frame()?;
        let method = match code.layout() {
            Layout::Words(_) => return None,
            Layout::Radix(radix) => Method::Radix(RadixMatcher::new(radix)),
            Layout::Steered(steering) => Method::Steered(
                SteeredMatcher::new(code, steering, backend),
                SteeredDematcher::new(code, steering, backend),
            ),
        };
        Some(Self {
            code: code.clone(),
            size,
            method,
        })
    }

    /// A number of frames that is worth a call, and that fits the cache.
    pub(crate) fn batch(&self) -> usize {
        (1usize << 14)
            .div_ceil(self.size.symbols)
            .next_multiple_of(FRAME_LANES)
    }

    /// Fills `symbols`, a whole number of frames, from bit `start` of `bits` on.
    pub(crate) fn match_frames(&mut self, bits: &[u8], start: usize, symbols: &mut [S]) {
        match (&mut self.method, self.code.layout()) {
            (Method::Steered(matcher, _), Layout::Steered(steering)) => {
                matcher.run(steering, bits, start, symbols);
            }
            (Method::Steered(..), _) => unreachable!("the method follows from the layout"),
            (Method::Radix(radix), _) => {
                let starts = (start..).step_by(self.size.bits);
                for (frame, start) in symbols.chunks_mut(self.size.symbols).zip(starts) {
                    radix.match_frame(bits, start, frame);
                }
            }
        }
    }

    /// Appends to `out` the bits of `symbols`: a frame for each of `valid`.
    pub(crate) fn dematch_frames(&mut self, symbols: &[S], out: &mut BitQueue, valid: &mut [bool]) {
        match (&mut self.method, self.code.layout()) {
            (Method::Steered(_, dematcher), Layout::Steered(steering)) => {
                dematcher.run(steering, symbols, out, valid);
            }
            (Method::Steered(..), _) => unreachable!("the method follows from the layout"),
            (Method::Radix(radix), _) => {
                for (frame, valid) in symbols.chunks(self.size.symbols).zip(valid) {
                    *valid = radix.dematch_frame(frame, out);
                }
            }
        }
    }
}
