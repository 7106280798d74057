//! Writes one whole value in the negotiated format.

use std::any::type_name;

use conneg_core::{Output, WriteError};

use super::deferred::deferred_body;
use crate::list::Writers;
use crate::negotiation::{Decision, Representation};
use crate::web::context::RequestContext;
use crate::web::problem::Problem;
use crate::web::rendered::Rendered;

#[inline]
pub(super) fn write<T, W: Writers<T>>(
    value: &T,
    context: &RequestContext,
) -> Result<Rendered, Problem> {
    if let Some(written) = context.written_ahead.take() {
        return finish_deferred(*written, context, type_name::<T>());
    }
    let decision = context.decision()?;
    let mut output = decision.output(decision.choice.charset());
    match W::write(decision.choice.offer().position(), value, &mut output) {
        Ok(()) => finish(output, decision, context, type_name::<T>()),
        Err(cause) => Err(write_failure(cause, type_name::<T>())),
    }
}

/// The part of [`write()`] that does not depend on the type, so that it is compiled once.
fn finish(
    mut output: Output<'_>,
    decision: &Decision,
    context: &RequestContext,
    type_name: &str,
) -> Result<Rendered, Problem> {
    if !context.can_wait
        && let Some(job) = output.take_deferred()
    {
        // The head goes out first, so that the slow work still need not hold this thread.
        let head = decision.represent(output).and_then(Rendered::of);
        let mut rendered = head.map_err(|cause| write_failure(cause, type_name))?;
        rendered.body = deferred_body(move || job.run());
        context.note_written(&rendered);
        return Ok(rendered);
    }
    rendered(decision.represent(output), context, type_name)
}

#[cold]
fn finish_deferred(
    written: Result<Representation, WriteError>,
    context: &RequestContext,
    type_name: &str,
) -> Result<Rendered, Problem> {
    rendered(written, context, type_name)
}

#[inline(always)]
fn rendered(
    written: Result<Representation, WriteError>,
    context: &RequestContext,
    type_name: &str,
) -> Result<Rendered, Problem> {
    let failure = |cause| write_failure(cause, type_name);
    let mut rendered = Rendered::of(written.map_err(failure)?).map_err(failure)?;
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
