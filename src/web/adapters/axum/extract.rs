//! conneg's extractors, as axum's `FromRequest` and `FromRequestParts`.

use std::convert::Infallible;
use std::fmt::Display;
use std::future::ready;
use std::marker::PhantomData;
use std::pin::Pin;

use axum::extract::{FromRequest, FromRequestParts, OptionalFromRequest, Request};
use http::request::Parts;

use super::body::{streamed_body, whole_body};
use crate::check::Probe;
use crate::list::{Readable, Writers};
use crate::web::context::RequestView;
use crate::web::extensions::SupportedCodings;
use crate::web::extract::body::BodyHead;
use crate::web::extract::content::WholeBody;
use crate::web::extract::received::{BodyType, Received};
use crate::web::handler::{Endpoint, Exchange, Held, Negotiated, Routed};
use crate::{Content, Language, Negotiation, Preconditions, Problem, Streamed};

fn view(parts: &Parts) -> RequestView<'_> {
    RequestView::new(parts, parts.extensions.get())
}

impl<H: Routed, R, S: Sync> FromRequestParts<S> for Negotiated<H, R> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        match begin(parts, H::ENDPOINT) {
            Ok(exchange) => Ok(Self(exchange, PhantomData)),
            Err(problem) => Err(problem),
        }
    }
}

fn begin(parts: &mut Parts, endpoint: &'static Endpoint) -> Result<Held, Problem> {
    let (exchange, scope) = Exchange::begin(view(parts), endpoint)?;
    if let Some(scope) = scope {
        parts.extensions.insert(scope);
    }
    Ok(exchange)
}

impl<T: ?Sized, L: Writers<T>, S: Sync> FromRequestParts<S> for Negotiation<T, L> {
    type Rejection = Problem;

    fn from_request_parts(parts: &mut Parts, _: &S) -> impl Future<Output = Result<Self, Problem>> {
        ready(view(parts).negotiation())
    }
}

impl<S: Sync> FromRequestParts<S> for Language {
    type Rejection = Problem;

    fn from_request_parts(parts: &mut Parts, _: &S) -> impl Future<Output = Result<Self, Problem>> {
        ready(Self::extract(view(parts)))
    }
}

#[cfg(feature = "form")]
impl<T, S: Sync> FromRequestParts<S> for crate::Query<T>
where
    T: serde::de::DeserializeOwned + crate::Representable,
{
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        Self::extract(view(parts), parts.extensions.get())
    }
}

impl<S: Sync> FromRequestParts<S> for Preconditions {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self::new(parts))
    }
}

impl<A: Display + FromRequestParts<()>> Probe<A> {
    /// Whether the argument has the traits that axum-extra's `TypedPath` derives. That trait itself
    /// cannot be asked for without depending on one version of axum-extra.
    pub const IS_TYPED_PATH: bool = true;
}

impl<T: FromBody, S: Send + Sync> FromRequest<S> for Content<T> {
    type Rejection = Problem;

    fn from_request(request: Request, _: &S) -> impl Future<Output = Result<Self, Problem>> {
        T::required(request)
    }
}

impl<T: FromBody, S: Send + Sync> OptionalFromRequest<S> for Content<T> {
    type Rejection = Problem;

    fn from_request(
        request: Request,
        _: &S,
    ) -> impl Future<Output = Result<Option<Self>, Problem>> {
        T::optional(request)
    }
}

/// What a `Content` can hold: a value, or a stream of rows. It has one extractor for both, so that
/// `Content::from_request` can be called before its `T` is known.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a body",
    note = "add `#[derive(Deserialize, Representable)]` to it; it cannot have borrowed fields"
)]
pub trait FromBody: Sized + 'static {
    fn required(request: Request) -> impl Future<Output = Result<Content<Self>, Problem>> + Send;

    fn optional(
        request: Request,
    ) -> impl Future<Output = Result<Option<Content<Self>>, Problem>> + Send;
}

#[diagnostic::do_not_recommend]
impl<T: WholeBody> FromBody for T {
    fn required(request: Request) -> impl Future<Output = Result<Content<Self>, Problem>> {
        let receiving = receive(request, T::TYPE, false);
        async {
            match receiving.await {
                Ok(Some(body)) => T::read(body),
                Ok(None) => unreachable!("only an optional body can be absent"),
                Err(problem) => Err(problem),
            }
        }
    }

    async fn optional(request: Request) -> Result<Option<Content<Self>>, Problem> {
        receive(request, T::TYPE, true).await?.map(T::read).transpose()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Readable + Send + 'static> FromBody for Streamed<T> {
    async fn required(request: Request) -> Result<Content<Self>, Problem> {
        Content::open(&body_head(&request), streamed_body(request)).await
    }

    async fn optional(request: Request) -> Result<Option<Content<Self>>, Problem> {
        let (head, mut body) = (body_head(&request), streamed_body(request));
        if body.is_empty().await { Ok(None) } else { Content::open(&head, body).await.map(Some) }
    }
}

/// Boxed, since a future that is not would be compiled in each application.
fn receive(
    request: Request,
    body_type: &'static BodyType,
    is_optional: bool,
) -> Pin<Box<dyn Future<Output = Result<Option<Received>, Problem>> + Send>> {
    Box::pin(Received::new(body_head(&request), body_type, is_optional, || whole_body(request)))
}

fn body_head(request: &Request) -> BodyHead {
    let extensions = request.extensions();
    let view = RequestView::new(request, extensions.get());
    let mut head = BodyHead::new(view, extensions.get());
    if let Some(SupportedCodings(codings)) = extensions.get() {
        head.codings = codings;
    }
    head
}
