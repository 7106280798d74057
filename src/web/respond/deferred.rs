//! Writes a value whose formatter defers its slow work, with that work on a worker thread.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use conneg_core::WriteError;
use futures_core::Stream;

use super::IntoNegotiated;
use crate::list::Writers;
use crate::negotiation::{Decision, Representation};
use crate::web::context::RequestContext;
use crate::web::rendered::Body;
use crate::worker::{self, Task};

type Written = Result<Representation, WriteError>;

#[derive(Default)]
pub(in crate::web) struct DeferredWrite(Option<Task<Written>>);

impl DeferredWrite {
    /// Leaves the written value on `context`, if the chosen formatter defers and there is one.
    pub fn poll<A: IntoNegotiated, W: Writers<A::Value>>(
        &mut self,
        returned: &mut A,
        context: &RequestContext,
        cx: &mut Context<'_>,
    ) -> Poll<()> {
        loop {
            let written = match (&mut self.0, context.deferring(), returned.whole_value()) {
                (Some(task), ..) => Some(ready!(Pin::new(task).poll(cx))),
                (None, Some(decision), Some(value)) => {
                    self.start::<_, W>(decision, value).transpose()
                }
                _ => return Poll::Ready(()),
            };
            if let Some(written) = written {
                context.written_ahead.set(Some(Box::new(written)));
                return Poll::Ready(());
            }
        }
    }

    /// `None` if the formatter has left work, which is then under way.
    fn start<T: ?Sized, W: Writers<T>>(
        &mut self,
        decision: &Decision,
        value: &T,
    ) -> Result<Option<Representation>, WriteError> {
        let mut output = decision.output(decision.choice.charset());
        W::write(decision.choice.offer().position(), value, &mut output)?;
        let (job, head) = (output.take_deferred(), decision.represent(output)?);
        let Some(job) = job else { return Ok(Some(head)) };
        self.0 = Some(worker::spawn(move || Ok(Representation { body: job.run()?, ..head })));
        Ok(None)
    }
}

/// A body that waits for `work` itself, where nothing else can.
pub(super) fn deferred_body(
    work: impl FnOnce() -> Result<Vec<u8>, WriteError> + Send + 'static,
) -> Body {
    struct Once(Option<Task<Result<Vec<u8>, WriteError>>>);

    impl Stream for Once {
        type Item = Result<Bytes, WriteError>;

        fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
            let Some(task) = &mut self.0 else { return Poll::Ready(None) };
            let bytes = ready!(Pin::new(task).poll(cx));
            self.0 = None;
            let log = |cause: &WriteError| tracing::error!(%cause, "breaking off a response");
            Poll::Ready(Some(bytes.map(Bytes::from).inspect_err(log)))
        }
    }

    Body::Streamed(Box::pin(Once(Some(worker::spawn(work)))))
}
