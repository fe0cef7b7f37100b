//! The mapping of [`finite`](super::finite) on many frames side by side.
//!
//! All frames have as many symbols left, so they share the reciprocal. This file counts their
//! symbols. Their intervals are [`integers`] where these suit, and otherwise [`floats`].

use std::array::from_fn;

use super::finite::Intervals;
use super::group::{Groups, VECTORS};
use super::lanes::{Ascent, Cuts, Descent, Ends, Padded, Step, Sums};
use super::sum::Sum;
use super::tile::{TILE, Tile};
use super::{floats, integers};
use crate::kernel::simd::{Column, Simd, dispatch};
use crate::kernel::{Backend, BitQueue, bits};

/// The most frames that run side by side, and the most groups. These take each step in turn, so
/// that none waits for its own last result.
pub(crate) const FRAMES: usize = 64;
const GROUPS: usize = 4;

/// The frames that take as long one by one as a group does, and those that fit a batch.
pub(super) fn frames(backend: Backend) -> (usize, usize) {
    (4, FRAMES.min(GROUPS * VECTORS * backend.bytes() / 4))
}

/// Integers are the faster, if they hold the widths and the back end shifts and multiplies them.
fn suits_integers(code: &Intervals, backend: Backend) -> bool {
    code.precision <= integers::MAX_PRECISION && !matches!(backend, Backend::Portable)
}

#[derive(Clone)]
pub(super) struct BatchMatcher {
    cuts: [Cuts; GROUPS],
    /// The bits of each frame, with zeros after them.
    padded: Vec<u8>,
}

impl BatchMatcher {
    pub(super) fn new(code: &Intervals, counts: &[u32]) -> Self {
        Self {
            cuts: from_fn(|_| Cuts::new(counts)),
            padded: vec![0; FRAMES * code.padded_bytes()],
        }
    }

    /// Fills `out`, so many `frames` that fit a batch, from bit `start` of `bytes` on. Says which
    /// of them are right.
    pub(super) fn run(
        &mut self,
        backend: Backend,
        code: &Intervals,
        bytes: &[u8],
        start: usize,
        out: &mut [u8],
        frames: usize,
    ) -> [bool; FRAMES] {
        let (size, stride) = (code.size, code.padded_bytes());
        for (frame, start) in (0..frames).zip((start..).step_by(size.bits)) {
            bits::copy(
                bytes,
                start..start + size.bits,
                &mut self.padded,
                8 * stride * frame,
            );
        }
        match suits_integers(code, backend) {
            true => {
                dispatch!(backend, |v| self.steps::<_, integers::Offsets<_>>(v, code, out, frames), else unreachable!())
            }
            false => {
                dispatch!(baseline backend, |v| self.steps::<_, floats::Offsets<_>>(v, code, out, frames))
            }
        }
    }

    #[inline(always)]
    fn steps<V: Simd, D: Descent<V>>(
        &mut self,
        simd: V,
        code: &Intervals,
        out: &mut [u8],
        frames: usize,
    ) -> [bool; FRAMES] {
        let (groups, length) = (Groups(simd), code.size.symbols);
        let (count, bytes) = (frames.div_ceil(groups.frames()), out.len() / frames);
        let mut all = [const { None }; GROUPS];
        let padded = self.padded.chunks(groups.frames() * code.padded_bytes());
        for ((group, padded), cuts) in all[..count].iter_mut().zip(padded).zip(&mut self.cuts) {
            let padded = Padded(code, padded);
            cuts.restart();
            *group = Some((
                D::new(groups, padded),
                padded,
                cuts,
                Tile::new(length, bytes),
            ));
        }
        for first in (0..length).step_by(TILE) {
            for step in first..length.min(first + TILE) {
                let shared = Step::new(code, step);
                for group in &mut all[..count] {
                    let Some((at, padded, cuts, tile)) = group else {
                        break;
                    };
                    let row = &mut tile.rows[step % TILE / 4];
                    let symbol = at.step(groups, *padded, shared, cuts);
                    let earlier = groups.get(row) & groups.all((1 << (8 * (step % 4))) - 1);
                    (earlier | symbol << groups.all(8 * (step % 4) as u32)).put(row);
                }
            }
            for ((.., tile), out) in all
                .iter_mut()
                .flatten()
                .zip(out.chunks_mut(groups.frames() * bytes))
            {
                tile.write(simd, first, out);
            }
        }
        let mut done = [false; FRAMES];
        for ((at, padded, ..), done) in all
            .iter_mut()
            .flatten()
            .zip(done.chunks_mut(groups.frames()))
        {
            let lost = at.finish(groups, *padded).row().0;
            done.iter_mut()
                .zip(lost)
                .for_each(|(done, lost)| *done = lost as i32 >= 0);
        }
        done
    }
}

