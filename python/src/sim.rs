//! Simulation.

use std::ops::ControlFlow;

use dyadix::sim::SimulationReport;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;

use crate::codebook::Codebook;
use crate::error::{OrRaise, to_json};
use crate::spec::Spec;
use crate::task::{Swept, sweep};

#[pyfunction]
pub fn simulate(
    py: Python,
    spec: &Spec,
    code: Option<&Codebook>,
    run: (u64, u64, usize),
    part: (u64, u64),
) -> PyResult<Swept<String>> {
    let (spec, code, (count, seed, threads)) = (spec.0.clone(), code.map(|c| c.0.clone()), run);
    sweep(py, move |caller, keep| {
        let (mut left_out, mut warnings) = (Vec::new(), Vec::new());
        for simulation in spec.simulations(code.as_ref(), |why| left_out.push(why.to_string())) {
            let simulation = simulation?.count(count).seed(seed).threads(threads);
            let report =
                simulation
                    .part(part.0, part.1)
                    .run_with(|_, _| match caller.is_waiting() {
                        true => ControlFlow::Continue(()),
                        false => ControlFlow::Break(()),
                    })?;
            keep(to_json(&report)?)?;
            warnings.extend(report.warnings);
        }
        Ok([left_out, warnings].concat())
    })
}

#[pyfunction]
pub fn merge(py: Python, reports: Vec<String>) -> PyResult<String> {
    py.detach(|| {
        let reports: Vec<SimulationReport> = parse_reports(&reports, "a simulation")?;
        to_json(&SimulationReport::merge(reports).or_raise()?).or_raise()
    })
}

/// Reads reports of one `kind`.
pub fn parse_reports<R: DeserializeOwned>(texts: &[String], kind: &str) -> PyResult<Vec<R>> {
    let parse = |(index, text): (usize, &String)| {
        let refuse = |error| format!("report {index} is not that of {kind}: {error}");
        serde_json::from_str(text).map_err(|error| PyValueError::new_err(refuse(error)))
    };
    texts.iter().enumerate().map(parse).collect()
}
