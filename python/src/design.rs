//! Designs.

use dyadix::design::{self, Method};
use dyadix::{Designer, Pmf};
use pyo3::prelude::*;

use crate::arrays::Input;
use crate::channel::{Channel, Cost, cost_limit};
use crate::codebook::Codebook;
use crate::error::{OrRaise, choice, to_json};
use crate::task::interruptible;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options<'py> {
    block: Option<usize>,
    auto_block: bool,
    max_len: Option<u64>,
    method: String,
    words: Option<usize>,
    frame_bits: Option<usize>,
    frame_symbols: Option<usize>,
    cost: Cost<'py>,
}

impl Options<'_> {
    fn designer(self, source: design::Source) -> PyResult<Designer> {
        fn with<T>(
            designer: Designer,
            value: Option<T>,
            set: fn(Designer, T) -> Designer,
        ) -> Designer {
            value.into_iter().fold(designer, set)
        }
        let methods = [
            ("ghc", Method::Ghc),
            ("huffman", Method::Huffman),
            ("gcc", Method::Gcc),
        ];
        let mut designer = Designer::new(source).method(choice("method", &self.method, &methods)?);
        if self.auto_block {
            designer = designer.auto_block();
        }
        let max_len = self.max_len.map(|bits| bits.try_into().unwrap_or(u32::MAX));
        designer = with(designer, self.block, Designer::block);
        designer = with(designer, max_len, Designer::max_len);
        designer = with(designer, self.words, Designer::words);
        designer = with(designer, self.frame_bits, Designer::frame_bits);
        designer = with(designer, self.frame_symbols, Designer::frame_symbols);
        Ok(with(designer, cost_limit(self.cost)?, Designer::cost))
    }
}

#[pyclass(frozen, module = "dyadix._core")]
pub struct Source(design::Source);

#[pymethods]
impl Source {
    #[staticmethod]
    fn pmf(weights: Input<f64>) -> PyResult<Self> {
        Ok(Self(Pmf::new(weights.as_slice()?).or_raise()?.into()))
    }

    #[staticmethod]
    fn amplitudes(amplitudes: usize, entropy: f64) -> PyResult<Self> {
        design::Source::amplitudes(amplitudes, entropy)
            .map(Self)
            .or_raise()
    }

    #[staticmethod]
    fn channel(channel: &Channel) -> Self {
        Self(channel.0.clone().into())
    }

    /// The code and its report.
    fn design(&self, py: Python, options: Options) -> PyResult<(Codebook, String)> {
        let designer = options.designer(self.0.clone())?;
        interruptible(py, move |_| {
            let design = designer.design()?;
            Ok((Codebook(design.codebook), to_json(&design.report)?))
        })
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
