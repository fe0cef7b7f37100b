//! Arrays of frames, with a bit to a byte.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use dyadix::spec::Inspection;
use dyadix::{FrameMatcher, FrameSize, MatcherKind, Symbol, pack_bits, unpack_bits};
use numpy::{Element, PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::Width;
use crate::codebook::Codebook;
use crate::error::OrRaise;
use crate::stream::advice;

type Input<'py, T> = PyReadonlyArrayDyn<'py, T>;
type Output<'py, T> = PyReadwriteArrayDyn<'py, T>;

/// The bits or symbols between two looks for Ctrl-C.
const STEP: usize = 1 << 22;

/// A number of frames that fills the vectors of every family.
const GROUP: usize = 128;

struct Worker<S> {
    matcher: FrameMatcher<S>,
    packed: Vec<u8>,
    valid: Vec<bool>,
}

/// The workers that no thread is using. Building one takes far longer than a frame does.
type Idle<S> = Mutex<Vec<Worker<S>>>;

#[pyclass(frozen, module = "dyadix._core")]
pub struct Frames {
    code: dyadix::Codebook,
    size: FrameSize,
    narrow: Idle<u8>,
    wide: Idle<u16>,
}

#[pymethods]
impl Frames {
    #[new]
    fn new(code: &Codebook) -> PyResult<Self> {
        let size = code.0.frame();
        Ok(Self {
            code: code.0.clone(),
            size: size.ok_or_else(|| PyValueError::new_err("the code does not map frames"))?,
            narrow: Idle::default(),
            wide: Idle::default(),
        })
    }

    /// Returns any warning on the data.
    fn match_frames(
        &self,
        bits: Input<u8>,
        symbols: Width<Output<u8>, Output<u16>>,
    ) -> PyResult<Option<String>> {
        match symbols {
            Width::Narrow(symbols) => self.matched(&self.narrow, bits, symbols),
            Width::Wide(symbols) => self.matched(&self.wide, bits, symbols),
        }
    }

    /// Returns whether all frames are valid.
    fn dematch_frames(
        &self,
        symbols: Width<Input<u8>, Input<u16>>,
        bits: Output<u8>,
        mut valid: Option<Output<bool>>,
    ) -> PyResult<bool> {
        let valid = valid.as_mut().map(Output::as_slice_mut).transpose()?;
        match symbols {
            Width::Narrow(symbols) => self.dematched(&self.narrow, symbols, bits, valid),
            Width::Wide(symbols) => self.dematched(&self.wide, symbols, bits, valid),
        }
    }
}

impl Frames {
    fn matched<S: Symbol + Element>(
        &self,
        idle: &Idle<S>,
        bits: Input<u8>,
        mut symbols: Output<S>,
    ) -> PyResult<Option<String>> {
        let (py, bits, symbols) = (bits.py(), bits.as_slice()?, symbols.as_slice_mut()?);
        // A constant composition has its PMF on any data, as if that were scrambled.
        let mut inspection = Inspection::new(self.code.matcher() == MatcherKind::Ccdm);
        let mut found = None;
        self.in_steps(py, idle, bits.len() / self.size.bits, |worker, frames| {
            let bits = &bits[scaled(&frames, self.size.bits)];
            pack_bits(bits, &mut worker.packed)?;
            found = found.or_else(|| inspection.observe(&worker.packed, bits.len(), false));
            let symbols = &mut symbols[scaled(&frames, self.size.symbols)];
            worker.matcher.match_frames(&worker.packed, symbols)
        })?;
        Ok(found.or_else(|| inspection.finish()).map(advice))
    }

    fn dematched<S: Symbol + Element>(
        &self,
        idle: &Idle<S>,
        symbols: Input<S>,
        mut bits: Output<u8>,
        mut mask: Option<&mut [bool]>,
    ) -> PyResult<bool> {
        let (py, symbols, bits) = (symbols.py(), symbols.as_slice()?, bits.as_slice_mut()?);
        let mut all_valid = true;
        self.in_steps(py, idle, bits.len() / self.size.bits, |worker, frames| {
            worker.valid.resize(frames.len(), false);
            let valid = match &mut mask {
                Some(mask) => &mut mask[frames.clone()],
                None => &mut worker.valid,
            };
            let symbols = &symbols[scaled(&frames, self.size.symbols)];
            worker
                .matcher
                .dematch_frames(symbols, &mut worker.packed, valid)?;
            all_valid &= !valid.contains(&false);
            unpack_bits(&worker.packed, &mut bits[scaled(&frames, self.size.bits)])
        })?;
        Ok(all_valid)
    }

    /// Calls `work` without the GIL on each stretch of so many frames, with room for its bits.
    fn in_steps<S: Symbol>(
        &self,
        py: Python,
        idle: &Idle<S>,
        count: usize,
        mut work: impl FnMut(&mut Worker<S>, Range<usize>) -> dyadix::Result<()> + Send,
    ) -> PyResult<()> {
        let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        let found = idle().pop();
        let mut worker = match found {
            Some(worker) => worker,
            None => Worker {
                matcher: py.detach(|| FrameMatcher::new(&self.code)).or_raise()?,
                packed: Vec::new(),
                valid: Vec::new(),
            },
        };
        let most = STEP / self.size.bits.max(self.size.symbols);
        let step = if most < GROUP {
            most
        } else {
            most / GROUP * GROUP
        };
        for first in (0..count).step_by(step) {
            let frames = first..count.min(first + step);
            worker
                .packed
                .resize((frames.len() * self.size.bits).div_ceil(8), 0);
            py.check_signals()?;
            py.detach(|| work(&mut worker, frames)).or_raise()?;
        }
        idle().push(worker);
        Ok(())
    }
}

fn scaled(frames: &Range<usize>, size: usize) -> Range<usize> {
    frames.start * size..frames.end * size
}
