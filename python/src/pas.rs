//! The PAS layout.

use dyadix::pas::{self, PasOptions};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Input, Output, transform};
use crate::codebook::Codebook;
use crate::error::{OrRaise, to_json};
use crate::modem::Modem;
use crate::pool::Pool;
use crate::spec::by_name;
use crate::task::interruptible;

#[pyclass(frozen, module = "dyadix._core")]
pub struct PasLayout(pas::PasLayout, Pool<pas::PasLayout>);

#[pymethods]
impl PasLayout {
    #[new]
    fn new(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let options = PasOptions::by_name(by_name(keywords)?).or_raise()?;
        let layout = interruptible(keywords.py(), move |_| pas::PasLayout::new(&options))?;
        Ok(Self(layout, Pool::new()))
    }

    /// n, k, the data bits and the real symbols.
    fn sizes(&self) -> (usize, usize, usize, usize) {
        let layout = &self.0;
        (layout.n(), layout.k(), layout.data_bits(), layout.symbols())
    }

    fn frames(&self) -> Vec<Codebook> {
        self.0.frames().cloned().map(Codebook).collect()
    }

    fn reports(&self, py: Python) -> PyResult<Vec<String>> {
        py.detach(|| {
            self.0
                .reports()?
                .iter()
                .map(to_json)
                .collect::<dyadix::Result<_>>()
        })
        .or_raise()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().map(Into::into).collect()
    }

    fn data_warning(&self, data: Input<u8>) -> PyResult<Option<String>> {
        Ok(self.0.data_warning(data.as_slice()?))
    }

    /// The bits between two looks for Ctrl-C.
    fn step(&self) -> usize {
        self.0
            .frames()
            .next()
            .map_or(1 << 22, dyadix::spec::symbols_per_step)
    }

    fn modem(&self) -> Modem {
        Modem(self.0.modem().clone())
    }

    fn interleaver(&self) -> Vec<usize> {
        self.0.interleaver().into()
    }

    fn shape(&self, data: Input<u8>, messages: Output<u8>) -> PyResult<()> {
        transform(data, messages, |from, to| {
            self.1.with(&self.0, |layout| layout.shape(from, to))
        })
    }

    fn modulate(&self, codewords: Input<u8>, samples: Output<f32>) -> PyResult<()> {
        transform(codewords, samples, |from, to| {
            self.1.with(&self.0, |layout| layout.modulate(from, to))
        })
    }

    fn llrs(&self, samples: Input<f32>, snr_db: f64, llrs: Output<f32>) -> PyResult<()> {
        transform(samples, llrs, |from, to| self.0.llrs(from, snr_db, to))
    }

    fn llrs_with_variances(
        &self,
        samples: Input<f32>,
        variances: Input<f32>,
        llrs: Output<f32>,
    ) -> PyResult<()> {
        let variances = variances.as_slice()?;
        transform(samples, llrs, |from, to| {
            self.0.llrs_with_variances(from, variances, to)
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
            self.1
                .with(&self.0, |layout| layout.deshape(from, to, valid))
        })
    }
}
