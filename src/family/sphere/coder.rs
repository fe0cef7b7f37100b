//! The matcher and the dematcher. Each takes the fastest loop that suits the trellis, and gives
//! the frames that this leaves to the plain [`Enumeration`].

use std::sync::Arc;

use super::enumeration::Enumeration;
use super::exact::{self, FAILED, Offsets};
use crate::Symbol;
use crate::kernel::coder::{DematchFrames, MatchFrames};
use crate::kernel::sphere::{LANES, WindowDematcher, WindowMatcher};
use crate::kernel::{BitQueue, long};

/// A loop that is faster than the plain one.
#[derive(Clone)]
pub(super) enum Fast<W> {
    Windows(W),
    Exact(Arc<Offsets>),
    None,
}

#[derive(Clone)]
pub(super) struct Coder<W> {
    code: Arc<Enumeration>,
    fast: Fast<W>,
    /// The frames in a batch, and a rank for each that needs one.
    lanes: usize,
    ranks: Vec<u64>,
}

impl<W> Coder<W> {
    pub fn new(code: &Arc<Enumeration>, fast: Fast<W>) -> Self {
        let (lanes, ranks) = match fast {
            Fast::Exact(_) => (exact::LANES, exact::LANES),
            _ => (LANES, 1),
        };
        Self {
            code: Arc::clone(code),
            fast,
            lanes,
            ranks: vec![0; ranks * code.limbs],
        }
    }
}

impl<S: Symbol> MatchFrames<S> for Coder<WindowMatcher> {
    fn run(&mut self, bits: &[u8], start: usize, symbols: &mut [S]) {
        let (code, size) = (&*self.code, self.code.size);
        let starts = (start..).step_by(self.lanes * size.bits);
        for (batch, start) in symbols.chunks_mut(self.lanes * size.symbols).zip(starts) {
            let read = |lane: usize, rank: &mut [u64]| {
                let start = start + lane * size.bits;
                long::read(bits, start..start + size.bits, rank);
            };
            let done = &mut [false; LANES][..batch.len() / size.symbols];
            match &mut self.fast {
                Fast::Windows(windows) => windows.run(bits, start, batch, done),
                Fast::Exact(offsets) => {
                    let states = &mut [0; exact::LANES][..done.len()];
                    let lanes = states.iter_mut().zip(self.ranks.chunks_mut(code.limbs));
                    for (lane, (state, rank)) in lanes.enumerate() {
                        read(lane, rank);
                        *state = code.enter(rank);
                    }
                    offsets.unrank(code, states, &mut self.ranks, batch);
                    for (done, state) in done.iter_mut().zip(states) {
                        *done = *state != FAILED;
                    }
                }
                Fast::None => {}
            }
            let rank = &mut self.ranks[..code.limbs];
            let frames = batch.chunks_mut(size.symbols).enumerate();
            for (lane, frame) in frames.filter(|&(lane, _)| !done[lane]) {
                read(lane, rank);
                code.unrank(rank, frame);
            }
        }
    }
}

impl<S: Symbol> DematchFrames<S> for Coder<WindowDematcher> {
    fn run(&mut self, symbols: &[S], out: &mut BitQueue, valid: &mut [bool]) {
        let (code, size) = (&*self.code, self.code.size);
        let plainly = |frame: &[S], rank: &mut [u64], out: &mut BitQueue| {
            let valid = code.rank(frame, rank);
            long::write(rank, size.bits, out);
            valid
        };
        let batches = symbols.chunks(self.lanes * size.symbols);
        for (batch, valid) in batches.zip(valid.chunks_mut(self.lanes)) {
            let frames = batch.chunks(size.symbols);
            match &mut self.fast {
                Fast::Windows(windows) => {
                    let found = &mut [None; LANES][..valid.len()];
                    windows.run(batch, found);
                    for (lane, (frame, valid)) in frames.zip(valid).enumerate() {
                        let written = found[lane].inspect(|_| windows.write(lane, out));
                        *valid = written.unwrap_or_else(|| plainly(frame, &mut self.ranks, out));
                    }
                }
                Fast::Exact(offsets) => {
                    let states = &mut [0; exact::LANES][..valid.len()];
                    for (state, frame) in states.iter_mut().zip(frames.clone()) {
                        *state = code.ends(frame).1.unwrap_or(FAILED);
                    }
                    self.ranks[..states.len() * code.limbs].fill(0);
                    offsets.rank(code, states, &mut self.ranks, batch);
                    let lanes = states.iter().zip(self.ranks.chunks_mut(code.limbs));
                    for ((frame, valid), (&state, rank)) in frames.zip(valid).zip(lanes) {
                        if state == FAILED {
                            *valid = plainly(frame, rank, out);
                        } else {
                            *valid = code.leave(state, rank);
                            long::write(rank, size.bits, out);
                        }
                    }
                }
                Fast::None => {
                    for (frame, valid) in frames.zip(valid) {
                        *valid = plainly(frame, &mut self.ranks, out);
                    }
                }
            }
        }
    }
}
