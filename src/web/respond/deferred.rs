//! Writes a value whose formatter defers its slow work, with that work on a worker thread.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use conneg_core::WriteError;

use super::IntoNegotiated;
use crate::list::Writers;
use crate::negotiation::{Decision, Representation};
use crate::web::context::RequestContext;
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
