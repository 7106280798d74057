//! Takes in a request's body within the application's limit, whole or as a stream.
//!
//! axum keeps that limit private, but a limited body's size hint is capped by it.

use std::error::Error;
use std::iter::successors;
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::RequestExt;
use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use axum::extract::Request;
use conneg_core::ReadError;
use futures_core::Stream;
use http_body_util::LengthLimitError;

use crate::web::extract::body::{broken, collect, too_large};
use crate::web::extract::rows::StreamedBody;

pub(super) async fn whole_body(request: Request) -> Result<Bytes, ReadError> {
    let declared = request.body().size_hint();
    let body = request.into_limited_body();
    let limit = body.size_hint().upper().filter(|limit| Some(*limit) != declared.upper());
    if limit.is_some_and(|limit| declared.lower() > limit) {
        return Err(too_large(limit));
    }
    collect(body.into_data_stream(), usize::MAX, |error| failure(&error, limit)).await
}

pub(super) fn streamed_body(request: Request) -> StreamedBody {
    let (parts, body) = request.into_parts();
    let of_unknown_length = Body::from_stream(Body::empty().into_data_stream());
    let limited = Request::from_parts(parts, of_unknown_length).into_limited_body();
    let row_limit = limited.size_hint().upper().unwrap_or(u64::MAX);
    StreamedBody::new(Chunks(body.into_data_stream()), row_limit)
}

struct Chunks(BodyDataStream);

impl Stream for Chunks {
    type Item = Result<Bytes, ReadError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        Pin::new(&mut self.0).poll_next(cx).map_err(|error| failure(&error, None))
    }
}

/// axum's own `limit` is the first cause of its error. One further down belongs to a layer, such
/// as tower-http's `RequestBodyLimitLayer`.
fn failure(error: &(dyn Error + 'static), limit: Option<u64>) -> ReadError {
    let mut causes = successors(Some(error), |error| (*error).source());
    match causes.position(|cause| cause.is::<LengthLimitError>()) {
        None => broken(),
        Some(depth) => too_large(limit.filter(|_| depth == 1)),
    }
}
