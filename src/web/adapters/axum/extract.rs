//! conneg's extractors, as axum's `FromRequest` and `FromRequestParts`.

use std::future::ready;

use axum::RequestExt;
use axum::body::{Bytes, HttpBody};
use axum::extract::{FromRequest, FromRequestParts, OptionalFromRequest, Request};
use http::request::Parts;
use http::{StatusCode, header};

use crate::list::{Readable, Writers};
use crate::web::context::RequestView;
use crate::web::extensions::SupportedCodings;
use crate::web::extract::content::BodyReader;
use crate::web::handler::{HandlerTypes, Negotiated};
use crate::{Content, Language, Negotiation, Problem};

#[inline]
fn view(parts: &Parts) -> RequestView<'_> {
    RequestView { head: parts, scope: parts.extensions.get() }
}

impl<H: HandlerTypes, S: Sync> FromRequestParts<S> for Negotiated<H> {
    type Rejection = Problem;

    #[inline]
    fn from_request_parts(parts: &mut Parts, _: &S) -> impl Future<Output = Result<Self, Problem>> {
        let extracted =
            Self::extract(view(parts), parts.headers.contains_key(header::CONTENT_TYPE));
        ready(extracted.map(|(negotiated, scope)| {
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
    let request = request.with_limited_body();
    let limit = request.body().size_hint().upper().filter(|limit| Some(*limit) != declared.upper());
    if limit.is_some_and(|limit| declared.lower() > limit) {
        return Err(reader.too_large(limit));
    }
    <Bytes as FromRequest<()>>::from_request(request, &()).await.map_err(
        |rejection| match rejection.status() {
            StatusCode::PAYLOAD_TOO_LARGE => reader.too_large(limit),
            _ => reader.broken(),
        },
    )
}
