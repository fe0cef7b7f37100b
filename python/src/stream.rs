//! Streams, one step at a time.
//!
//! A step reads `input[start:stop]`, or ends the stream if there is no input, and writes to
//! `output` from `filled` on. Bits are packed, and positions among them count bits.

use bitvec::prelude::*;
use dyadix::spec::{Inspection, StreamSpec, Suspicion};
use dyadix::{Progress, Status, StreamOptions};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Input, Output, Width, either};
use crate::codebook::Codebook;
use crate::error::{OrRaise, stream_exception};
use crate::spec::by_name;

/// What a step consumed and produced, and whether another is due even without more input.
pub type Step = (usize, usize, bool);

pub fn step(progress: Progress) -> Step {
    let again = matches!(progress.status, Status::OutputFull | Status::ErrorAhead);
    (progress.consumed, progress.produced, again)
}

pub fn options(code: &dyadix::Codebook, keywords: &Bound<PyDict>) -> PyResult<StreamOptions> {
    let spec = StreamSpec::new(by_name(keywords)?);
    spec.and_then(|spec| spec.options(code)).or_raise()
}

/// The warning about suspect data, with its remedy.
pub fn advice(suspicion: Suspicion) -> String {
    match suspicion {
        Suspicion::Unpacked => format!("{suspicion}; if each is one bit, pass an array, not bytes"),
        _ => format!("{suspicion}; use scramble=True at both ends"),
    }
}

pub fn in_range<T>(part: Option<T>) -> PyResult<T> {
    part.ok_or_else(|| PyIndexError::new_err("the position is outside the buffer"))
}

#[pyclass(module = "dyadix._core")]
pub struct Matcher(
    Width<dyadix::Matcher<u8>, dyadix::Matcher<u16>>,
    /// That of this stream, and a new one for the next.
    [Inspection; 2],
);

#[pymethods]
impl Matcher {
    #[new]
    fn new(py: Python, code: &Codebook, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let options = options(&code.0, keywords)?;
        let matcher = py.detach(|| match options.alphabet(&code.0) {
            ..=256 => dyadix::Matcher::new(&code.0, options).map(Width::Narrow),
            _ => dyadix::Matcher::new(&code.0, options).map(Width::Wide),
        });
        let inspections = [(); 2].map(|()| Inspection::new(&code.0, options));
        Ok(Self(matcher.or_raise()?, inspections))
    }

    /// Looks at more data, and returns any warning.
    fn inspect(
        &mut self,
        data: Input<u8>,
        bits: usize,
        is_packed: bool,
        is_last: bool,
    ) -> PyResult<Option<String>> {
        let found = self.1[0].observe(data.as_slice()?, bits, is_packed, is_last);
        Ok(found.map(advice))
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
        let progress = either!(&mut self.0, matcher => {
            let mut array: Output<_> = output.extract()?;
            let room = in_range(array.as_slice_mut()?.get_mut(filled..))?;
            output.py().detach(|| match bits {
                Some(bits) => matcher.process_bits(bits, room),
                None => Ok(matcher.finish(room)),
            })
        });
        progress.map(step).or_raise()
    }

    fn batch(&self) -> usize {
        either!(&self.0, matcher => matcher.batch_bits())
    }

    fn leftover_bits(&self) -> usize {
        either!(&self.0, matcher => matcher.leftover_bits())
    }

    fn reset(&mut self) {
        either!(&mut self.0, matcher => matcher.reset());
        self.1[0] = self.1[1].clone();
    }
}

#[pyclass(module = "dyadix._core")]
pub struct Dematcher(Width<dyadix::Dematcher<u8>, dyadix::Dematcher<u16>>);

#[pymethods]
impl Dematcher {
    #[new]
    fn new(py: Python, code: &Codebook, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let options = options(&code.0, keywords)?;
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
        mut output: Output<u8>,
        filled: usize,
    ) -> PyResult<Step> {
        let py = output.py();
        let room = in_range(output.as_slice_mut()?.get_mut(filled / 8..))?;
        let progress = either!(&mut self.0, dematcher => {
            let input: Option<Input<_>> = input.map(|input| input.extract()).transpose()?;
            let symbols = input.as_ref().map(|input| input.as_slice()).transpose()?;
            let symbols = symbols.map(|all| in_range(all.get(start..stop))).transpose()?;
            py.detach(|| match (symbols, whole_bytes) {
                (Some(symbols), true) => dematcher.process(symbols, room),
                (None, true) => dematcher.finish(room),
                (Some(symbols), _) => {
                    dematcher.process_bits(symbols, &mut room.view_bits_mut()[filled % 8..])
                }
                (None, _) => dematcher.finish_bits(&mut room.view_bits_mut()[filled % 8..]),
            })
        });
        let mut progress = progress.map_err(|error| stream_exception(py, error))?;
        progress.produced *= if whole_bytes { 8 } else { 1 };
        Ok(step(progress))
    }

    fn batch(&self) -> usize {
        either!(&self.0, dematcher => dematcher.batch_symbols())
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
