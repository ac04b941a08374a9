//! One copy of something large, for all who need the same.

use std::sync::{Arc, Mutex, PoisonError, Weak};

/// Remembers each thing for as long as someone holds it, and keeps none alive itself.
pub struct Shared<T>(Mutex<Vec<Weak<T>>>);

impl<T> Default for Shared<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Shared<T> {
    pub fn find(&self, is_wanted: impl Fn(&T) -> bool) -> Option<Arc<T>> {
        let all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter().filter_map(Weak::upgrade).find(|one| is_wanted(one))
    }

    /// Remembers one that could not be found. It is made without the lock, as making it may need
    /// other threads. So two may make the same at once, which costs only memory.
    pub fn add(&self, made: T) -> Arc<T> {
        let made = Arc::new(made);
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|one| one.strong_count() > 0);
        all.push(Arc::downgrade(&made));
        made
    }
}
