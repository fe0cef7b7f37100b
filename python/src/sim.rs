//! Simulation.

use std::ops::ControlFlow;

use dyadix::sim::{Simulation, SimulationReport};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::channel::{Channel, Cost, cost_limit};
use crate::codebook::Codebook;
use crate::error::{OrRaise, to_json};
use crate::task::interruptible;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options<'py> {
    count: u64,
    seed: u64,
    threads: usize,
    part: (u64, u64),
    cost: Cost<'py>,
}

#[pyfunction]
pub fn simulate(
    py: Python,
    channel: &Channel,
    code: &Codebook,
    options: Options,
) -> PyResult<String> {
    let mut simulation = Simulation::new(channel.0.clone(), &code.0)
        .count(options.count)
        .seed(options.seed)
        .threads(options.threads)
        .part(options.part.0, options.part.1);
    if let Some(limit) = cost_limit(options.cost)? {
        simulation = simulation.cost(limit);
    }
    interruptible(py, move |caller| {
        to_json(&simulation.run_with(|_, _| match caller.is_waiting() {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        })?)
    })
}

#[pyfunction]
pub fn merge(py: Python, reports: Vec<String>) -> PyResult<String> {
    let parse = |(index, text): (usize, &String)| {
        serde_json::from_str::<SimulationReport>(text).map_err(|error| {
            PyValueError::new_err(format!(
                "report {index} is not that of a simulation: {error}"
            ))
        })
    };
    py.detach(|| {
        let reports: PyResult<Vec<_>> = reports.iter().enumerate().map(parse).collect();
        to_json(&SimulationReport::merge(reports?).or_raise()?).or_raise()
    })
}
