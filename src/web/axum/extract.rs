use std::future::ready;

use axum::RequestExt;
use axum::body::{Bytes, HttpBody};
use axum::extract::{FromRequest, FromRequestParts, OptionalFromRequest, Request};
use http::request::Parts;
use http::{Method, StatusCode, header};

use crate::list::{Readable, Writers};
use crate::web::content::{Reception, Undecoded};
use crate::web::exchange::Incoming;
use crate::web::handler::{Handles, Negotiated};
use crate::{Content, Language, Negotiation, Problem};

#[inline]
fn incoming(parts: &Parts) -> Incoming<'_> {
    Incoming { request: parts, installed: parts.extensions.get() }
}

impl<H: Handles, S: Sync> FromRequestParts<S> for Negotiated<H> {
    type Rejection = Problem;

    #[inline]
    fn from_request_parts(parts: &mut Parts, _: &S) -> impl Future<Output = Result<Self, Problem>> {
        let may_have_body =
            parts.method != Method::GET || parts.headers.contains_key(header::CONTENT_TYPE);
        let begun = Self::begin(incoming(parts), may_have_body);
        ready(begun.map(|(negotiated, nearest)| {
            if let Some(nearest) = nearest {
                parts.extensions.insert(nearest);
            }
            negotiated
        }))
    }
}

impl<T: ?Sized, L: Writers<T>, S: Sync> FromRequestParts<S> for Negotiation<T, L> {
    type Rejection = Problem;

    fn from_request_parts(parts: &mut Parts, _: &S) -> impl Future<Output = Result<Self, Problem>> {
        ready(incoming(parts).negotiation())
    }
}

impl<S: Sync> FromRequestParts<S> for Language {
    type Rejection = Problem;

    fn from_request_parts(parts: &mut Parts, _: &S) -> impl Future<Output = Result<Self, Problem>> {
        ready(Self::extract(incoming(parts)))
    }
}

impl<T: Readable + 'static, S: Send + Sync> FromRequest<S> for Content<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Self, Problem> {
        let reception = reception(&request);
        reception.reader()?;
        reception.read(&body(request, &reception).await?)
    }
}

impl<T: Readable + 'static, S: Send + Sync> OptionalFromRequest<S> for Content<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Option<Self>, Problem> {
        let reception = reception(&request);
        let body = body(request, &reception).await?;
        (!body.is_empty()).then(|| reception.read(&body)).transpose()
    }
}

fn reception<T: Readable + 'static>(request: &Request) -> Reception<T> {
    let extensions = request.extensions();
    let mut reception =
        Reception::new(Incoming { request, installed: extensions.get() }, extensions.get());
    if let Some(Undecoded(codings)) = extensions.get() {
        reception.codings = codings;
    }
    reception
}

async fn body<T: Readable + 'static>(
    request: Request,
    reception: &Reception<T>,
) -> Result<Bytes, Problem> {
    // axum keeps its limit private, but a limited body's size hint is capped by it.
    let declared = request.body().size_hint();
    let request = request.with_limited_body();
    let limit = request.body().size_hint().upper().filter(|limit| Some(*limit) != declared.upper());
    if limit.is_some_and(|limit| declared.lower() > limit) {
        return Err(reception.too_large(limit));
    }
    <Bytes as FromRequest<()>>::from_request(request, &()).await.map_err(
        |rejection| match rejection.status() {
            StatusCode::PAYLOAD_TOO_LARGE => reception.too_large(limit),
            _ => reception.broken(),
        },
    )
}
