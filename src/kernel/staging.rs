//! Symbols that are matched, but not yet handed to the caller.

use std::ops::Range;

use crate::Symbol;

/// A buffer, and the stretch of it that waits for output.
#[derive(Clone)]
pub(crate) struct Staging<S> {
    buffer: Vec<S>,
    waiting: Range<usize>,
}

impl<S: Symbol> Staging<S> {
    pub(crate) fn with_capacity(symbols: usize) -> Self {
        Self {
            buffer: vec![S::default(); symbols],
            waiting: 0..0,
        }
    }

    /// Lends the buffer to `write`, which says how many symbols it wrote. Nothing may wait.
    pub(crate) fn fill(&mut self, write: impl FnOnce(&mut [S]) -> usize) {
        debug_assert!(self.waiting.is_empty());
        self.waiting = 0..write(&mut self.buffer);
    }

    /// Offers what waits to `take`, which says how much it took. Returns whether it took all.
    pub(crate) fn drain(&mut self, take: impl FnOnce(&[S]) -> usize) -> bool {
        self.waiting.start += take(&self.buffer[self.waiting.clone()]);
        self.waiting.is_empty()
    }

    pub(crate) fn clear(&mut self) {
        self.waiting = 0..0;
    }
}
