//! The extra argument and the return type that the macros give a handler.

use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use super::body::BodyOf;
use super::endpoint::Endpoint;
use super::spec::HandlerTypes;
use crate::list::Writers;
use crate::web::context::{RequestContext, RequestView};
use crate::web::extensions::{DeferredRejection, HandlerScope};
use crate::web::finalize::{Outcome, ResponseMut, finalize, problem_response};
use crate::web::problem::Problem;
use crate::web::respond::IntoNegotiated;

/// A handler's first argument, which negotiates before the others are extracted.
pub struct Negotiated<H> {
    /// Boxed, because moving it through the handler's futures takes longer than allocating it.
    context: Box<RequestContext>,
    deferred_rejection: Option<DeferredRejection>,
    handler: PhantomData<fn() -> H>,
}

impl<H: HandlerTypes> Negotiated<H> {
    /// Negotiates. If a body could be read from the request, also returns the [`HandlerScope`] to
    /// store in its extensions.
    #[inline]
    pub(in crate::web) fn extract(
        request: RequestView<'_>,
        has_content_type: bool,
    ) -> Result<(Self, Option<HandlerScope>), Problem> {
        let Endpoint { writers, meta, takes_language, .. } = H::ENDPOINT;
        let context = Box::new(request.context(writers, meta.writes, *takes_language)?);
        let deferred_rejection = H::Body::IS_OPTIONAL.then(DeferredRejection::default);
        // An extractor can hold a `Content` that the signature does not show.
        let may_read = H::Body::EXISTS || has_content_type || request.head.method() != "GET";
        let scope = may_read.then(|| HandlerScope {
            problem_format: context.problem_format(),
            list: H::nearest(),
            deferred_rejection: deferred_rejection.clone(),
        });
        Ok((Self { context, deferred_rejection, handler: PhantomData }, scope))
    }

    /// Lets the handler run, unless its optional body was there and bad.
    #[inline]
    pub fn admit(self) -> Result<Self, NegotiatedResponse<H::Returned>> {
        let deferred = self.deferred_rejection.as_ref().filter(|_| H::Body::IS_OPTIONAL);
        match deferred.and_then(|rejection| rejection.get().cloned()) {
            Some(problem) => {
                Err(NegotiatedResponse { output: Err(problem), context: self.context })
            }
            None => Ok(self),
        }
    }

    /// Writes what the handler returned.
    #[inline]
    pub fn respond(self, returned: H::Returned) -> ResponseFuture<H::Returned, H::Writers> {
        ResponseFuture(Some((self.context, returned)), PhantomData)
    }
}

/// Waits until a response's status is known, and writes it.
///
/// As an `impl Future` it would name the handler's body, and then the compiler could not prove a
/// handler `Send` whose body has a lifetime, as `Cow<'static, str>` does.
pub struct ResponseFuture<A, W>(Option<(Box<RequestContext>, A)>, PhantomData<fn() -> W>);

impl<A, W> Unpin for ResponseFuture<A, W> {}

impl<A: IntoNegotiated, W: Writers<A::Value>> Future for ResponseFuture<A, W> {
    type Output = NegotiatedResponse<A>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<NegotiatedResponse<A>> {
        const POLLED: &str = "a finished future is not polled again";
        ready!(self.0.as_mut().expect(POLLED).1.poll_ready(cx));
        let (context, returned) = self.0.take().expect(POLLED);
        NegotiatedResponse { output: returned.render::<W>(&context), context }.into()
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
        let outcome = Outcome {
            vary: A::META.writes.then_some(&context.vary),
            written_as: context.written().filter(|_| A::META.sets_status),
            ..Outcome::default()
        };
        finalize(response, outcome, || context.problem_format())
    }
}
