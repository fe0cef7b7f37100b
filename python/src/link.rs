//! Coded links.

use std::ops::ControlFlow;

use dyadix::link::{Link, LinkReport};
use dyadix::spec::LinkSpec;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{OrRaise, to_json};
use crate::sim::parse_reports;
use crate::spec::by_name;

/// The report, and the exception of the signal that ended the run, if one did.
#[pyfunction]
pub fn link(py: Python, keywords: &Bound<PyDict>) -> PyResult<(String, Option<PyErr>)> {
    let (link, mut signal) = (Link(LinkSpec::new(by_name(keywords)?).or_raise()?), None);
    let report = py.detach(|| {
        link.run_with(|_| {
            signal = Python::attach(|py| py.check_signals()).err();
            match signal {
                Some(_) => ControlFlow::Break(()),
                None => ControlFlow::Continue(()),
            }
        })
    });
    Ok((to_json(&report.or_raise()?).or_raise()?, signal))
}

#[pyfunction]
pub fn merge_links(reports: Vec<String>) -> PyResult<String> {
    let reports: Vec<LinkReport> = parse_reports(&reports, "a coded link")?;
    to_json(&LinkReport::merge(reports).or_raise()?).or_raise()
}
