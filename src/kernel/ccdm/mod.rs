//! Constant-composition frames, exact and in finite precision.
//!
//! In both mappings the frames are in the lexicographic order of their bits. So any N symbols
//! dematch to the bits of the first frame that is not before them, or else to those of the last.

mod batch;
mod exact;
mod finite;
mod floats;
mod group;
mod integers;
mod lanes;
mod sum;
mod tile;
mod urn;

use std::sync::Arc;

pub(crate) use batch::FRAMES;
pub(crate) use exact::arrangements;
pub(crate) use finite::MAX_PRECISION;
pub(crate) use tile::MAX_ALPHABET;

use super::{Backend, BitQueue, bits};
use crate::{FrameSize, Symbol};
use batch::{BatchDematcher, BatchMatcher};
use exact::Ranks;
use finite::Intervals;
use urn::Tree;

/// What the coders of one code share.
pub(crate) struct Tables {
    size: FrameSize,
    /// Up to the last symbol in use.
    counts: Vec<u32>,
    tree: Tree,
    mapping: Mapping,
}

enum Mapping {
    Exact(Ranks),
    Finite(Intervals),
}

impl Tables {
    /// The composition must have the frame's symbols and carry its bits. No precision is exact.
    pub(crate) fn new(size: FrameSize, counts: &[u32], precision: Option<u32>) -> Self {
        let unused = counts.iter().rev().take_while(|&&count| count == 0).count();
        Self {
            size,
            counts: counts[..counts.len() - unused].to_vec(),
            tree: Tree::new(counts),
            mapping: match precision {
                None => Mapping::Exact(Ranks::new(size, counts)),
                Some(precision) => Mapping::Finite(Intervals::new(size, precision)),
            },
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let mapping = match &self.mapping {
            Mapping::Exact(ranks) => ranks.bytes(),
            Mapping::Finite(intervals) => size_of_val(&intervals.reciprocals[..]),
        };
        size_of_val(&self.counts[..]) + self.tree.bytes() + mapping
    }

    /// The mapping, if its frames can run side by side.
    fn in_vectors(&self) -> Option<&Intervals> {
        match &self.mapping {
            Mapping::Finite(code) if self.counts.len() <= MAX_ALPHABET => Some(code),
            _ => None,
        }
    }

    /// The fewest frames that are faster side by side than one by one, and the most that fit.
    fn side_by_side(&self, backend: Backend) -> (usize, usize) {
        let (fewest, most) = batch::frames(backend);
        (fewest + self.counts.len() / 8, most)
    }
}

#[derive(Clone)]
pub(crate) struct CcdmMatcher {
    tables: Arc<Tables>,
    backend: Backend,
    urn: Vec<[u32; 4]>,
    limbs: Vec<u64>,
    padded: Vec<u8>,
    batch: Option<BatchMatcher>,
}

impl CcdmMatcher {
    pub(crate) fn new(tables: Arc<Tables>, backend: Backend) -> Self {
        let (limbs, padded) = match &tables.mapping {
            Mapping::Exact(ranks) => (ranks.room(), Vec::new()),
            Mapping::Finite(code) => (Vec::new(), vec![0; code.padded_bytes()]),
        };
        Self {
            backend,
            urn: tables.tree.room(),
            limbs,
            padded,
            batch: tables
                .in_vectors()
                .map(|code| BatchMatcher::new(code, &tables.counts)),
            tables,
        }
    }

    /// Fills `out`, a whole number of frames, from bit `start` of `bytes` on.
    pub(crate) fn run<S: Symbol>(&mut self, bytes: &[u8], start: usize, out: &mut [S]) {
        let tables = &*self.tables;
        let (size, (fewest, frames)) = (tables.size, tables.side_by_side(self.backend));
        let starts = (start..).step_by(frames * size.bits);
        for (out, start) in out.chunks_mut(frames * size.symbols).zip(starts) {
            let frames = out.len() / size.symbols;
            let done = match (&mut self.batch, tables.in_vectors()) {
                (Some(batch), Some(code)) if frames >= fewest => {
                    let out = bytemuck::cast_slice_mut(out);
                    batch.run(self.backend, code, bytes, start, out, frames)
                }
                _ => [false; FRAMES],
            };
            let frames = out
                .chunks_mut(size.symbols)
                .zip((start..).step_by(size.bits));
            for ((out, start), _) in frames.zip(done).filter(|(_, done)| !done) {
                let urn = tables.tree.urn(&mut self.urn);
                let (limbs, padded) = (&mut self.limbs[..], &mut self.padded[..]);
                self.backend.run(
                    #[inline(always)]
                    move || match &tables.mapping {
                        Mapping::Exact(ranks) => ranks.match_frame(urn, limbs, bytes, start, out),
                        Mapping::Finite(code) => {
                            bits::copy(bytes, start..start + size.bits, padded, 0);
                            code.match_frame(urn, padded, out);
                        }
                    },
                );
            }
        }
    }
}

#[derive(Clone)]
pub(crate) struct CcdmDematcher {
    tables: Arc<Tables>,
    backend: Backend,
    urn: Vec<[u32; 4]>,
    limbs: Vec<u64>,
    batch: Option<BatchDematcher>,
}

impl CcdmDematcher {
    pub(crate) fn new(tables: Arc<Tables>, backend: Backend) -> Self {
        Self {
            backend,
            urn: tables.tree.room(),
            limbs: match &tables.mapping {
                Mapping::Exact(ranks) => ranks.room(),
                Mapping::Finite(code) => code.room(),
            },
            batch: tables
                .in_vectors()
                .map(|code| BatchDematcher::new(code, &tables.counts)),
            tables,
        }
    }

