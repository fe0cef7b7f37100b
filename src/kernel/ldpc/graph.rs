//! A parity-check matrix, as the decoder takes it.

use std::ops::Range;

/// A quasi-cyclic parity-check matrix, and the places of the bits that are sent. Any other matrix
/// has the lifting 1. Variable `column * lifting + i` is bit `i` of its column.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub lifting: usize,
    pub columns: usize,
    /// In the order of decoding. A row has one edge or more; a column may have none.
    pub rows: Vec<Vec<Edge>>,
    /// A row, and the index of an edge that its check 0 lacks, as in DVB-S2.
    pub cut: Option<(usize, usize)>,
    /// The variable of each LLR. Repeats add up.
    pub sent: Vec<u32>,
    /// Fillers: variables that are known to be 0.
    pub known: Range<usize>,
    /// The variable of each message bit.
    pub message: Vec<u32>,
}

/// Check `i` of a row meets bit `(i + shift) % lifting` of the column. A column may occur more
/// than once in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub column: u32,
    /// Below the lifting.
    pub shift: u32,
}
