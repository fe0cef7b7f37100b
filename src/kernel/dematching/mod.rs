//! Words to bits.

use super::reference::{Reach, Walk};
use super::{Backend, BitQueue};
use crate::codebook::Book;
use crate::{Codebook, Symbol};

#[derive(Clone)]
pub(crate) struct WordDematcher {
    substitute: bool,
    pub(crate) walk: Walk,
}

impl WordDematcher {
    pub(crate) const BATCH_BITS: usize = 1 << 18;

    pub(crate) fn new(_: &Codebook, _: &Book, substitute: bool, _: Backend) -> Self {
        Self {
            substitute,
            walk: Walk::START,
        }
    }

    pub(crate) fn run<S: Symbol>(
        &mut self,
        book: &Book,
        symbols: &[S],
        out: &mut BitQueue,
    ) -> Reach {
        self.walk.follow(book, symbols, self.substitute, out)
    }
}
