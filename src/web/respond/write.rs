//! Writes one whole value in the negotiated format.

use std::any::type_name;

use conneg_core::{Output, WriteError};

use super::deferred::deferred_body;
use crate::list::Writers;
use crate::web::context::RequestContext;
use crate::web::problem::Problem;
use crate::web::rendered::{Body, Rendered};

/// Writes a value with the formatter at a position.
type WriteAt<'a> = dyn Fn(usize, &mut Output<'_>) -> Result<(), WriteError> + 'a;

/// Makes a body of the slow work that a formatter has left.
type Defer = fn(Box<dyn FnOnce() -> Result<Vec<u8>, WriteError> + Send>) -> Body;

pub(super) fn write<T, W: Writers<T>>(
    value: &T,
    context: &RequestContext,
) -> Result<Rendered, Problem> {
    // A constant, so that only a program with a formatter that defers links the worker threads.
    let defer =
        const { if W::TABLE.has_deferring() { Some(deferred_body as Defer) } else { None } };
    write_any(
        &|position, output| W::write(position, value, output),
        defer,
        type_name::<T>(),
        context,
    )
}

/// The part of [`write()`] that does not depend on the type, so that it is compiled once.
fn write_any(
    write: &WriteAt<'_>,
    defer: Option<Defer>,
    type_name: &str,
    context: &RequestContext,
) -> Result<Rendered, Problem> {
    if context.skips_body {
        return Ok(Rendered::empty(None));
    }
    let failure = |cause| write_failure(cause, type_name);
    let (written, job) = match context.written_ahead.take() {
        Some(written) => (*written, None),
        None => {
            let decision = context.decision()?;
            let mut output = decision.output(decision.choice.charset());
            write(decision.choice.offer().position(), &mut output).map_err(failure)?;
            let defer = defer.filter(|_| !context.can_wait);
            let job = defer.and_then(|defer| Some((defer, output.take_deferred()?)));
            (decision.represent(output), job)
        }
    };
    let mut rendered = Rendered::of(written.map_err(failure)?).map_err(failure)?;
    if let Some((defer, job)) = job {
        // The head goes out first, so that the slow work still need not hold this thread.
        rendered.body = defer(Box::new(move || job.run()));
    }
    context.note_written(&rendered);
    if let Some(job) = context.reservation.as_ref().and_then(|held| held.get()) {
        rendered.body.take_over(job);
    }
    Ok(rendered)
}

#[cold]
fn write_failure(cause: WriteError, type_name: &str) -> Problem {
    match cause.is_beyond_limit() {
        true => Problem::from(cause),
        false => Problem::internal(format_args!("{type_name}: {cause}")),
    }
}
