//! The extra argument and the return type that the macros give a handler.

use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use conneg_core::Request;

use super::body::BodyOf;
use super::endpoint::Endpoint;
use super::spec::HandlerTypes;
use crate::list::Writers;
use crate::web::context::{Needs, RequestContext, RequestView};
use crate::web::current::{Current, CurrentRequest, Entered};
use crate::web::extensions::{DeferredRejection, HandlerList, HandlerScope, Reservation};
use crate::web::finalize::{Outcome, ResponseMut, finalize, problem_response};
use crate::web::into_response;
use crate::web::problem::Problem;
use crate::web::respond::{DeferredWrite, IntoNegotiated, OwnResponses};
use crate::web::saved_request::SavedRequest;

/// A handler's first argument, which negotiates before the others are extracted.
///
/// `Hint` is only there for its name. Calling the handler by hand gives a compile error that shows
/// this type, and that name says what to call instead.
pub struct Negotiated<Hint, H> {
    /// Boxed, because moving it through the handler's futures takes longer than allocating it.
    context: Box<RequestContext>,
    /// There if the return type may hide a value.
    current: Current,
    deferred_rejection: Option<DeferredRejection>,
    handler: PhantomData<fn(Hint) -> H>,
}

/// The value that the handler `H` negotiates.
type ValueOf<H> = <<H as HandlerTypes>::Returned as IntoNegotiated>::Value;

impl<Hint, H: HandlerTypes> Negotiated<Hint, H> {
    /// Negotiates. If a body could be read from the request, also returns the [`HandlerScope`] to
    /// store in its extensions.
    #[inline]
    pub(in crate::web) fn extract(
        request: RequestView<'_>,
    ) -> Result<(Self, Option<HandlerScope>), Problem> {
        let Endpoint { writers, meta, takes_language, .. } = H::ENDPOINT;
        let needs =
            Needs { writes: meta.writes, language: *takes_language, validators: meta.has_reply };
        let mut context = request.context(writers, writers.offers, needs)?;
        let current = if meta.writes || meta.is_empty {
            Current::default()
        } else {
            saved(request, H::nearest())
        };
        let deferred_rejection = H::Body::IS_OPTIONAL.then(DeferredRejection::default);
        // An extractor can hold a `Content` that the signature does not show.
        let may_read = H::Body::EXISTS
            || request.head.method() != "GET"
            || request.header_summary().content_type().is_some();
        if may_read && const { H::ENDPOINT.may_prepare() } {
            context.reservation = Some(Reservation::default());
        }
        if let (Some(current), Some(reservation)) = (&current.0, &context.reservation) {
            current.reservation.get_or_init(|| reservation.clone());
        }
        let scope = may_read.then(|| HandlerScope {
            problem_format: context.problem_format(),
            list: H::nearest(),
            deferred_rejection: deferred_rejection.clone(),
            reservation: context.reservation.clone(),
        });
        Ok((Self { context, current, deferred_rejection, handler: PhantomData }, scope))
    }

    /// Lets the handler run, unless its optional body was there and bad.
    #[inline]
    pub fn admit<A: IntoNegotiated>(self) -> Result<Self, NegotiatedResponse<A>> {
        let deferred = self.deferred_rejection.as_ref().filter(|_| H::Body::IS_OPTIONAL);
        match deferred.and_then(|rejection| rejection.get().cloned()) {
            Some(problem) => Err(NegotiatedResponse {
                output: Err(problem),
                context: self.context,
                current: self.current,
            }),
            None => Ok(self),
        }
    }

    /// Runs the user's function, in which a value can become a response.
    #[inline]
    pub fn run<'a, F: Future>(&'a mut self, handler: Pin<&'a mut F>) -> Entered<'a, F> {
        Entered(&mut self.current, handler)
    }

    /// Writes what the handler returned. `A` is `H::Returned`, but for any `impl Trait` in it.
    #[inline]
    pub fn respond<A: IntoNegotiated<Value = ValueOf<H>>>(
        mut self,
        mut returned: A,
        own: OwnResponses<A::Value>,
    ) -> ResponseFuture<A, H::Writers> {
        if let Some(validators) = returned.take_validators() {
            // A type's own conversion sets its status only after the value has been written.
            self.context.set_validators(validators, A::META.writes && !own.exist());
        }
        ResponseFuture(
            Some((self.context, self.current, returned, own)),
            DeferredWrite::default(),
            PhantomData,
        )
    }
}

/// Waits until a response's status is known, and writes it.
///
/// As an `impl Future` it would name the handler's body, and then the compiler could not prove a
/// handler `Send` whose body has a lifetime, as `Cow<'static, str>` does.
pub struct ResponseFuture<A: IntoNegotiated, W>(
    Option<Unwritten<A>>,
    DeferredWrite,
    PhantomData<fn() -> W>,
);

type Unwritten<A> = (Box<RequestContext>, Current, A, OwnResponses<<A as IntoNegotiated>::Value>);

impl<A: IntoNegotiated, W> Unpin for ResponseFuture<A, W> {}

impl<A: IntoNegotiated, W: Writers<A::Value>> Future for ResponseFuture<A, W> {
    type Output = NegotiatedResponse<A>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<NegotiatedResponse<A>> {
        const POLLED: &str = "a finished future is not polled again";
        let Self(unwritten, deferred, _) = &mut *self;
        let (context, _, returned, _) = unwritten.as_mut().expect(POLLED);
        if !context.skips_body {
            ready!(returned.poll_ready(cx));
            if const { W::TABLE.has_deferring() } {
                ready!(deferred.poll::<A, W>(returned, context, cx));
            }
        }
        let (context, current, returned, own) = self.0.take().expect(POLLED);
        NegotiatedResponse { output: returned.render::<W>(&context, own), context, current }.into()
    }
}

/// What a handler returned, with its value written.
pub struct NegotiatedResponse<A: IntoNegotiated> {
    output: Result<A::Output, Problem>,
    context: Box<RequestContext>,
    current: Current,
}

impl<A: IntoNegotiated> NegotiatedResponse<A> {
    /// `convert` is the framework's own conversion, which applies the status and headers that
    /// stand around the value.
    #[inline]
    pub(in crate::web) fn finish<R: ResponseMut>(self, convert: impl FnOnce(A::Output) -> R) -> R {
        let Self { output, context, mut current } = self;
        if A::META.writes && context.content_type.get().is_none() {
            current = for_error(&context);
        }
        let mut response = current.enter(|| output.map_or_else(problem_response, convert));
        into_response::finish(&mut response, &current);
        let outcome = Outcome { handler: Some((&context, A::META)), language: None };
        finalize(response, outcome, || context.problem_format())
    }
}

fn saved(request: RequestView<'_>, list: Option<HandlerList>) -> Current {
    let head = SavedRequest::of(request.head, request.scope.map(|scope| &scope.policy));
    let list = list.map(|list| list.whole.offers.entries());
    Current(Some(Box::new(CurrentRequest {
        list,
        ..CurrentRequest::new(head, request.scope.cloned())
    })))
}

/// The application's error may respond with a `Content`. With no policy, the request is gone by
/// now, so that gets what the value would have got, if its own list has it.
#[cold]
fn for_error(context: &RequestContext) -> Current {
    let has_policy = CurrentRequest::with(|current| current.is_some());
    let decision = context.decision().ok().filter(|_| !has_policy);
    Current(decision.map(|decision| {
        let mut head = SavedRequest::blank();
        head.add("accept", decision.choice.media_type().as_str().as_bytes());
        Box::new(CurrentRequest::new(head, None))
    }))
}
