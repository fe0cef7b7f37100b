//! The kinds of prefix code that a design chooses among.

use super::block::{BlockCode, Blocks};
use super::draft::Draft;
use super::tuned::{self, Tuning};
use crate::Result;

/// A set of codes, which has a member for any costs of the symbols.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Blocks(Blocks),
    Tuned(Tuning),
}

impl Shape {
    /// The member nearest to the weights 2⁻ᵘ. With `force_data`, a block code keeps two words
    /// even where one would be nearer.
    pub fn draft(self, u: &[f64], force_data: bool) -> Result<Draft> {
        match self {
            Self::Blocks(kind) => Ok(Draft::of_blocks(BlockCode::new(u, kind, force_data)?)),
            Self::Tuned(tuning) => tuned::draft(u, tuning),
        }
    }
}
