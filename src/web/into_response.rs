//! Makes a response of a `Content`, a `Reply` or a `Streamed` that no handler's signature names.
//!
//! The value is negotiated and written on the spot, for the [`CurrentRequest`]. A tuple or a layer
//! can still change the status and headers, so what depends on those is left on the response as
//! [`Unfinished`], for the policy or the annotated handler to [`finish`].

use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Waker};

use conneg_core::{Entry, Offers, Vary};

use super::conditional::Validators;
use super::context::{Needs, RequestContext, RequestView};
use super::current::{Current, CurrentRequest};
use super::finalize::{ResponseMut, add_vary, complete_converted, problem_response};
use super::problem::Problem;
use super::rendered::Rendered;
use super::respond::{HoldsRendered, IntoNegotiated, OwnResponses, ResponseMeta};
use super::saved_request::SavedRequest;
use crate::list::{Own, Table, Writable, Writers};

/// A response's extensions must be `Clone` and `Sync`.
#[derive(Clone)]
struct Unfinished(Arc<Mutex<Option<Negotiated>>>);

struct Negotiated {
    context: Box<RequestContext>,
    /// What to send if the status turns out to be a success. An error keeps its own.
    failure: Option<Problem>,
}

/// A value that has been negotiated and written, or the refusal to negotiate it.
pub(super) struct Converted(Result<(Negotiated, Result<Rendered, Problem>), Problem>);

impl Converted {
    pub fn new<A: IntoNegotiated<Value: Writable, Output: HoldsRendered>>(mut returned: A) -> Self {
        let table = const { &offered(<Own as Writers<A::Value>>::TABLE, A::META) };
        let validators =
            if const { A::META.has_reply } { returned.take_validators() } else { None };
        let negotiated = match negotiate(table, A::META, validators) {
            Ok(negotiated) => negotiated,
            Err(refusal) => return Self(Err(refusal)),
        };
        if const { A::META.streams } {
            // Nothing can be waited for here. A stream that has no first row yet goes out without one.
            let _ = returned.poll_ready(&mut Context::from_waker(Waker::noop()));
        }
        let output = returned.render::<Own>(&negotiated.context, &OwnResponses::NONE);
        Self(Ok((negotiated, output.map(HoldsRendered::into_rendered))))
    }

    pub fn response<R: ResponseMut>(self) -> R {
        self.0.map_or_else(problem_response, |(negotiated, rendered)| build(negotiated, rendered))
    }
}

const fn offered(table: Table, meta: ResponseMeta) -> Table {
    let table = if meta.streams { table.streaming() } else { table };
    assert!(!table.is_empty(), "no formatter of the type's list can write this response");
    table
}

fn negotiate(
    table: &'static Table,
    meta: ResponseMeta,
    validators: Option<Validators>,
) -> Result<Negotiated, Problem> {
    let needs = Needs { writes: meta.writes, language: false, validators: meta.has_reply };
    let context_of =
        |request: RequestView<'_>, offers| request.context(table, offers, needs).map(Box::new);
    let first = || context_of(RequestView::new(&SavedRequest::blank(), None), table.offers);
    let mut negotiated = CurrentRequest::with(|current| {
        let Some(current) = current else {
            return first().map(|context| Negotiated { context, failure: None });
        };
        let offers = current.list.map_or(table.offers, |list| also_in(list, table.offers));
        let (mut context, failure) = match context_of(current.view(), offers) {
            Ok(context) => (context, None),
            // The value may be an error, which goes out as it would with no strict mode.
            Err(refusal) => {
                let lenient = context_of(RequestView::new(&current.head, None), offers);
                (lenient.or_else(|_| first())?, Some(refusal))
            }
        };
        context.reservation = current.reservation.get().cloned();
        let vary = failure.as_ref().and_then(Problem::vary).unwrap_or(&context.vary);
        let earlier = current.vary.take();
        current.vary.set(Some(earlier.iter().flat_map(Vary::names).fold(vary.clone(), Vary::and)));
        Ok(Negotiated { context, failure })
    })?;
    negotiated.context.can_wait = false;
    if let Some(validators) = validators {
        negotiated.context.set_validators(validators, false);
    }
    Ok(negotiated)
}

/// The offers of the formatters whose names `list` has too, or all of them if it has none.
fn also_in(list: &[Entry<'_>], offers: Offers<'static>) -> Offers<'static> {
    let entries = offers.entries().iter().enumerate();
    let unlisted = entries.filter(|(_, entry)| list.iter().all(|it| it.name() != entry.name()));
    let shared = unlisted.fold(offers, |offers, (position, _)| offers.without(position));
    if shared.iter().next().is_some() { shared } else { offers }
}

fn build<R: ResponseMut>(mut negotiated: Negotiated, rendered: Result<Rendered, Problem>) -> R {
    let mut response = rendered.map(R::from_rendered).unwrap_or_else(|problem| {
        negotiated.failure = Some(problem.clone());
        problem_response(problem)
    });
    let Negotiated { context, failure } = &negotiated;
    if CurrentRequest::with(|current| current.is_none()) {
        complete_converted(&mut response, context, None);
        return response;
    }
    // A cache in a layer further in must see this too.
    add_vary(&mut response, &context.vary);
    if failure.is_some() || context.may_have_validators() || !context.wrote_plain_json() {
        response.insert_extension(Unfinished(Arc::new(Mutex::new(Some(negotiated)))));
    }
    response
}

/// Completes a response on its way out of the policy or the handler that owns `current`.
pub(super) fn finish(response: &mut impl ResponseMut, current: &Current) {
    let Some(vary) = current.0.as_ref().and_then(|current| current.vary.take()) else { return };
    let unfinished = response.take_extension::<Unfinished>();
    let take = |it: Unfinished| it.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    if let Some(Negotiated { context, failure }) = unfinished.and_then(take) {
        complete_converted(response, &context, failure);
    }
    // A tuple's own Vary has replaced the first one.
    add_vary(response, &vary);
}
