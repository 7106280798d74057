//! conneg's extractors, as axum's `FromRequest` and `FromRequestParts`.

use std::convert::Infallible;
use std::error::Error;
use std::fmt::Display;
use std::future::ready;
use std::iter::successors;

use axum::RequestExt;
use axum::body::{Bytes, HttpBody};
use axum::extract::{FromRequest, FromRequestParts, OptionalFromRequest, Request};
use http::request::Parts;
use http_body_util::{BodyExt, Collected, LengthLimitError};

use crate::check::Probe;
use crate::list::{Readable, Writers};
use crate::web::context::RequestView;
use crate::web::extensions::SupportedCodings;
use crate::web::extract::content::BodyReader;
use crate::web::handler::{HandlerTypes, Negotiated};
use crate::{Content, Language, Negotiation, Preconditions, Problem};

#[inline]
fn view(parts: &Parts) -> RequestView<'_> {
    RequestView { head: parts, scope: parts.extensions.get() }
}

impl<Hint, H: HandlerTypes, S: Sync> FromRequestParts<S> for Negotiated<Hint, H> {
    type Rejection = Problem;

    #[inline]
    fn from_request_parts(parts: &mut Parts, _: &S) -> impl Future<Output = Result<Self, Problem>> {
        ready(Self::extract(view(parts)).map(|(negotiated, scope)| {
            if let Some(scope) = scope {
                parts.extensions.insert(scope);
            }
            negotiated
        }))
    }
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

impl<T: Readable + 'static, S: Send + Sync> FromRequest<S> for Content<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Self, Problem> {
        let reader = body_reader(&request);
        reader.position()?;
        reader.read(&body(request, &reader).await?)
    }
}

impl<T: Readable + 'static, S: Send + Sync> OptionalFromRequest<S> for Content<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Option<Self>, Problem> {
        let reader = body_reader(&request);
        let body = body(request, &reader).await?;
        (!body.is_empty()).then(|| reader.read(&body)).transpose()
    }
}

fn body_reader<T: Readable + 'static>(request: &Request) -> BodyReader<T> {
    let extensions = request.extensions();
    let mut reader =
        BodyReader::new(RequestView { head: request, scope: extensions.get() }, extensions.get());
    if let Some(SupportedCodings(codings)) = extensions.get() {
        reader.codings = codings;
    }
    reader
}

async fn body<T: Readable + 'static>(
    request: Request,
    reader: &BodyReader<T>,
) -> Result<Bytes, Problem> {
    // axum keeps its limit private, but a limited body's size hint is capped by it.
    let declared = request.body().size_hint();
    let body = request.into_limited_body();
    let limit = body.size_hint().upper().filter(|limit| Some(*limit) != declared.upper());
    if limit.is_some_and(|limit| declared.lower() > limit) {
        return Err(reader.too_large(limit));
    }
    body.collect().await.map(Collected::to_bytes).map_err(|error| match depth_of_limit(&error) {
        None => reader.broken(),
        Some(depth) => reader.too_large(limit.filter(|_| depth == 1)),
    })
}

/// How far down the causes of `error` a length limit is. axum's own is the first, and one further
/// down belongs to a layer, such as tower-http's `RequestBodyLimitLayer`.
fn depth_of_limit(error: &(dyn Error + 'static)) -> Option<usize> {
    successors(Some(error), |error| (*error).source())
        .position(|cause| cause.is::<LengthLimitError>())
}
