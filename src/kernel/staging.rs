//! Symbols that are matched, but not yet handed to the caller.

use std::collections::VecDeque;
use std::ops::Range;

use crate::Symbol;

/// A buffer, and the stretches of it that wait for output, in order.
#[derive(Clone)]
pub(crate) struct Staging<S> {
    pub(super) buffer: Vec<S>,
    waiting: VecDeque<Range<usize>>,
}

impl<S: Symbol> Staging<S> {
    pub(crate) fn with_capacity(symbols: usize) -> Self {
        Self {
            buffer: vec![S::default(); symbols],
            waiting: VecDeque::with_capacity(16),
        }
    }

    /// The buffer, for a matcher to fill once nothing waits.
    pub(crate) fn buffer(&mut self) -> &mut [S] {
        debug_assert!(self.waiting.is_empty());
        &mut self.buffer
    }

    pub(crate) fn queue(&mut self, stretch: Range<usize>) {
        if !stretch.is_empty() {
            self.waiting.push_back(stretch);
        }
    }

    /// Offers what waits to `take`, which says how much it took. Returns whether it took all.
    pub(crate) fn drain(&mut self, mut take: impl FnMut(&[S]) -> usize) -> bool {
        while let Some(stretch) = self.waiting.front_mut() {
            stretch.start += take(&self.buffer[stretch.clone()]);
            if stretch.start < stretch.end {
                return false;
            }
            self.waiting.pop_front();
        }
        true
    }

    pub(crate) fn clear(&mut self) {
        self.waiting.clear();
    }
}
