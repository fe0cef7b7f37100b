//! Noise, and the checks on what it is given.

use dyadix::Pmf;
use dyadix::channel::{AwgnNoise, Channel, Dmc, DmcNoise};
use dyadix::modem::DmcDemapper;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::{Input, Output, transform};
use crate::error::OrRaise;
use crate::spec::Spec;

#[pyfunction]
pub fn check_matrix(rows: usize, columns: usize) -> PyResult<()> {
    Dmc::check_size(rows, columns).or_raise()
}

/// The warning, if the first samples are far from unit energy.
#[pyfunction]
pub fn energy_warning(samples: Input<f32>, complex: bool) -> PyResult<Option<String>> {
    Ok(dyadix::spec::energy_warning(
        samples.as_slice()?,
        complex,
        0.0,
    ))
}

/// Sends symbols through a DMC, and returns the number of its outputs.
#[pyfunction]
pub fn transmit(
    spec: &Spec,
    sent: Input<u16>,
    received: Output<u16>,
    seed: u64,
) -> PyResult<usize> {
    let Channel::Dmc(dmc) = spec.0.channel().or_raise()? else {
        return Err(PyValueError::new_err("only a dmc adds noise to symbols"));
    };
    transform(sent, received, |sent, received| {
        DmcNoise::new(&dmc, seed)?.transmit(sent, received)
    })?;
    Ok(dmc.outputs())
}

/// The LLRs of each output of a DMC in turn. Without priors, those that reach its capacity.
#[pyfunction]
pub fn demap(py: Python, spec: &Spec, priors: Option<Vec<f64>>) -> PyResult<(Vec<f32>, usize)> {
    let Channel::Dmc(dmc) = spec.0.channel().or_raise()? else {
        return Err(PyValueError::new_err("only a dmc has discrete outputs"));
    };
    let table = py.detach(|| {
        let pmf = priors.map_or_else(|| dmc.capacity().map(|found| found.pmf), Pmf::new)?;
        let demapper = DmcDemapper::new(&dmc, &pmf)?;
        let outputs = Vec::from_iter((0..=u16::MAX).take(dmc.outputs()));
        let mut llrs = vec![0.0; outputs.len() * demapper.bits()];
        demapper
            .llrs(&outputs, &mut llrs)
            .map(|()| (llrs, demapper.bits()))
    });
    table.or_raise()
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
