//! The library's errors as Python exceptions.

use dyadix::{Error, ErrorKind};
use pyo3::exceptions::{PyRuntimeError, PyTypeError, PyValueError};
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
    match (error.kind(), error.to_string()) {
        (ErrorKind::Io, _) => std::io::Error::from(error).into(),
        (ErrorKind::NotConverged | ErrorKind::Cancelled, text) => PyRuntimeError::new_err(text),
        (ErrorKind::WrongType, text) => PyTypeError::new_err(text),
        (_, text) => PyValueError::new_err(text),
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

pub fn to_json(report: &impl serde::Serialize) -> dyadix::Result<String> {
    serde_json::to_string(report).map_err(|error| Error::Io(error.into()))
}
