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
use crate::web::extensions::{DeferredRejection, HandlerScope, Reservation};
use crate::web::finalize::{Outcome, ResponseMut, finalize, problem_response};
use crate::web::problem::Problem;
use crate::web::respond::{DeferredWrite, IntoNegotiated, OwnResponses};

/// A handler's first argument, which negotiates before the others are extracted.
///
/// `Hint` is only there for its name. Calling the handler by hand gives a compile error that shows
/// this type, and that name says what to call instead.
pub struct Negotiated<Hint, H> {
    /// Boxed, because moving it through the handler's futures takes longer than allocating it.
    context: Box<RequestContext>,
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
        let mut context = request.context(writers, needs)?;
        let deferred_rejection = H::Body::IS_OPTIONAL.then(DeferredRejection::default);
        // An extractor can hold a `Content` that the signature does not show.
        let may_read = H::Body::EXISTS
            || request.head.method() != "GET"
            || request.header_summary().content_type().is_some();
        if may_read && const { H::ENDPOINT.may_prepare() } {
            context.reservation = Some(Reservation::default());
        }
        let scope = may_read.then(|| HandlerScope {
            problem_format: context.problem_format(),
            list: H::nearest(),
            deferred_rejection: deferred_rejection.clone(),
            reservation: context.reservation.clone(),
        });
        Ok((Self { context, deferred_rejection, handler: PhantomData }, scope))
    }

    /// Lets the handler run, unless its optional body was there and bad.
    #[inline]
    pub fn admit<A: IntoNegotiated>(self) -> Result<Self, NegotiatedResponse<A>> {
        let deferred = self.deferred_rejection.as_ref().filter(|_| H::Body::IS_OPTIONAL);
        match deferred.and_then(|rejection| rejection.get().cloned()) {
            Some(problem) => {
                Err(NegotiatedResponse { output: Err(problem), context: self.context })
            }
            None => Ok(self),
        }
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
        ResponseFuture(Some((self.context, returned, own)), DeferredWrite::default(), PhantomData)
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

type Unwritten<A> = (Box<RequestContext>, A, OwnResponses<<A as IntoNegotiated>::Value>);

impl<A: IntoNegotiated, W> Unpin for ResponseFuture<A, W> {}

impl<A: IntoNegotiated, W: Writers<A::Value>> Future for ResponseFuture<A, W> {
    type Output = NegotiatedResponse<A>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<NegotiatedResponse<A>> {
        const POLLED: &str = "a finished future is not polled again";
        let Self(unwritten, deferred, _) = &mut *self;
        let (context, returned, _) = unwritten.as_mut().expect(POLLED);
        if !context.skips_body {
            ready!(returned.poll_ready(cx));
            if const { W::TABLE.has_deferring() } {
                ready!(deferred.poll::<A, W>(returned, context, cx));
            }
        }
        let (context, returned, own) = self.0.take().expect(POLLED);
        NegotiatedResponse { output: returned.render::<W>(&context, own), context }.into()
    }
}

/// What a handler returned, with its value written.
pub struct NegotiatedResponse<A: IntoNegotiated> {
    output: Result<A::Output, Problem>,
    context: Box<RequestContext>,
}

impl<A: IntoNegotiated> NegotiatedResponse<A> {
    /// `convert` is the framework's own conversion, which applies the status and headers that
    /// stand around the value.
    #[inline]
    pub(in crate::web) fn finish<R: ResponseMut>(self, convert: impl FnOnce(A::Output) -> R) -> R {
        let Self { output, context } = self;
        let response = output.map_or_else(problem_response, convert);
        let outcome = Outcome { handler: Some((&context, A::META)), language: None };
        finalize(response, outcome, || context.problem_format())
    }
}
