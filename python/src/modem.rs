//! The modem. Its symbols are always `u16`, and complex samples are pairs of floats.

use dyadix::spec::ModemSpec;
use dyadix::{Pmf, modem};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Input, Output, transform};
use crate::codebook::Codebook;
use crate::error::OrRaise;
use crate::spec::by_name;

#[pyclass(frozen, module = "dyadix._core")]
pub struct Modem(pub modem::Modem);

#[pymethods]
impl Modem {
    #[new]
    fn new(code: &Codebook) -> PyResult<Self> {
        modem::Modem::new(&code.0).map(Self).or_raise()
    }

    #[staticmethod]
    fn ask(pmf: Input<f64>) -> PyResult<Self> {
        let pmf = Pmf::new(pmf.as_slice()?).or_raise()?;
        modem::Modem::ask(&pmf).map(Self).or_raise()
    }

    #[staticmethod]
    fn from_keywords(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let spec = ModemSpec::new(by_name(keywords)?).or_raise()?;
        spec.modem(None).map(Self).or_raise()
    }

    fn values_per_symbol(&self) -> usize {
        self.0.values_per_symbol()
    }

    fn qam(&self) -> Self {
        Self(self.0.clone().qam())
    }

    fn with_labels(&self, kind: &str) -> PyResult<Self> {
        let modem = self.0.clone().with_labels(kind.parse().or_raise()?);
        modem.map(Self).or_raise()
    }

    fn labels(&self) -> Labels {
        Labels(self.0.labels())
    }

    fn constellation(&self) -> PyResult<(Vec<f32>, Vec<f64>)> {
        let constellation = self.0.constellation().or_raise()?;
        Ok((constellation.points, constellation.priors))
    }

    fn warning(&self) -> Option<&'static str> {
        self.0.warning()
    }

    fn symbol_warning(&self, symbols: Input<u16>) -> PyResult<Option<String>> {
        Ok(self.0.symbol_warning(symbols.as_slice()?))
    }

    fn energy_warning(&self, samples: Input<f32>, noise: Option<f64>) -> PyResult<Option<String>> {
        Ok(self.0.energy_warning(samples.as_slice()?, noise))
    }

    fn is_qam(&self) -> bool {
        self.0.is_qam()
    }

    fn points(&self) -> &[f32] {
        self.0.points()
    }

    fn pmf(&self) -> &[f64] {
        self.0.pmf().probabilities()
    }

    fn padding(&self, symbols: u64) -> Option<f32> {
        self.0.padding(symbols)
    }

    fn is_padding(&self, samples: u64, last: f32) -> bool {
        self.0.is_padding(samples, last)
    }

    fn modulate(&self, symbols: Input<u16>, samples: Output<f32>) -> PyResult<()> {
        transform(symbols, samples, |from, to| self.0.modulate(from, to))
    }

    fn decide(&self, samples: Input<f32>, symbols: Output<u16>) -> PyResult<()> {
        transform(samples, symbols, |from, to| self.0.decide(from, to))
    }
}

#[pyclass(frozen, module = "dyadix._core")]
pub struct Demapper(modem::Demapper);

#[pymethods]
impl Demapper {
    #[new]
    fn new(modem: &Modem, snr_db: f64, max_log: bool) -> PyResult<Self> {
        let exact = modem::Demapper::new(&modem.0, snr_db).or_raise()?;
        Ok(Self(if max_log { exact.max_log() } else { exact }))
    }

    fn decide(&self, samples: Input<f32>, symbols: Output<u16>) -> PyResult<()> {
        transform(samples, symbols, |from, to| self.0.decide(from, to))
    }

    fn llrs(
        &self,
        samples: Input<f32>,
        variances: Option<Input<f32>>,
        llrs: Output<f32>,
    ) -> PyResult<()> {
        let variances = variances.as_ref().map(Input::as_slice).transpose()?;
        transform(samples, llrs, |from, to| match variances {
            Some(variances) => self.0.llrs_with_variances(from, variances, to),
            None => self.0.llrs(from, to),
        })
    }
}

#[pyclass(frozen, module = "dyadix._core")]
pub struct Labels(modem::Labels);

#[pymethods]
impl Labels {
    #[staticmethod]
    fn gray(alphabet: usize) -> PyResult<Self> {
        modem::Labels::gray(alphabet).map(Self).or_raise()
    }

    #[staticmethod]
    fn nr(alphabet: usize) -> PyResult<Self> {
        modem::Labels::nr(alphabet).map(Self).or_raise()
    }

    fn is_nr(&self) -> bool {
        modem::Labels::nr(1 << self.0.bits()).is_ok_and(|nr| nr == self.0)
    }

    fn bits(&self) -> usize {
        self.0.bits()
    }

    fn table(&self) -> Vec<u16> {
        self.0.table()
    }

    fn to_bits(&self, symbols: Input<u16>, bits: Output<u8>) -> PyResult<()> {
        transform(symbols, bits, |from, to| self.0.to_bits(from, to))
    }

    fn to_symbols(&self, bits: Input<u8>, symbols: Output<u16>) -> PyResult<()> {
        transform(bits, symbols, |from, to| self.0.to_symbols(from, to))
    }
}

#[pyclass(frozen, module = "dyadix._core")]
pub struct Pas(modem::Pas);

#[pymethods]
impl Pas {
    #[new]
    fn new(code: &Codebook) -> PyResult<Self> {
        modem::Pas::new(&code.0).map(Self).or_raise()
    }

    fn modem(&self) -> Modem {
        Modem(self.0.modem().clone())
    }

    fn amplitude_labels(&self) -> Labels {
        Labels(self.0.amplitude_labels())
    }

    fn combine(
        &self,
        amplitudes: Input<u16>,
        signs: Input<u8>,
        symbols: Output<u16>,
    ) -> PyResult<()> {
        let signs = signs.as_slice()?;
        transform(amplitudes, symbols, |from, to| {
            self.0.combine(from, signs, to)
        })
    }

    fn split(
        &self,
        symbols: Input<u16>,
        amplitudes: Output<u16>,
        mut signs: Output<u8>,
    ) -> PyResult<()> {
        let signs = signs.as_slice_mut()?;
        transform(symbols, amplitudes, |from, to| {
            self.0.split(from, to, signs)
        })
    }
}