    /// Appends to `out` the bits of `symbols`, which are a frame for each of `valid`.
    pub(crate) fn run<S: Symbol>(&mut self, symbols: &[S], out: &mut BitQueue, valid: &mut [bool]) {
        let (tables, backend) = (&*self.tables, self.backend);
        let (length, (fewest, frames)) = (tables.size.symbols, tables.side_by_side(backend));
        let mut alone = |frame: &[S], out: &mut BitQueue| {
            let (urn, limbs) = (tables.tree.urn(&mut self.urn), &mut self.limbs[..]);
            backend.run(
                #[inline(always)]
                move || match &tables.mapping {
                    Mapping::Exact(ranks) => ranks.dematch_frame(urn, limbs, frame, out),
                    Mapping::Finite(code) => code.dematch_frame(urn, limbs, frame, out),
                },
            )
        };
        for (symbols, valid) in symbols
            .chunks(frames * length)
            .zip(valid.chunks_mut(frames))
        {
            if let (Some(batch), Some(code)) = (&mut self.batch, tables.in_vectors())
                && valid.len() >= fewest
            {
                let alone =
                    &mut |frame, out: &mut _| alone(&symbols[frame * length..][..length], out);
                batch.run(
                    backend,
                    code,
                    bytemuck::cast_slice(symbols),
                    out,
                    valid,
                    alone,
                );
                continue;
            }
            for (frame, valid) in symbols.chunks(length).zip(valid) {
                *valid = alone(frame, out);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// One frame at a time gives the same, so only a count shows that the floats do the work.
    #[test]
    fn floats_match_the_longest_frames_as_integers_do() {
        let size = FrameSize::new(114_688, 65_536).unwrap();
        let tables = Arc::new(Tables::new(size, &[28678, 21047, 11333, 4478], Some(47)));
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let data = Vec::from_iter((0..size.bits).map(|_| rng.random()));
        let mut expected = vec![0u8; 8 * size.symbols];
        let mut alone = CcdmMatcher::new(tables.clone(), Backend::Portable);
        alone.batch = None;
        alone.run(&data, 0, &mut expected);
        for backend in Backend::detected() {
            let (code, mut symbols) = (tables.in_vectors().unwrap(), vec![0; expected.len()]);
            let done = BatchMatcher::new(code, &tables.counts).run(
                backend,
                code,
                &data,
                0,
                &mut symbols,
                8,
            );
            assert!(done[..8] == [true; 8] && symbols == expected);
            let (mut out, mut valid) = (BitQueue::with_capacity(8 * size.bits), [false; 8]);
            let alone = &mut |_, _: &mut _| unreachable!();
            BatchDematcher::new(code, &tables.counts)
                .run(backend, code, &symbols, &mut out, &mut valid, alone);
            assert!(out.contents().0.starts_with(&data) && valid == [true; 8]);
        }
    }

    #[test]
    fn frames_with_too_many_places_are_dematched_alone() {
        let size = FrameSize::new(168, 96).unwrap();
        let data = Vec::from_iter((0..21 * FRAMES).map(|byte| (byte * byte / 7) as u8));
        for (backend, precision) in Backend::available().flat_map(|it| [(it, 31), (it, 47)]) {
            let tables = Arc::new(Tables::new(size, &[37, 30, 19, 10], Some(precision)));
            let (mut symbols, mut valid) = ([0u8; 96 * FRAMES], [false; FRAMES]);
            CcdmMatcher::new(tables.clone(), backend).run(&data, 0, &mut symbols);
            let mut dematcher = CcdmDematcher::new(tables.clone(), backend);
            // From too few for any frame to enough for all.
            for places in [1, 100].into_iter().chain(190..220) {
                let mut out = BitQueue::with_capacity(168 * FRAMES);
                dematcher.batch.as_mut().unwrap().places = places;
                dematcher.run(&symbols, &mut out, &mut valid);
                assert!(out.contents().0.starts_with(&data) && valid == [true; FRAMES]);
            }
        }
    }
}
