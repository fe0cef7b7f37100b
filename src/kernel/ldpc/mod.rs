//! The layered decoder of LDPC codes.

mod decoder;
mod graph;
mod layer;
mod plan;
#[cfg(test)]
pub(crate) mod reference;
mod rules;

pub(crate) use decoder::Decoder;
pub(crate) use graph::{Edge, Graph};

/// What a check node computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    SumProduct,
    MinSum,
}

/// How the decoding of one codeword ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether all parity checks hold. If so, the decoder has found a codeword, which is nearly
    /// always the one that was sent.
    pub valid: bool,
    /// The iterations used.
    pub iterations: u32,
}
