//! The PAS layout.

use std::sync::{Mutex, MutexGuard, PoisonError};

use dyadix::pas::{self, PasOptions};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Input, Output, transform};
use crate::codebook::Codebook;
use crate::error::OrRaise;
use crate::modem::Modem;
use crate::spec::by_name;
use crate::task::interruptible;

/// Its matchers have buffers, so threads take turns. None waits for the GIL while it has its turn.
#[pyclass(frozen, module = "dyadix._core")]
pub struct PasLayout(Mutex<pas::PasLayout>);

impl PasLayout {
    fn layout(&self) -> MutexGuard<'_, pas::PasLayout> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl PasLayout {
    #[new]
    fn new(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let options = PasOptions::by_name(by_name(keywords)?).or_raise()?;
        let layout = interruptible(keywords.py(), move |_| pas::PasLayout::new(&options))?;
        Ok(Self(layout.into()))
    }

    /// n, k, the data bits and the real symbols.
    fn sizes(&self) -> (usize, usize, usize, usize) {
        let layout = self.layout();
        (layout.n(), layout.k(), layout.data_bits(), layout.symbols())
    }

    fn frames(&self) -> Vec<Codebook> {
        self.layout().frames().cloned().map(Codebook).collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.layout().warnings().map(Into::into).collect()
    }

    fn modem(&self) -> Modem {
        Modem(self.layout().modem().clone())
    }

    fn interleaver(&self) -> Vec<usize> {
        self.layout().interleaver().into()
    }

    fn shape(&self, data: Input<u8>, messages: Output<u8>) -> PyResult<()> {
        transform(data, messages, |from, to| self.layout().shape(from, to))
    }

    fn modulate(&self, codewords: Input<u8>, samples: Output<f32>) -> PyResult<()> {
        transform(codewords, samples, |from, to| {
            self.layout().modulate(from, to)
        })
    }

    fn llrs(&self, samples: Input<f32>, snr_db: f64, llrs: Output<f32>) -> PyResult<()> {
        transform(samples, llrs, |from, to| {
            self.layout().llrs(from, snr_db, to)
        })
    }

    fn llrs_with_variances(
        &self,
        samples: Input<f32>,
        variances: Input<f32>,
        llrs: Output<f32>,
    ) -> PyResult<()> {
        let variances = variances.as_slice()?;
        transform(samples, llrs, |from, to| {
            self.layout().llrs_with_variances(from, variances, to)
        })
    }

    fn deshape(
        &self,
        messages: Input<u8>,
        data: Output<u8>,
        mut valid: Output<bool>,
    ) -> PyResult<()> {
        let valid = valid.as_slice_mut()?;
        transform(messages, data, |from, to| {
            self.layout().deshape(from, to, valid)
        })
    }
}
