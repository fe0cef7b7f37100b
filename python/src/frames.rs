//! Arrays of frames, with a bit to a byte.

use std::any::Any;
use std::ops::Range;

use dyadix::spec::{Inspection, symbols_per_step};
use dyadix::{FrameMatcher, FrameSize, StreamOptions, Symbol, pack_bits, unpack_bits};
use numpy::{PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Width, either};
use crate::codebook::Codebook;
use crate::error::OrRaise;
use crate::pool::Pool;
use crate::stream::{advice, options};

type Input<'py, T> = PyReadonlyArrayDyn<'py, T>;
type Output<'py, T> = PyReadwriteArrayDyn<'py, T>;

/// A number of frames that fills the vectors of every family.
const GROUP: usize = 128;

struct Worker<S> {
    matcher: FrameMatcher<S>,
    packed: Vec<u8>,
    valid: Vec<bool>,
}

#[pyclass(frozen, module = "dyadix._core")]
pub struct Frames {
    code: dyadix::Codebook,
    /// Building a worker takes far longer than a frame does.
    idle: Pool<Box<dyn Any + Send>>,
}

#[pymethods]
impl Frames {
    #[new]
    fn new(code: &Codebook) -> Self {
        let (code, idle) = (code.0.clone(), Pool::new());
        Self { code, idle }
    }

    /// Returns any warning on the data.
    fn match_frames(
        &self,
        bits: Input<u8>,
        symbols: Width<Output<u8>, Output<u16>>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<Option<String>> {
        let (py, bits, (options, size)) = (bits.py(), bits.as_slice()?, self.read(keywords)?);
        let (mut inspection, mut found) = (Inspection::new(&self.code, options), None);
        let count = bits.len() / size.bits;
        either!(symbols, mut symbols => {
            let symbols = symbols.as_slice_mut()?;
            self.in_steps(py, (options, size), count, |worker, frames| {
                let (bits, is_last) = (&bits[scaled(&frames, size.bits)], frames.end == count);
                pack_bits(bits, &mut worker.packed)?;
                found = found.or(inspection.observe(&worker.packed, bits.len(), false, is_last));
                let symbols = &mut symbols[scaled(&frames, size.symbols)];
                worker.matcher.match_frames(&worker.packed, symbols)
            })?;
        });
        Ok(found.map(advice))
    }

    /// Returns whether all frames are valid.
    fn dematch_frames(
        &self,
        symbols: Width<Input<u8>, Input<u16>>,
        mut bits: Output<u8>,
        mut mask: Option<Output<bool>>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<bool> {
        let (py, bits, (options, size)) = (bits.py(), bits.as_slice_mut()?, self.read(keywords)?);
        let mut mask = mask.as_mut().map(Output::as_slice_mut).transpose()?;
        let mut all_valid = true;
        either!(symbols, symbols => {
            let symbols = symbols.as_slice()?;
            self.in_steps(py, (options, size), bits.len() / size.bits, |worker, frames| {
                worker.valid.resize(frames.len(), false);
                let valid = match &mut mask {
                    Some(mask) => &mut mask[frames.clone()],
                    None => &mut worker.valid,
                };
                let symbols = &symbols[scaled(&frames, size.symbols)];
                worker.matcher.dematch_frames(symbols, &mut worker.packed, valid)?;
                all_valid &= !valid.contains(&false);
                unpack_bits(&worker.packed, &mut bits[scaled(&frames, size.bits)])
            })?;
        });
        Ok(all_valid)
    }
}

impl Frames {
    /// The options, and the size of a frame with them.
    fn read(&self, keywords: &Bound<PyDict>) -> PyResult<(StreamOptions, FrameSize)> {
        let options = match keywords.is_empty() {
            true => StreamOptions::new(),
            false => options(&self.code, keywords)?,
        };
        let size = options.frame(&self.code).expect("the code maps frames");
        Ok((options, size))
    }

    /// Calls `work` without the GIL on each stretch of so many frames, with room for its bits.
    fn in_steps<S: Symbol>(
        &self,
        py: Python,
        (options, size): (StreamOptions, FrameSize),
        count: usize,
        mut work: impl FnMut(&mut Worker<S>, Range<usize>) -> dyadix::Result<()> + Send,
    ) -> PyResult<()> {
        // Signs may double the alphabet, so that a worker's symbols are of the other type.
        let found = self.idle.take().and_then(|worker| worker.downcast().ok());
        let mut worker = match found {
            Some(worker) => worker,
            None => Box::new(Worker {
                matcher: py.detach(|| FrameMatcher::new(&self.code)).or_raise()?,
                packed: Vec::new(),
                valid: Vec::new(),
            }),
        };
        let most = (symbols_per_step(&self.code) / size.bits.max(size.symbols)).max(1);
        let step = most - most % if most < GROUP { 1 } else { GROUP };
        // Even with no frames the options must suit the code.
        for first in (0..count.max(1)).step_by(step) {
            let frames = first..count.min(first + step);
            let bytes = (frames.len() * size.bits).div_ceil(8);
            worker.packed.resize(bytes, 0);
            let own = options.after(first * size.bits);
            worker.matcher.set_options(own).or_raise()?;
            py.check_signals()?;
            py.detach(|| work(&mut worker, frames)).or_raise()?;
        }
        self.idle.keep(worker);
        Ok(())
    }
}

fn scaled(frames: &Range<usize>, size: usize) -> Range<usize> {
    frames.start * size..frames.end * size
}
