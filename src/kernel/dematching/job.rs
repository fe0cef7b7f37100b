//! What the ways of dematching share.

use crate::Symbol;
use crate::book::Book;
use crate::kernel::reference::{Reach, Walk};
use crate::kernel::{Backend, BitQueue};

/// The symbols that were dematched; or else where and why the reference had to stop.
pub(super) type Taken = Result<usize, Reach>;

/// One call of a dematcher.
pub(super) struct Job<'a, S> {
    pub(super) book: &'a Book,
    pub(super) symbols: &'a [S],
    pub(super) out: &'a mut BitQueue,
    pub(super) walk: &'a mut Walk,
    pub(super) substitute: bool,
    pub(super) backend: Backend,
}

impl<S: Symbol> Job<'_, S> {
    /// Leaves `count` symbols to the reference.
    pub(super) fn slowly(&mut self, from: usize, count: usize) -> Taken {
        let symbols = &self.symbols[from..from + count];
        let reach = self
            .walk
            .follow(self.book, symbols, self.substitute, self.out);
        match reach.consumed == count {
            true => Ok(count),
            false => Err(Reach {
                consumed: from + reach.consumed,
                ..reach
            }),
        }
    }
}
