//! What the clones of a code share.

use super::encoder::Encoder;
use crate::kernel::ldpc::Graph;

pub(super) struct Code {
    pub name: String,
    pub graph: Graph,
    pub punctured: usize,
    pub encoder: Encoder,
}
