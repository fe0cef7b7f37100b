//! What later modules derive from a codebook, kept for as long as it lives.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

/// At most one value of each type. The types are erased so that a codebook need not know the
/// kernels whose tables it keeps.
#[derive(Default)]
pub(super) struct Cache(Mutex<Vec<Arc<dyn Any + Send + Sync>>>);

impl Cache {
    /// The value of type `T`, built on first use. `build` must not use the cache.
    pub(super) fn get<T: Any + Send + Sync>(&self, build: impl FnOnce() -> T) -> Arc<T> {
        let mut values = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = values
            .iter()
            .find_map(|value| Arc::clone(value).downcast().ok());
        found.unwrap_or_else(|| {
            let value = Arc::new(build());
            values.push(value.clone());
            value
        })
    }
}
