//! The two ends of a coded link, in the [steps](crate::stream) of a stream. Both work on bytes.

use dyadix::link::{Link, Receiver, Sender};
use dyadix::spec::LinkSpec;
use dyadix::{ErrorKind, OnError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Input, Output};
use crate::error::{OrRaise, StreamError};
use crate::spec::by_name;
use crate::stream::{Step, in_range, step};

enum End {
    Sender(Box<Sender>),
    Receiver(Box<Receiver>),
}

macro_rules! either {
    ($end:expr, $name:ident => $body:expr) => {
        match $end {
            End::Sender($name) => $body,
            End::Receiver($name) => $body,
        }
    };
}

#[pyclass(module = "dyadix._core")]
pub struct LinkEnd(End);

#[pymethods]
impl LinkEnd {
    /// A sender; or given the SNR if any and whether to go on past errors, a receiver.
    #[new]
    fn new(
        py: Python,
        keywords: &Bound<PyDict>,
        receiver: Option<(Option<f64>, bool)>,
    ) -> PyResult<Self> {
        let link = Link(LinkSpec::new(by_name(keywords)?).or_raise()?);
        let end = py.detach(|| {
            let Some((snr_db, goes_on)) = receiver else {
                return Ok(End::Sender(Sender::new(&link)?.into()));
            };
            let action = if goes_on {
                OnError::Continue
            } else {
                OnError::Fail
            };
            let receiver = Receiver::new(&link)?.on_error(action);
            Ok(End::Receiver(
                snr_db
                    .into_iter()
                    .try_fold(receiver, Receiver::snr_db)?
                    .into(),
            ))
        });
        end.map(Self).or_raise()
    }

    fn step(
        &mut self,
        input: Option<Input<u8>>,
        start: usize,
        stop: usize,
        mut output: Output<u8>,
        filled: usize,
    ) -> PyResult<Step> {
        let py = output.py();
        let input = input.as_ref().map(|input| input.as_slice()).transpose()?;
        let input = input
            .map(|all| in_range(all.get(start..stop)))
            .transpose()?;
        let room = in_range(output.as_slice_mut()?.get_mut(filled..))?;
        let progress = py.detach(|| {
            either!(&mut self.0, end => match input {
                Some(input) => end.process(input, room),
                None => end.finish(room),
            })
        });
        match progress {
            Err(error) if error.kind() == ErrorKind::InvalidStream => {
                Err(StreamError::new_err(error.to_string()))
            }
            other => other.map(step).or_raise(),
        }
    }

    fn reset(&mut self) {
        either!(&mut self.0, end => end.reset());
    }

    /// The bytes and the samples of a codeword, the format of the samples, and the warnings.
    fn about(&self) -> (usize, usize, &'static str, Vec<&str>) {
        either!(&self.0, end => {
            let warnings = end.warnings().collect();
            (end.codeword_bytes(), end.codeword_samples(), end.sample_format(), warnings)
        })
    }

    /// The runs of failed codewords, from the one numbered `first` on.
    fn failed(&self, first: usize) -> Vec<(u64, u64)> {
        let End::Receiver(receiver) = &self.0 else {
            return Vec::new();
        };
        Vec::from_iter(
            receiver
                .failed()
                .iter()
                .skip(first)
                .map(|run| (run.start, run.end)),
        )
    }
}
