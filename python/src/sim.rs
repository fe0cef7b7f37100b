//! Simulation.

use std::ops::ControlFlow;

use dyadix::sim::SimulationReport;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::codebook::Codebook;
use crate::error::{OrRaise, to_json};
use crate::spec::{Spec, Swept};
use crate::task::interruptible;

#[pyfunction]
pub fn simulate(
    py: Python,
    spec: &Spec,
    code: Option<&Codebook>,
    run: (u64, u64, usize),
    part: (u64, u64),
) -> PyResult<Swept<String>> {
    let (spec, code, (count, seed, threads)) = (spec.0.clone(), code.map(|c| c.0.clone()), run);
    interruptible(py, move |caller| {
        let (mut reports, mut warnings) = (Vec::new(), Vec::new());
        for simulation in spec.simulations(code.as_ref(), |why| warnings.push(why.to_string())) {
            let simulation = simulation?.count(count).seed(seed).threads(threads);
            let report =
                simulation
                    .part(part.0, part.1)
                    .run_with(|_, _| match caller.is_waiting() {
                        true => ControlFlow::Continue(()),
                        false => ControlFlow::Break(()),
                    });
            reports.push(report?);
        }
        warnings.extend(reports.iter().flat_map(|report| report.warnings.clone()));
        let reports: dyadix::Result<_> = reports.iter().map(to_json).collect();
        Ok((reports?, warnings))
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
