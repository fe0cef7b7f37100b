//! The arrays that calls read and write.

use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::error::OrRaise;

pub type Input<'py, T> = PyReadonlyArray1<'py, T>;
pub type Output<'py, T> = PyReadwriteArray1<'py, T>;

/// Calls `work` on the slices of two arrays, without the GIL.
pub fn transform<A: numpy::Element, B: numpy::Element>(
    input: Input<A>,
    mut output: Output<B>,
    work: impl FnOnce(&[A], &mut [B]) -> dyadix::Result<()> + Send,
) -> PyResult<()> {
    let (py, input, output) = (input.py(), input.as_slice()?, output.as_slice_mut()?);
    py.detach(|| work(input, output)).or_raise()
}

/// One thing for alphabets of up to 256 symbols, or another for any.
#[derive(FromPyObject)]
pub enum Width<Narrow, Wide> {
    Narrow(Narrow),
    Wide(Wide),
}

/// Evaluates the same expression for whichever side a [`Width`] holds.
macro_rules! either {
    ($width:expr, $name:pat => $body:expr) => {
        match $width {
            $crate::arrays::Width::Narrow($name) => $body,
            $crate::arrays::Width::Wide($name) => $body,
        }
    };
}
pub(crate) use either;

#[pyfunction]
pub fn pack_bits(bits: Input<u8>, packed: Output<u8>) -> PyResult<()> {
    transform(bits, packed, dyadix::pack_bits)
}

#[pyfunction]
pub fn unpack_bits(packed: Input<u8>, bits: Output<u8>) -> PyResult<()> {
    transform(packed, bits, dyadix::unpack_bits)
}
