//! conneg's extractors, as actix-web's `FromRequest`.

use std::future::{Ready, ready};
use std::marker::PhantomData;
use std::pin::Pin;

use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpMessage, HttpRequest};
use conneg_core::ReadError;

use super::body::whole_body;
use super::request::Head;
use super::rows::streamed_body;
use crate::list::{Readable, Writers};
use crate::web::context::RequestView;
use crate::web::extensions::DeferredRejection;
use crate::web::extract::body::BodyHead;
use crate::web::extract::coding::{CODINGS, Decoder};
use crate::web::extract::content::WholeBody;
use crate::web::extract::received::{BodyType, Received};
use crate::web::handler::{Endpoint, Exchange, Held, Negotiated, Routed};
use crate::{Content, Language, Negotiation, Preconditions, Problem, Streamed};

fn with_view<R>(request: &HttpRequest, take: impl FnOnce(RequestView<'_>) -> R) -> R {
    take(RequestView::new(&Head(request.head()), request.extensions().get()))
}

impl<H: Routed, R> FromRequest for Negotiated<H, R> {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    // actix-web starts a handler's extractors in order, so later ones find the `HandlerScope`.
    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(match begin(request, H::ENDPOINT) {
            Ok(exchange) => Ok(Self(exchange, PhantomData)),
            Err(problem) => Err(problem),
        })
    }
}

fn begin(request: &HttpRequest, endpoint: &'static Endpoint) -> Result<Held, Problem> {
    let (exchange, scope) = with_view(request, |view| Exchange::begin(view, endpoint))?;
    if let Some(scope) = scope {
        request.extensions_mut().insert(scope);
    }
    Ok(exchange)
}

impl<T: ?Sized, L: Writers<T>> FromRequest for Negotiation<T, L> {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(with_view(request, |view| view.negotiation()))
    }
}

impl FromRequest for Language {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(with_view(request, Self::extract))
    }
}

#[cfg(feature = "form")]
impl<T: serde::de::DeserializeOwned + crate::Representable> FromRequest for crate::Query<T> {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(with_view(request, |view| Self::extract(view, request.extensions().get())))
    }
}

impl FromRequest for Preconditions {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(Ok(Self::new(&Head(request.head()))))
    }
}

impl<T: FromBody> FromRequest for Content<T> {
    type Error = Problem;
    type Future = Pin<Box<dyn Future<Output = Result<Self, Problem>>>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        T::extract(request, payload)
    }
}

type Extracting<T> = Pin<Box<dyn Future<Output = Result<T, Problem>>>>;

/// What a `Content` can hold: a value, or a stream of rows. It has one extractor for both, so that
/// `Content::from_request` can be called before its `T` is known.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a body",
    note = "add `#[derive(Deserialize, Representable)]` to it; it cannot have borrowed fields"
)]
pub trait FromBody: Sized + 'static {
    fn extract(request: &HttpRequest, payload: &mut Payload) -> Extracting<Content<Self>>;
}

#[diagnostic::do_not_recommend]
impl<T: WholeBody> FromBody for T {
    fn extract(request: &HttpRequest, payload: &mut Payload) -> Extracting<Content<Self>> {
        let (receiving, deferred) = receive(request, payload, T::TYPE);
        Box::pin(async move {
            match receiving.await {
                Ok(body) => deferring(deferred.as_ref(), T::read(body)),
                Err(problem) => Err(problem),
            }
        })
    }
}

#[diagnostic::do_not_recommend]
impl<T: Readable + Send + 'static> FromBody for Streamed<T> {
    fn extract(request: &HttpRequest, payload: &mut Payload) -> Extracting<Content<Self>> {
        let (head, decoder) = body_head(request);
        let (request, payload) = (request.clone(), payload.take());
        Box::pin(async move {
            let mut body = streamed_body(&request, payload, decoder);
            if head.deferred_rejection.is_some() && body.is_empty().await {
                return Err(ReadError::empty().into());
            }
            deferring(head.deferred_rejection.as_ref(), Content::open(&head, body).await)
        })
    }
}

/// Boxed, since a future that is not would be compiled in each application.
fn receive(
    request: &HttpRequest,
    payload: &mut Payload,
    body_type: &'static BodyType,
) -> (Extracting<Received>, Option<DeferredRejection>) {
    let ((head, decoder), request, payload) = (body_head(request), request.clone(), payload.take());
    let [deferred, for_reading] = [(); 2].map(|()| head.deferred_rejection.clone());
    let receiving = Box::pin(async move {
        let collect = || whole_body(&request, payload, decoder);
        let body = Received::new(head, body_type, deferred.is_some(), collect).await;
        // actix-web's `Option` makes `None` of this error.
        deferring(deferred.as_ref(), body)?.ok_or_else(|| ReadError::empty().into())
    });
    (receiving, for_reading)
}

fn body_head(request: &HttpRequest) -> (BodyHead, Option<Decoder>) {
    let mut head = with_view(request, |view| BodyHead::new(view, request.extensions().get()));
    let decoder = Decoder::of(&Head(request.head()));
    head.codings = CODINGS;
    if decoder.is_some() {
        head.set_decoded();
    }
    (head, decoder)
}

/// actix-web's `Option<T>` turns every error into `None`, and a bad body is not a missing one.
fn deferring<C>(
    deferred: Option<&DeferredRejection>,
    content: Result<C, Problem>,
) -> Result<C, Problem> {
    if let (Err(problem), Some(deferred_rejection)) = (&content, deferred) {
        deferred_rejection.get_or_init(|| problem.clone());
    }
    content
}
