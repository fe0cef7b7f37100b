//! Long computations that Ctrl-C can stop.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::error::OrRaise;

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Tells a job whether its result is still wanted.
pub struct Caller(Weak<()>);

impl Caller {
    pub fn is_waiting(&self) -> bool {
        self.0.strong_count() > 0
    }
}

/// Runs `job` on a thread of its own, while this one watches for signals without the GIL.
///
/// After an interrupt the job's result is dropped. A job that does not ask its [`Caller`] runs on
/// to its end, which the library's limits keep near.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    job: impl FnOnce(Caller) -> dyadix::Result<T> + Send + 'static,
) -> PyResult<T> {
    let waiting = Arc::new(());
    let caller = Caller(Arc::downgrade(&waiting));
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || _ = sender.send(job(caller)))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(result) => return result.or_raise(),
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("a bug in dyadix ended the job"));
                }
            }
        }
    })
}

/// The results of a sweep, its warnings, and the exception of the signal that ended it, if one did.
pub type Swept<T> = (Vec<T>, Vec<String>, Option<PyErr>);

/// Runs an [`interruptible`] sweep. `job` hands on each result, which fails once nobody waits, and
/// returns the warnings.
pub fn sweep<T: Send + 'static>(
    py: Python,
    job: impl FnOnce(Caller, &dyn Fn(T) -> dyadix::Result<()>) -> dyadix::Result<Vec<String>>
    + Send
    + 'static,
) -> PyResult<Swept<T>> {
    let (sender, results) = mpsc::channel();
    let keep = move |result| sender.send(result).map_err(|_| dyadix::Error::Cancelled);
    let (warnings, signal) = match interruptible(py, move |caller| Ok(job(caller, &keep))) {
        Ok(warnings) => (warnings.or_raise()?, None),
        Err(signal) => (Vec::new(), Some(signal)),
    };
    Ok((results.try_iter().collect(), warnings, signal))
}
