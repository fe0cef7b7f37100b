//! The codebook and its file.

use std::path::{Path, PathBuf};

use dyadix::Error;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::arrays::Input;
use crate::error::OrRaise;
use crate::task::interruptible;

#[pyclass(frozen, eq, module = "dyadix._core")]
#[derive(PartialEq)]
pub struct Codebook(pub dyadix::Codebook);

#[pymethods]
impl Codebook {
    #[staticmethod]
    fn from_words(py: Python, alphabet: usize, words: Vec<(u32, Vec<u16>)>) -> PyResult<Self> {
        py.detach(|| dyadix::Codebook::from_words(alphabet, words))
            .map(Self)
            .or_raise()
    }

    #[staticmethod]
    fn from_json(py: Python, text: String) -> PyResult<Self> {
        interruptible(py, move |_| dyadix::Codebook::from_json(&text).map(Self))
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        let source = path.clone();
        let loaded = interruptible(py, move |_| Ok(dyadix::Codebook::load(source)))?;
        of_file(py, &path, loaded).map(Self)
    }

    fn to_json(&self, py: Python) -> String {
        py.detach(|| self.0.to_json())
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        of_file(py, &path, py.detach(|| self.0.save(&path)))
    }

    fn export(
        &self,
        py: Python,
        folder: PathBuf,
        vectors: usize,
    ) -> PyResult<(Option<String>, Vec<String>)> {
        let names = py.detach(|| self.0.export(&folder, vectors)).or_raise()?;
        Ok((self.0.export_warning(&folder, &names), names))
    }

    fn with_levels(&self, levels: Input<f64>) -> PyResult<Self> {
        let code = self.0.clone().with_levels(levels.as_slice()?);
        code.map(Self).or_raise()
    }

    fn alphabet(&self) -> usize {
        self.0.alphabet()
    }

    fn matcher(&self) -> String {
        self.0.matcher().to_string()
    }

    fn block(&self) -> Option<usize> {
        self.0.block()
    }

    fn frame(&self) -> Option<(usize, usize)> {
        self.0.frame().map(|size| (size.bits, size.symbols))
    }

    fn rate(&self) -> f64 {
        self.0.rate()
    }

    fn symbol_pmf(&self, py: Python) -> &[f64] {
        py.detach(|| self.0.symbol_pmf().probabilities())
    }

    fn points(&self) -> Option<&[f64]> {
        self.0.points()
    }

    /// The points of its constellation, and whether they are complex.
    fn signal_points(&self) -> Option<(&[f64], bool)> {
        let points = self.0.signal_set()?.points();
        Some((points.coordinates().as_flattened(), points.is_complex()))
    }

    fn fingerprint(&self, py: Python) -> String {
        py.detach(|| self.0.fingerprint())
    }

    fn words(&self) -> Vec<(String, &[u16])> {
        let words = self.0.words();
        words
            .map(|word| (word.codeword(), word.symbols()))
            .collect()
    }

    /// The symbols between two looks for Ctrl-C.
    fn step(&self) -> usize {
        dyadix::spec::symbols_per_step(&self.0)
    }

    fn word_count(&self) -> usize {
        self.0.words().count()
    }

    fn p_value(&self, py: Python, symbols: Input<u16>) -> PyResult<f64> {
        let symbols = symbols.as_slice()?;
        py.detach(|| dyadix::sim::p_value(&self.0, symbols))
            .or_raise()
    }
}

/// Names the file in an I/O error, as `open` does.
fn of_file<T>(py: Python, path: &Path, result: dyadix::Result<T>) -> PyResult<T> {
    if let Err(Error::Io(error)) = &result
        && let Some(number) = error.raw_os_error()
    {
        let cause = py.import("os")?.call_method1("strerror", (number,))?;
        let name = path.as_os_str().to_owned();
        return Err(PyOSError::new_err((number, cause.unbind(), name)));
    }
    result.or_raise()
}