pub(super) type Alone<'a> = &'a mut dyn FnMut(usize, &mut BitQueue) -> bool;

#[derive(Clone)]
pub(super) struct BatchDematcher {
    cuts: [Cuts; GROUPS],
    /// The most places of a sum. Only an interval that was cut very short goes beyond them.
    pub(super) places: usize,
    /// The digits of each frame's sum.
    digits: Vec<u64>,
}

impl BatchDematcher {
    pub(super) fn new(code: &Intervals, counts: &[u32]) -> Self {
        let places = code.size.symbols * counts.len().next_power_of_two().ilog2() as usize + 128;
        let digits = vec![0; FRAMES * Sum::digits(code.size.bits, places)];
        Self {
            cuts: from_fn(|_| Cuts::new(counts)),
            places,
            digits,
        }
    }

    /// Appends to `out` the bits of frames that fit a batch, one for each of `valid`. `alone` does
    /// the same for the frame of an index, if that has too many places.
    pub(super) fn run(
        &mut self,
        backend: Backend,
        code: &Intervals,
        symbols: &[u8],
        out: &mut BitQueue,
        valid: &mut [bool],
        alone: Alone,
    ) {
        let frames = valid.len();
        let ends = match suits_integers(code, backend) {
            true => {
                dispatch!(backend, |v| self.steps::<_, integers::Lows<_>>(v, code, symbols, frames), else unreachable!())
            }
            false => {
                dispatch!(baseline backend, |v| self.steps::<_, floats::Lows<_>>(v, code, symbols, frames))
            }
        };
        let stride = self.digits.len() / FRAMES;
        let sums = self.digits.chunks_mut(stride);
        for (frame, (valid, digits)) in valid.iter_mut().zip(sums).enumerate() {
            let (low, width, places) = ends[frame];
            *valid = if places < self.places {
                let mut sum = Sum::new(digits, code.size.bits);
                sum.add(low, places);
                sum.finish(width, places, out)
            } else {
                digits.fill(0);
                alone(frame, out)
            };
        }
    }

    #[inline(always)]
    fn steps<V: Simd, A: Ascent<V>>(
        &mut self,
        simd: V,
        code: &Intervals,
        symbols: &[u8],
        frames: usize,
    ) -> Ends<FRAMES> {
        let (groups, length) = (Groups(simd), code.size.symbols);
        let (count, bytes) = (frames.div_ceil(groups.frames()), symbols.len() / frames);
        let (mut all, stride) = ([const { None }; GROUPS], self.digits.len() / FRAMES);
        let digits = self.digits.chunks_mut(groups.frames() * stride);
        for (index, (digits, cuts)) in digits.zip(&mut self.cuts).enumerate().take(count) {
            let sums = Sums {
                all: Sum::new(digits, code.size.bits),
                stride,
                most: self.places,
            };
            let used = Column(from_fn(|frame| {
                u32::from(index * groups.frames() + frame < frames)
            }));
            cuts.restart();
            all[index] = Some((
                A::new(groups, groups.get(&used)),
                sums,
                cuts,
                Tile::new(length, bytes),
            ));
        }
        for first in (0..length).step_by(TILE) {
            for ((.., tile), symbols) in all
                .iter_mut()
                .flatten()
                .zip(symbols.chunks(groups.frames() * bytes))
            {
                tile.read(simd, first, symbols);
            }
            for step in first..length.min(first + TILE) {
                let shared = Step::new(code, step);
                for group in &mut all[..count] {
                    let Some((at, sums, cuts, tile)) = group else {
                        break;
                    };
                    let symbols = groups.get(&tile.rows[step % TILE / 4])
                        >> groups.all(8 * (step % 4) as u32);
                    at.prepare(groups, shared, sums);
                    let part = cuts.take(groups, symbols & groups.all(0xff), shared.left);
                    at.step(groups, shared, part);
                }
            }
        }
        let mut ends = [(0, 0, 0); FRAMES];
        for ((at, sums, ..), ends) in all
            .iter_mut()
            .flatten()
            .zip(ends.chunks_mut(groups.frames()))
        {
            ends.copy_from_slice(&at.finish(groups, sums)[..groups.frames()]);
        }
        ends
    }
}
