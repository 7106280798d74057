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

use conneg_core::__private::Job;

/// The work needs a processor and much memory, so more at once would only use up the memory.
static MAX_THREADS: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get).max(4));

static QUEUE: Mutex<Queue> = Mutex::new(Queue { jobs: VecDeque::new(), threads: 0 });

struct Queue {
    jobs: VecDeque<Box<dyn FnOnce() + Send>>,
    threads: usize,
}

/// The result of a job, as a future. Once this is dropped, the job does not start, or is asked to stop.
pub(crate) struct Task<R> {
    slot: Arc<Mutex<Slot<R>>>,
    pub job: Arc<Job>,
}

impl<R> Drop for Task<R> {
    fn drop(&mut self) {
        self.job.abandon();
    }
}

struct Slot<R> {
    /// The value, or the panic that took its place.
    result: Option<Result<R, Box<dyn Any + Send>>>,
    waker: Option<Waker>,
}

/// [`spawn`], for boxed work.
pub(crate) type Spawn<R> = fn(Box<dyn FnOnce() -> R + Send>) -> Task<R>;

/// Queues `work`, and starts a thread for it unless there are enough.
pub(crate) fn spawn<R: Send + 'static>(work: impl FnOnce() -> R + Send + 'static) -> Task<R> {
    let slot = Arc::new(Mutex::new(Slot { result: None, waker: None }));
    let task = Task { slot, job: Arc::default() };
    let (slot, job) = (Arc::downgrade(&task.slot), Arc::clone(&task.job));
    let mut queue = lock(&QUEUE);
    queue.jobs.push_back(Box::new(move || {
        let Some(slot) = slot.upgrade() else { return };
        let result = job.run(|| panic::catch_unwind(AssertUnwindSafe(work)));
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
        if thread::Builder::new().name("conneg-worker".to_owned()).spawn(run_jobs).is_err() {
            run_jobs();
        }
    }
    task
}

/// A thread's whole life: it runs jobs until the queue is empty.
fn run_jobs() {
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
        let mut slot = lock(&self.slot);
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
