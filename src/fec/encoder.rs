//! The encoders, behind one type.

use super::cyclic::Cyclic;
use crate::kernel::Backend;

pub(super) enum Encoder {
    Cyclic(Cyclic),
}

impl Encoder {
    /// The words that a call works in. They start as zeros.
    pub(super) fn scratch(&self) -> usize {
        match self {
            Self::Cyclic(encoder) => encoder.scratch().div_ceil(8),
        }
    }

    pub(super) fn run(&self, backend: Backend, scratch: &mut [u64], bits: &[u8], out: &mut [u8]) {
        backend.run(
            #[inline(always)]
            || match self {
                Self::Cyclic(encoder) => encoder.run(bytemuck::cast_slice_mut(scratch), bits, out),
            },
        );
    }
}
