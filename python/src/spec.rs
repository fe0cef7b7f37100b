//! Keywords as the library's spec, and what it computes: capacities and designs.

use std::collections::BTreeMap;

use dyadix::spec::{self, Value};
use dyadix::{Error, Pmf, design};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::Input;
use crate::codebook::Codebook;
use crate::error::{OrRaise, to_json};
use crate::task::{Swept, interruptible, sweep};

#[derive(FromPyObject)]
enum Keyword<'py> {
    Text(String),
    Flag(bool),
    Vector(Input<'py, f64>),
    Matrix(PyReadonlyArray2<'py, f64>),
    Whole(u64),
    Number(f64),
    Columns(BTreeMap<String, Vec<f64>>),
}

/// The name and the value of each keyword.
pub fn by_name(keywords: &Bound<PyDict>) -> PyResult<BTreeMap<String, Value>> {
    let read = |(name, value): (Bound<PyAny>, Bound<PyAny>)| {
        let value = match value.extract()? {
            None => Value::None,
            Some(Keyword::Text(text)) => Value::Text(text),
            Some(Keyword::Flag(is_on)) => Value::Flag(is_on),
            Some(Keyword::Whole(whole)) => Value::Whole(whole),
            Some(Keyword::Number(real)) => Value::Number(real),
            Some(Keyword::Columns(columns)) => Value::Columns(columns),
            Some(Keyword::Vector(vector)) => Value::Vector(vector.as_slice()?.to_vec()),
            Some(Keyword::Matrix(rows)) => {
                Value::Matrix(rows.as_array().outer_iter().map(|it| it.to_vec()).collect())
            }
        };
        Ok((name.extract()?, value))
    };
    keywords.iter().map(read).collect()
}

#[pyclass(frozen, module = "dyadix._core")]
pub struct Spec(pub spec::Spec);

impl Spec {
    fn sweep<T: Send + 'static>(
        &self,
        py: Python,
        job: fn(&spec::Spec, &mut Vec<String>) -> dyadix::Result<T>,
    ) -> PyResult<Swept<T>> {
        let spec = self.0.clone();
        sweep(py, move |caller, keep| {
            let (mut warnings, mut left_out) = (Vec::new(), Vec::new());
            let job = |point: &_| match caller.is_waiting() {
                true => job(point, &mut warnings),
                false => Err(Error::Cancelled),
            };
            spec.sweep(job, |why| left_out.push(why.to_string()))
                .try_for_each(|result| keep(result?))?;
            Ok([left_out, warnings].concat())
        })
    }
}

#[pymethods]
impl Spec {
    #[new]
    fn new(keywords: &Bound<PyDict>) -> PyResult<Self> {
        spec::Spec::new(by_name(keywords)?).map(Self).or_raise()
    }

    fn is_sweep(&self) -> bool {
        self.0.is_sweep()
    }

    fn capacity(&self, py: Python) -> PyResult<Swept<String>> {
        self.sweep(py, |point, warnings| {
            let found = point.capacity()?;
            warnings.extend_from_slice(&found.warnings);
            to_json(&found)
        })
    }

    /// Each code with its report.
    fn design(&self, py: Python) -> PyResult<Swept<(Codebook, String)>> {
        self.sweep(py, |point, warnings| {
            let design = point.designer()?.design()?;
            warnings.extend_from_slice(&design.report.warnings);
            Ok((Codebook(design.codebook), to_json(&design.report)?))
        })
    }

    fn compare(&self, py: Python) -> PyResult<Swept<String>> {
        let spec = self.0.clone();
        sweep(py, move |_, keep| {
            let (mut warnings, mut left_out) = (Vec::new(), Vec::new());
            for entry in spec.comparisons(|why| left_out.push(why.to_string())) {
                let entry = entry?;
                keep(to_json(&entry)?)?;
                warnings.extend(entry.report.warnings);
            }
            Ok([left_out, warnings].concat())
        })
    }

    fn information_rate(&self, py: Python, code: &Codebook) -> PyResult<(f64, bool)> {
        let (channel, code) = (self.0.channel_for(&code.0).or_raise()?, code.0.clone());
        let found = interruptible(py, move |_| design::information_rate(&code, &channel))?;
        Ok((found.rate, found.exact))
    }
}

#[pyfunction]
pub fn ghc(py: Python, weights: Input<f64>) -> PyResult<Vec<Option<u32>>> {
    let weights = weights.as_slice()?;
    py.detach(|| design::ghc(weights)).or_raise()
}

#[pyfunction]
pub fn maxwell_boltzmann(py: Python, amplitudes: usize, entropy: f64) -> PyResult<Vec<f64>> {
    let pmf = py.detach(|| Pmf::maxwell_boltzmann(amplitudes, entropy));
    pmf.map(Vec::from).or_raise()
}
