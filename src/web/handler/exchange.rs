//! What an annotated handler does before and after the user's function, whatever its types are.

use std::any::Any;

use conneg_core::Request;

use super::endpoint::Endpoint;
use crate::web::context::{Needs, RequestContext, RequestView};
use crate::web::current::{Current, CurrentRequest};
use crate::web::extensions::{DeferredRejection, HandlerList, HandlerScope, Reservation};
use crate::web::finalize::{Outcome, ResponseMut, finalize};
use crate::web::into_response;
use crate::web::problem::Problem;
use crate::web::respond::DeferredWrite;
use crate::web::saved_request::SavedRequest;

/// One request to an annotated handler, from negotiation until its response is final.
pub(in crate::web) struct Exchange {
    endpoint: &'static Endpoint,
    pub(super) context: RequestContext,
    /// There if the return type may hide a value.
    pub(super) current: Current,
    deferred_rejection: Option<DeferredRejection>,
    pub(super) deferred_write: DeferredWrite,
}

/// An [`Exchange`] within a handler's future.
///
/// Its type is hidden, or the compiler would go through all its fields each time it proves that
/// future `Send`, which a router has it do a dozen times for each handler.
pub(in crate::web) struct Held(Option<Box<dyn Any + Send>>);

impl Held {
    const POLLED: &str = "a finished future is not polled again";

    #[inline]
    pub(super) fn exchange(&mut self) -> &mut Exchange {
        self.0.as_mut().and_then(|held| held.downcast_mut()).expect(Self::POLLED)
    }

    #[inline]
    pub(super) fn take(&mut self) -> Box<Exchange> {
        self.0.take().and_then(|held| held.downcast().ok()).expect(Self::POLLED)
    }
}

/// What a handler returned, with its value written. `O` is an `IntoNegotiated::Output`.
pub(in crate::web) struct Unsent<O> {
    pub output: Result<O, Problem>,
    pub exchange: Box<Exchange>,
}

impl Exchange {
    /// Negotiates. If a body could be read from the request, also returns the [`HandlerScope`] to
    /// store in its extensions.
    #[inline]
    pub fn begin(
        request: RequestView<'_>,
        endpoint: &'static Endpoint,
    ) -> Result<(Held, Option<HandlerScope>), Problem> {
        let Endpoint { writers, readers, list, meta, takes_language, .. } = endpoint;
        let needs =
            Needs { writes: meta.writes, language: *takes_language, validators: meta.has_reply };
        let mut exchange = Box::new(Self {
            endpoint,
            context: request.context(writers, writers.offers, needs)?,
            current: Current::default(),
            deferred_rejection: endpoint.body_is_optional.then(DeferredRejection::default),
            deferred_write: DeferredWrite::default(),
        });
        let Self { context, current, deferred_rejection, .. } = &mut *exchange;
        if !meta.writes && !meta.is_empty {
            *current = saved(request, list.as_ref());
        }
        // An extractor can hold a `Content` that the signature does not show.
        let may_read = readers.is_some()
            || request.head.method() != "GET"
            || request.header_summary().content_type().is_some();
        if may_read && endpoint.may_prepare {
            let reservation = context.reservation.insert(Reservation::default());
            current.0.iter().for_each(|current| _ = current.reservation.set(reservation.clone()));
        }
        let scope = may_read.then(|| HandlerScope {
            problem_format: context.problem_format(),
            list: list.as_ref(),
            deferred_rejection: deferred_rejection.clone(),
            reservation: context.reservation.clone(),
        });
        Ok((Held(Some(exchange)), scope))
    }

    /// The problem of an optional body that was there and bad.
    pub(super) fn rejection(&self) -> Option<Problem> {
        self.deferred_rejection.as_ref()?.get().cloned()
    }

    /// Runs the framework's own conversion, which applies the status and headers around the value.
    #[inline]
    pub fn converting<R>(&mut self, convert: impl FnOnce() -> R) -> R {
        if self.endpoint.meta.writes && self.context.content_type.get().is_none() {
            self.save_for_error();
        }
        let _loan = self.current.lend();
        convert()
    }

    /// Completes the response that the framework's conversion has made.
    #[inline]
    pub fn finish<R: ResponseMut>(&self, mut response: R) -> R {
        into_response::finish(&mut response, &self.current);
        let outcome =
            Outcome { handler: Some((&self.context, self.endpoint.meta)), language: None };
        finalize(response, outcome, || self.context.problem_format())
    }

    /// The application's error may respond with a `Content`. With no policy, the request is gone by
    /// now, so that gets what the value would have got, if its own list has it.
    #[cold]
    fn save_for_error(&mut self) {
        let has_policy = CurrentRequest::with(|current| current.is_some());
        let decision = self.context.decision().ok().filter(|_| !has_policy);
        self.current = Current(decision.map(|decision| {
            let mut head = SavedRequest::blank();
            head.add("accept", decision.choice.media_type().as_str().as_bytes());
            Box::new(CurrentRequest::new(head, None))
        }));
    }
}

fn saved(request: RequestView<'_>, list: Option<&HandlerList>) -> Current {
    let head = SavedRequest::of(request.head, request.scope.map(|scope| &scope.policy));
    let list = list.map(|list| list.whole.offers.entries());
    Current(Some(Box::new(CurrentRequest {
        list,
        ..CurrentRequest::new(head, request.scope.cloned())
    })))
}
