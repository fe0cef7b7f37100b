//! Channels: capacity and noise.

use dyadix::channel::{self, Ask, AskInput, AwgnNoise, CostLimit, Dmc, DmcNoise, Dnc};
use numpy::{PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::{Input, Output, transform};
use crate::codebook::Codebook;
use crate::error::{OrRaise, choice, to_json};
use crate::task::interruptible;

/// The cost of each symbol, and the limit on their mean.
pub type Cost<'py> = Option<(Input<'py, f64>, f64)>;

pub fn cost_limit(cost: Cost) -> PyResult<Option<CostLimit>> {
    cost.map(|(costs, max_cost)| CostLimit::new(costs.as_slice()?, max_cost).or_raise())
        .transpose()
}

#[pyclass(frozen, module = "dyadix._core")]
pub struct Channel(pub channel::Channel);

impl Channel {
    fn of(channel: dyadix::Result<impl Into<channel::Channel>>) -> PyResult<Self> {
        Ok(Self(channel.or_raise()?.into()))
    }

    fn as_dmc(&self, refusal: &'static str) -> PyResult<&Dmc> {
        match &self.0 {
            channel::Channel::Dmc(dmc) => Ok(dmc),
            _ => Err(PyValueError::new_err(refusal)),
        }
    }
}

#[pymethods]
impl Channel {
    #[staticmethod]
    fn dmc(matrix: PyReadonlyArray2<f64>) -> PyResult<Self> {
        let outputs = matrix.shape()[1].max(1);
        Self::of(Dmc::new(matrix.as_slice()?.chunks_exact(outputs)))
    }

    #[staticmethod]
    fn named_dmc(name: &str, p: f64) -> PyResult<Self> {
        let z = Dmc::z as fn(_) -> _;
        let choices = [("z", z), ("bsc", Dmc::bsc), ("bec", Dmc::bec)];
        Self::of(choice("the name of the dmc", name, &choices)?(p))
    }

    #[staticmethod]
    fn dnc(weights: Input<f64>) -> PyResult<Self> {
        Self::of(Dnc::new(weights.as_slice()?))
    }

    #[staticmethod]
    fn rll(d: usize, k: usize) -> PyResult<Self> {
        Self::of(Dnc::rll(d, k))
    }

    #[staticmethod]
    fn ask(order: usize, snr_db: f64, input: &str) -> PyResult<Self> {
        use AskInput::{MaxwellBoltzmann, Optimal, Uniform};
        let choices = [
            ("optimal", Optimal),
            ("mb", MaxwellBoltzmann),
            ("uniform", Uniform),
        ];
        let input = choice("input", input, &choices)?;
        Self::of(Ask::new(order, snr_db).map(|ask| ask.with_input(input)))
    }

    fn capacity(&self, py: Python, cost: Cost) -> PyResult<String> {
        if let Some(limit) = cost_limit(cost)? {
            let dmc = self.as_dmc("only a dmc takes a cost limit")?.clone();
            return interruptible(py, move |_| to_json(&dmc.capacity_with_cost(&limit)?));
        }
        let channel = self.0.clone();
        interruptible(py, move |_| to_json(&channel.capacity()?))
    }

    fn information_rate(&self, py: Python, code: &Codebook) -> PyResult<(f64, bool)> {
        let (channel, code) = (self.0.clone(), code.0.clone());
        let found = interruptible(py, move |_| {
            dyadix::design::information_rate(&code, &channel)
        })?;
        Ok((found.rate, found.exact))
    }

    /// Sends symbols through a DMC, and returns the number of its outputs.
    fn transmit(&self, sent: Input<u16>, received: Output<u16>, seed: u64) -> PyResult<usize> {
        let dmc = self.as_dmc("only a dmc adds noise to symbols")?;
        transform(sent, received, |sent, received| {
            DmcNoise::new(dmc, seed)?.transmit(sent, received)
        })?;
        Ok(dmc.outputs())
    }
}

/// Adds Gaussian noise in place, to real samples or to the parts of complex ones.
#[pyfunction]
pub fn add_noise(mut samples: Output<f32>, snr_db: f64, complex: bool, seed: u64) -> PyResult<()> {
    let new = if complex {
        AwgnNoise::complex
    } else {
        AwgnNoise::new
    };
    let mut noise = new(snr_db, seed).or_raise()?;
    let py = samples.py();
    for part in samples.as_slice_mut()?.chunks_mut(1 << 22) {
        py.detach(|| noise.add_to(part));
        py.check_signals()?;
    }
    Ok(())
}
