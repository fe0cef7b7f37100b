//! Streams, one step at a time.
//!
//! A step reads `input[start:stop]`, or ends the stream if there is no input, and writes to
//! `output` from `filled` on. Bits are packed, and positions among them count bits.

use std::ops::Range;

use bitvec::prelude::*;
use dyadix::spec::{self, StreamSpec, Suspicion};
use dyadix::{Progress, Status, StreamOptions, Symbol};
use numpy::Element;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Input, Output, Width, either};
use crate::codebook::Codebook;
use crate::error::{OrRaise, stream_exception};
use crate::spec::by_name;

/// What a step consumed and produced, and whether another is due even without more input.
type Step = (usize, usize, bool);

fn step(progress: Progress) -> Step {
    let again = matches!(progress.status, Status::OutputFull | Status::ErrorAhead);
    (progress.consumed, progress.produced, again)
}

fn options(code: &Codebook, keywords: &Bound<PyDict>) -> PyResult<StreamOptions> {
    let spec = StreamSpec::new(by_name(keywords)?);
    spec.and_then(|spec| spec.options(&code.0)).or_raise()
}

/// The warning about suspect data, with its remedy.
pub fn advice(suspicion: Suspicion) -> String {
    match suspicion {
        Suspicion::Unpacked => format!("{suspicion}; if each is one bit, pass an array, not bytes"),
        _ => format!("{suspicion}; use scramble=True at both ends"),
    }
}

#[pyclass(module = "dyadix._core")]
pub struct Inspection(spec::Inspection);

#[pymethods]
impl Inspection {
    #[new]
    fn new(is_scrambled: bool) -> Self {
        Self(spec::Inspection::new(is_scrambled))
    }

    /// Takes in more data, or with `finish` the last, and returns any warning.
    fn observe(
        &mut self,
        packed: Input<u8>,
        bits: usize,
        were_bytes: bool,
        finish: bool,
    ) -> PyResult<Option<String>> {
        let found = self.0.observe(packed.as_slice()?, bits, were_bytes);
        Ok(found
            .or_else(|| finish.then(|| self.0.finish())?)
            .map(advice))
    }
}

fn in_range<T>(part: Option<T>) -> PyResult<T> {
    part.ok_or_else(|| PyIndexError::new_err("the position is outside the buffer"))
}

#[pyclass(module = "dyadix._core")]
pub struct Matcher(Width<dyadix::Matcher<u8>, dyadix::Matcher<u16>>);

#[pymethods]
impl Matcher {
    #[new]
    fn new(py: Python, code: &Codebook, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let options = options(code, keywords)?;
        let matcher = py.detach(|| match options.alphabet(&code.0) {
            ..=256 => dyadix::Matcher::new(&code.0, options).map(Width::Narrow),
            _ => dyadix::Matcher::new(&code.0, options).map(Width::Wide),
        });
        matcher.map(Self).or_raise()
    }

    fn step(
        &mut self,
        input: Option<Input<u8>>,
        start: usize,
        stop: usize,
        output: Bound<PyAny>,
        filled: usize,
    ) -> PyResult<Step> {
        let bytes = input.as_ref().map(|input| input.as_slice()).transpose()?;
        let bits = bytes
            .map(|bytes| in_range(bytes.view_bits().get(start..stop)))
            .transpose()?;
        either!(&mut self.0, matcher => match_step(matcher, bits, output.extract()?, filled))
    }

    fn leftover_bits(&self) -> usize {
        either!(&self.0, matcher => matcher.leftover_bits())
    }

    fn reset(&mut self) {
        either!(&mut self.0, matcher => matcher.reset());
    }
}

fn match_step<S: Symbol + Element>(
    matcher: &mut dyadix::Matcher<S>,
    bits: Option<&BitSlice<u8, Msb0>>,
    mut output: Output<S>,
    filled: usize,
) -> PyResult<Step> {
    let py = output.py();
    let output = in_range(output.as_slice_mut()?.get_mut(filled..))?;
    let progress = py.detach(|| match bits {
        Some(bits) => matcher.process_bits(bits, output),
        None => Ok(matcher.finish(output)),
    });
    progress.map(step).or_raise()
}

#[pyclass(module = "dyadix._core")]
pub struct Dematcher(Width<dyadix::Dematcher<u8>, dyadix::Dematcher<u16>>);

#[pymethods]
impl Dematcher {
    #[new]
    fn new(py: Python, code: &Codebook, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let options = options(code, keywords)?;
        let dematcher = py.detach(|| match options.alphabet(&code.0) {
            ..=256 => dyadix::Dematcher::new(&code.0, options).map(Width::Narrow),
            _ => dyadix::Dematcher::new(&code.0, options).map(Width::Wide),
        });
        dematcher.map(Self).or_raise()
    }

    fn step(
        &mut self,
        whole_bytes: bool,
        input: Option<Bound<PyAny>>,
        start: usize,
        stop: usize,
        output: Output<u8>,
        filled: usize,
    ) -> PyResult<Step> {
        either!(&mut self.0, dematcher => {
            let input = input.map(|input| input.extract()).transpose()?;
            dematch_step(dematcher, whole_bytes, input, start..stop, output, filled)
        })
    }

    fn leftover_bits(&self) -> Vec<bool> {
        either!(&self.0, dematcher => dematcher.leftover_bits().iter().by_vals().collect())
    }

    fn substitutions(&self) -> u64 {
        either!(&self.0, dematcher => dematcher.substitutions())
    }

    fn reset(&mut self) {
        either!(&mut self.0, dematcher => dematcher.reset());
    }
}

fn dematch_step<S: Symbol + Element>(
    dematcher: &mut dyadix::Dematcher<S>,
    whole_bytes: bool,
    input: Option<Input<S>>,
    range: Range<usize>,
    mut output: Output<u8>,
    filled: usize,
) -> PyResult<Step> {
    let py = output.py();
    let symbols = input.as_ref().map(|input| input.as_slice()).transpose()?;
    let symbols = symbols.map(|all| in_range(all.get(range))).transpose()?;
    let output = output.as_slice_mut()?;
    let progress = if whole_bytes {
        let output = in_range(output.get_mut(filled / 8..))?;
        let progress = py.detach(|| match symbols {
            Some(symbols) => dematcher.process(symbols, output),
            None => dematcher.finish(output),
        });
        progress
            .map(step)
            .map(|(consumed, bytes, again)| (consumed, 8 * bytes, again))
    } else {
        let output = in_range(output.view_bits_mut().get_mut(filled..))?;
        let progress = py.detach(|| match symbols {
            Some(symbols) => dematcher.process_bits(symbols, output),
            None => dematcher.finish_bits(output),
        });
        progress.map(step)
    };
    progress.map_err(|error| stream_exception(py, error))
}
