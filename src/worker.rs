//! Runs slow work, such as packing a workbook, on other threads, so that the async runtime's own
//! threads stay free. It needs no runtime, and its threads end when nothing is left to do.

use std::any::Any;
use std::collections::VecDeque;
use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::pin::Pin;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};
use std::thread;

/// The work needs a processor and much memory, so more at once would only use up the memory.
static MAX_THREADS: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get).max(4));

static QUEUE: Mutex<Queue> = Mutex::new(Queue { jobs: VecDeque::new(), threads: 0 });

struct Queue {
    jobs: VecDeque<Box<dyn FnOnce() + Send>>,
    threads: usize,
}

/// The result of a job, as a future. A job whose task is dropped before its turn does not run.
pub(crate) struct Task<R>(Arc<Mutex<Slot<R>>>);

struct Slot<R> {
    /// The value, or the panic that took its place.
    result: Option<Result<R, Box<dyn Any + Send>>>,
    waker: Option<Waker>,
}

/// Queues `job`, and starts a thread for it unless there are enough.
pub(crate) fn spawn<R: Send + 'static>(job: impl FnOnce() -> R + Send + 'static) -> Task<R> {
    let task = Task(Arc::new(Mutex::new(Slot { result: None, waker: None })));
    let slot = Arc::downgrade(&task.0);
    let mut queue = lock(&QUEUE);
    queue.jobs.push_back(Box::new(move || {
        let Some(slot) = slot.upgrade() else { return };
        let result = panic::catch_unwind(AssertUnwindSafe(job));
        let waker = {
            let mut slot = lock(&slot);
            slot.result = Some(result);
            slot.waker.take()
        };
        waker.into_iter().for_each(Waker::wake);
    }));
    if queue.threads < *MAX_THREADS {
        queue.threads += 1;
        drop(queue);
        // Where there are no threads to be had, a stall is better than no result.
        if thread::Builder::new().name("conneg-worker".to_owned()).spawn(work).is_err() {
            work();
        }
    }
    task
}

/// A thread's whole life: it runs jobs until the queue is empty.
fn work() {
    loop {
        let mut queue = lock(&QUEUE);
        let Some(job) = queue.jobs.pop_front() else {
            queue.threads -= 1;
            return;
        };
        drop(queue);
        job();
    }
}

impl<R> Future for Task<R> {
    type Output = R;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<R> {
        let mut slot = lock(&self.0);
        match slot.result.take() {
            Some(result) => Poll::Ready(result.unwrap_or_else(|cause| panic::resume_unwind(cause))),
            None => {
                slot.waker = Some(cx.waker().clone());
                Poll::Pending
            }
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
