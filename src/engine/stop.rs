//! Stops work that is under way, for a program that must outlive it, as a notebook does.
//!
//! Long loops call [`if_asked`], which unwinds the stack. An error would not do: a run's errors are
//! results, which would be kept as failed runs or as values that the model cannot have.

use std::{
    cell::RefCell,
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

/// Until some work is stopped, looking costs one read from memory.
static EVER_ASKED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static HEEDED: RefCell<Option<Stop>> = const { RefCell::new(None) };
}

/// A way to stop one piece of work. Its clones are the same one.
#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Asks the work to stop, and does not wait for it.
    pub fn ask(&self) {
        self.0.store(true, Ordering::Relaxed);
        EVER_ASKED.store(true, Ordering::Relaxed);
    }

    /// Does the work on this thread. None if it was stopped.
    pub(crate) fn during<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let before = HEEDED.replace(Some(self.clone()));
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        HEEDED.set(before);
        match outcome {
            Ok(done) => Some(done),
            Err(cause) if cause.is::<Self>() => None,
            Err(cause) => panic::resume_unwind(cause),
        }
    }
}

/// For new threads to call first, so that they stop when this one does.
pub fn inheritance() -> impl Fn() + Send + Sync {
    let ours = HEEDED.with_borrow(Clone::clone);
    move || HEEDED.set(ours.clone())
}

/// Not for a system in a bevy schedule, which would take the unwinding for a panic.
#[inline(always)]
pub fn if_asked() {
    if EVER_ASKED.load(Ordering::Relaxed) {
        unwind_if_asked();
    }
}

#[cold]
fn unwind_if_asked() {
    let is_asked = |stop: &Stop| -> bool { stop.0.load(Ordering::Relaxed) };
    if let Some(stop) =
        HEEDED.with_borrow(|heeded| heeded.as_ref().filter(|s| is_asked(s)).cloned())
    {
        panic::resume_unwind(Box::new(stop));
    }
}
