//! Working copies of what has buffers, so that threads need not take turns.

use std::sync::Mutex;

/// The copies that no thread is using. Nobody waits for its lock, which a forked child may have
/// inherited from another thread.
pub struct Pool<T>(Mutex<Vec<T>>);

impl<T> Pool<T> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    pub fn take(&self) -> Option<T> {
        self.0.try_lock().ok()?.pop()
    }

    pub fn keep(&self, copy: T) {
        if let Ok(mut idle) = self.0.try_lock() {
            idle.push(copy);
        }
    }
}

impl<T: Clone> Pool<T> {
    /// Calls `work` on a copy of `original`, which is kept for later calls.
    pub fn with<R>(&self, original: &T, work: impl FnOnce(&mut T) -> R) -> R {
        let mut copy = self.take().unwrap_or_else(|| original.clone());
        let result = work(&mut copy);
        self.keep(copy);
        result
    }
}
