//! What slow work on a worker thread can ask: whether its client still waits, and whether there is
//! memory to spare for it. Work that a program calls directly has no [`Job`], and is never stopped.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The bytes that all jobs of the process have reserved.
static RESERVED: Mutex<usize> = Mutex::new(0);

thread_local! {
    static CURRENT: RefCell<Option<Arc<Job>>> = const { RefCell::new(None) };
}

/// One piece of slow work. Its memory stays reserved for as long as anything holds it.
#[derive(Debug, Default)]
pub struct Job {
    is_abandoned: AtomicBool,
    /// Changed only under the lock of [`RESERVED`].
    reserved: AtomicUsize,
}

impl Job {
    /// The job that this thread is running.
    pub fn current() -> Option<Arc<Self>> {
        CURRENT.with_borrow(Clone::clone)
    }

    /// Runs `work`, which must not unwind, as the current job.
    pub fn run<R>(self: Arc<Self>, work: impl FnOnce() -> R) -> R {
        let outer = CURRENT.replace(Some(self));
        let result = work();
        CURRENT.set(outer);
        result
    }

    /// Says that nobody waits for the result any more.
    pub fn abandon(&self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
    }

    /// Whether the work should stop at its next step.
    pub fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Ordering::Relaxed)
    }

    /// Makes its reservation `bytes`, unless all jobs together would then have more than `budget`.
    /// A job that is alone always gets it. One that is refused gives up what it had, so that of
    /// several that grow at once, one gets through.
    pub fn reserve(&self, bytes: usize, budget: usize) -> bool {
        let mut all = RESERVED.lock().unwrap_or_else(PoisonError::into_inner);
        let others = *all - self.reserved.load(Ordering::Relaxed);
        let granted = others.checked_add(bytes).is_some_and(|all| others == 0 || all <= budget);
        let own = if granted { bytes } else { 0 };
        self.reserved.store(own, Ordering::Relaxed);
        *all = others + own;
        granted
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.reserve(0, 0);
    }
}
