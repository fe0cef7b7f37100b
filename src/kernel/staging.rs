//! Symbols that are matched, but not yet handed to the caller.

use std::ops::Range;

use crate::Symbol;

/// A buffer, and the stretches of it that wait for output, in order.
#[derive(Clone)]
pub(crate) struct Staging<S> {
    pub(super) buffer: Vec<S>,
    stretches: [Range<usize>; 16],
    waiting: Range<usize>,
}

impl<S: Symbol> Staging<S> {
    pub(crate) fn with_capacity(symbols: usize) -> Self {
        Self {
            buffer: vec![S::default(); symbols],
            stretches: Default::default(),
            waiting: 0..0,
        }
    }

    /// The buffer, for a matcher to fill once nothing waits.
    pub(crate) fn buffer(&mut self) -> &mut [S] {
        debug_assert!(self.waiting.is_empty());
        &mut self.buffer
    }

    pub(crate) fn queue(&mut self, stretch: Range<usize>) {
        if !stretch.is_empty() {
            self.stretches[self.waiting.end] = stretch;
            self.waiting.end += 1;
        }
    }

    /// Offers what waits to `take`, which says how much it took. Returns whether it took all.
    pub(crate) fn drain(&mut self, mut take: impl FnMut(&[S]) -> usize) -> bool {
        for stretch in &mut self.stretches[self.waiting.clone()] {
            stretch.start += take(&self.buffer[stretch.clone()]);
            if stretch.start < stretch.end {
                return false;
            }
            self.waiting.start += 1;
        }
        self.clear();
        true
    }

    pub(crate) fn clear(&mut self) {
        self.waiting = 0..0;
    }
}
