//! What the clones of a code share.

use super::cyclic::Cyclic;
use super::general::General;
use crate::kernel::Backend;
use crate::kernel::ldpc::Graph;

pub(super) struct Code {
    pub name: String,
    pub graph: Graph,
    pub punctured: usize,
    pub encoder: Encoder,
}

pub(super) enum Encoder {
    Cyclic(Cyclic),
    General(General),
}

impl Encoder {
    /// The words that a call works in. They start as zeros.
    pub(super) fn scratch(&self) -> usize {
        match self {
            Self::Cyclic(encoder) => encoder.scratch().div_ceil(8),
            Self::General(encoder) => encoder.scratch(),
        }
    }

    pub(super) fn run(&self, backend: Backend, scratch: &mut [u64], bits: &[u8], out: &mut [u8]) {
        backend.run(
            #[inline(always)]
            || match self {
                Self::Cyclic(encoder) => encoder.run(bytemuck::cast_slice_mut(scratch), bits, out),
                Self::General(encoder) => encoder.run(scratch, bits, out),
            },
        );
    }
}
