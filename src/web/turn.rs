//! Lets other requests run in the middle of long work that never has to wait, such as an export to
//! a fast client.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};

/// How much is read, written or compressed in one turn. That takes a few milliseconds at most.
const TURN_BYTES: usize = 128 * 1024;

/// The least that a step counts, so that a run of empty ones ends too.
const STEP_BYTES: usize = 256;

/// The work that a task has done since others last ran.
#[derive(Default)]
pub(super) struct Turn {
    bytes: usize,
    pause: Option<Arc<Pause>>,
}

struct Pause {
    is_over: AtomicBool,
    task: Waker,
}

impl Wake for Pause {
    fn wake(self: Arc<Self>) {
        self.is_over.store(true, Ordering::Release);
        self.task.wake_by_ref();
    }
}

impl Turn {
    pub fn spend(&mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_add(bytes.max(STEP_BYTES));
    }

    /// Pending once the turn is used up, and until the runtime has looked after its other sockets.
    ///
    /// Returning `Pending` once would not do. A compressor takes that as a cue to flush and asks
    /// again at once, and tokio runs a task that wakes itself 61 times before it polls any socket.
    pub fn poll(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        if self.bytes < TURN_BYTES {
            return Poll::Ready(());
        }
        match &self.pause {
            Some(pause) if pause.is_over.load(Ordering::Acquire) => {
                *self = Self::default();
                return Poll::Ready(());
            }
            Some(pause) if pause.task.will_wake(cx.waker()) => {}
            _ => {
                let pause = Arc::new(Pause { is_over: false.into(), task: cx.waker().clone() });
                let waker = Waker::from(Arc::clone(self.pause.insert(pause)));
                // Under another runtime than tokio, this wakes at once.
                let _ = pin!(tokio::task::yield_now()).poll(&mut Context::from_waker(&waker));
            }
        }
        Poll::Pending
    }
}
