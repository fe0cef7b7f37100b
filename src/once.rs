//! A value that is built when it is first needed.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

/// A [`OnceLock`] that survives `fork`. Threads wait for the one that builds the value, but a child
/// process does not wait for a thread of its parent, which would never finish.
#[derive(Debug)]
pub(crate) struct Once<T> {
    value: OnceLock<T>,
    /// The process whose threads take turns, or 0 before the first call.
    process: AtomicU32,
    turn: Mutex<()>,
}

impl<T> Once<T> {
    pub const fn new() -> Self {
        Self {
            value: OnceLock::new(),
            process: AtomicU32::new(0),
            turn: Mutex::new(()),
        }
    }

    #[inline]
    pub fn get_or_init(&self, build: impl FnOnce() -> T) -> &T {
        self.value.get().unwrap_or_else(|| self.init(build))
    }

    #[cold]
    fn init(&self, build: impl FnOnce() -> T) -> &T {
        let own = std::process::id();
        let first = self.process.compare_exchange(0, own, Relaxed, Relaxed);
        let _turn = (first.is_ok() || first == Err(own)).then(|| self.turn.lock());
        self.value.get().unwrap_or_else(|| {
            let value = build();
            self.value.get_or_init(|| value)
        })
    }
}

impl<T> Default for Once<T> {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_child_does_not_wait_for_a_thread_of_its_parent() {
        let once = Once::new();
        once.process.store(std::process::id() + 1, Relaxed);
        let _inherited = once.turn.lock();
        assert_eq!([1, 2].map(|value| *once.get_or_init(|| value)), [1, 1]);
    }
}
