//! The library's errors as Python exceptions.

use dyadix::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    dyadix,
    StreamError,
    PyValueError,
    "Symbols that no data is matched to. `offset` counts the symbols before the fault, and `data` \
     holds what the call had dematched by then."
);

pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for dyadix::Result<T> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(exception)
    }
}

fn exception(error: Error) -> PyErr {
    match error {
        Error::Io(error) => error.into(),
        Error::NotConverged { .. } | Error::Cancelled => PyRuntimeError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// The exception for an error of a dematcher.
pub fn stream_exception(py: Python, error: Error) -> PyErr {
    let (Error::InvalidSymbol { offset, .. }
    | Error::InvalidWord { offset, .. }
    | Error::InvalidFrame { offset, .. }
    | Error::Truncated { offset, .. }
    | Error::MissingMark { offset, .. }) = error
    else {
        return exception(error);
    };
    let exception = StreamError::new_err(error.to_string());
    let noted = exception.value(py).setattr("offset", offset);
    noted.err().unwrap_or(exception)
}

/// The variant of an enum that has this name on the command line.
pub fn choice<T: Copy>(option: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|choice| choice.0 == name);
    found.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        let names = names.join("', '");
        PyValueError::new_err(format!(
            "{option} is '{name}', but must be one of '{names}'"
        ))
    })
}

pub fn to_json(report: &impl serde::Serialize) -> dyadix::Result<String> {
    serde_json::to_string(report).map_err(|error| Error::Io(error.into()))
}
