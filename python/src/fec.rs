//! LDPC codes.

use dyadix::fec::{self, Outcome};
use pyo3::prelude::*;

use crate::arrays::{Input, Output, transform};
use crate::pool::Pool;
use crate::task::interruptible;

#[pyclass(frozen, module = "dyadix._core")]
pub struct Ldpc {
    code: fec::Ldpc,
    idle: Pool<fec::Ldpc>,
}

#[pymethods]
impl Ldpc {
    #[new]
    fn new(py: Python, name: String, iterations: usize, decoder: String) -> PyResult<Self> {
        let code = interruptible(py, move |_| {
            let code = fec::Ldpc::new(&name)?.with_iterations(iterations)?;
            Ok(code.with_decoder(decoder.parse()?))
        })?;
        let idle = Pool::new();
        Ok(Self { code, idle })
    }

    fn name(&self) -> &str {
        self.code.name()
    }

    /// n, k and the punctured bits.
    fn sizes(&self) -> (usize, usize, usize) {
        (self.code.n(), self.code.k(), self.code.punctured())
    }

    fn message_places(&self) -> Vec<usize> {
        self.code.message_places()
    }

    fn encode(&self, messages: Input<u8>, codewords: Output<u8>) -> PyResult<()> {
        transform(messages, codewords, |from, to| {
            self.idle.with(&self.code, |code| code.encode(from, to))
        })
    }

    fn decode(
        &self,
        llrs: Input<f32>,
        mut valid: Output<bool>,
        mut iterations: Output<i32>,
        messages: Output<u8>,
    ) -> PyResult<()> {
        let (valid, iterations) = (valid.as_slice_mut()?, iterations.as_slice_mut()?);
        let mut outcomes = vec![Outcome::default(); valid.len()];
        transform(llrs, messages, |from, to| {
            self.idle
                .with(&self.code, |code| code.decode(from, to, &mut outcomes))
        })?;
        for ((valid, iterations), outcome) in valid.iter_mut().zip(iterations).zip(outcomes) {
            (*valid, *iterations) = (outcome.valid, outcome.iterations as i32);
        }
        Ok(())
    }
}
