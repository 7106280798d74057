//! Content codings, both ways.

use std::convert::Infallible;
use std::future::{Ready, ready};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::Request;
use axum::response::Response;
use conneg_core::Vary;
use http::{HeaderValue, Method, header};
use http_body::Frame;
use tower_http::CompressionLevel;
use tower_http::compression::predicate::{NotForContentType, Predicate, SizeAbove};
use tower_layer::Layer;
use tower_service::Service;

use super::respond::OmittedBody;
use crate::web::current::CurrentRequest;
use crate::web::extensions::{ResponseCoding, SupportedCodings};
use crate::web::extract::accept_encoding::AcceptedCoding;
use crate::web::extract::coding::{CODINGS, Decoder};
use crate::web::finalize::add_vary;
use crate::web::plain_error;
use crate::web::turn::Turn;

/// A shorter body would grow, so it is compressed only for a client that refuses `identity`.
const MIN_BYTES: u64 = 32;

/// The most that the compressor gets at once.
const PIECE_BYTES: usize = 32 * 1024;

/// An axum layer that compresses responses and decompresses request bodies: gzip, deflate, brotli
/// and zstd. The body limit applies after decompression.
///
/// ```
/// let app: axum::Router = axum::Router::new().layer(conneg::Compression::new());
/// ```
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Compression;

impl Compression {
    /// The layer, with all four codings.
    pub const fn new() -> Self {
        Self
    }
}

impl<S> Layer<S> for Compression {
    type Service = CompressionService<S>;

    fn layer(&self, inner: S) -> Self::Service {
        CompressionService(inner)
    }
}

/// A service under [`Compression`].
#[derive(Debug, Clone)]
pub struct CompressionService<S>(S);

impl<S> Service<Request> for CompressionService<S>
where
    S: Service<Request, Response = Response, Future: Send + 'static>,
{
    type Response = Response;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Response, S::Error>> + Send>>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.poll_ready(cx)
    }

    fn call(&mut self, mut request: Request) -> Self::Future {
        let (coding, is_head) = (AcceptedCoding::of(&request), request.method() == Method::HEAD);
        request.extensions_mut().insert(ResponseCoding(coding.in_etag()));
        CurrentRequest::with(|it| {
            it.iter().for_each(|it| it.head.coding.set(Some(coding.in_etag())))
        });
        let response = self.0.call(decompressed(request));
        Box::pin(async move {
            let response = response.await?;
            let mut response = compressed(response, coding, is_head).await;
            // tower-http leaves this off small responses, and puts it on a line of its own.
            add_vary(&mut response, &Vary::new().and("Accept-Encoding"));
            Ok(response)
        })
    }
}

/// Has tower-http compress `response`. It is asked for the one coding that was chosen, so that it
/// agrees with the ETag, and never turns the response of a handler that has run into a 406.
async fn compressed(mut response: Response, coding: AcceptedCoding, is_head: bool) -> Response {
    if coding.name == "identity" || matches!(response.status().as_u16(), 204 | 205 | 304) {
        return response;
    }
    // A policy further out needs the text of this error, and cannot unpack it.
    let is_wanted =
        |it: Option<&CurrentRequest>| it.is_some_and(CurrentRequest::has_errors_as_problems);
    if plain_error::is_plain(&response, response.body().size_hint().exact())
        && CurrentRequest::with(is_wanted)
    {
        return response;
    }
    // A router inside has dropped the body. With its size hidden, tower-http goes by
    // Content-Length, and so gives the headers that a GET would have.
    if is_head && response.body().size_hint().exact() == Some(0) {
        response = response.map(|_| OmittedBody::body());
    }
    let predicate = SizeAbove::new(if coding.refuses_identity { 1 } else { MIN_BYTES })
        .and(NotForContentType::GRPC)
        .and(NotForContentType::IMAGES)
        .and(NotForContentType::SSE)
        // A workbook is a zip archive already.
        .and(NotForContentType::const_new("application/vnd.openxmlformats-officedocument."));
    if !predicate.should_compress(&response)
        || response.headers().contains_key(header::CONTENT_ENCODING)
    {
        return response;
    }
    if response.body().size_hint().upper().is_none_or(|size| size > PIECE_BYTES as u64) {
        let paced = |body| Paced { body, unread: Bytes::new(), turn: Turn::default() };
        response = response.map(|body| Body::new(paced(body)));
    }
    // The client waits for this. Higher levels save a few percent, and take several times as long.
    let level = CompressionLevel::Precise(if coding.name == "br" { 4 } else { 3 });
    let mut request = http::Request::new(());
    request.headers_mut().insert(header::ACCEPT_ENCODING, HeaderValue::from_static(coding.name));
    let compression = tower_http::compression::Compression::new(Finished(Some(response)));
    let Ok(response) = compression.quality(level).compress_when(predicate).call(request).await;
    // Even nothing compresses to some bytes, which a response to HEAD must not have.
    response.map(|body| match body.size_hint().exact() {
        None if is_head => OmittedBody::body(),
        _ => Body::new(body),
    })
}

/// A long body in short pieces, between which other requests get a turn. A compressor goes on for
/// as long as its input is ready.
struct Paced {
    body: Body,
    unread: Bytes,
    turn: Turn,
}

impl HttpBody for Paced {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let Self { body, unread, turn } = &mut *self;
        ready!(turn.poll(cx));
        if unread.is_empty() {
            match ready!(Pin::new(body).poll_frame(cx)).transpose()?.map(Frame::into_data) {
                Some(Ok(data)) => *unread = data,
                Some(Err(trailers)) => return Poll::Ready(Some(Ok(trailers))),
                None => return Poll::Ready(None),
            }
        }
        let piece = unread.split_to(unread.len().min(PIECE_BYTES));
        turn.spend(piece.len());
        Poll::Ready(Some(Ok(Frame::data(piece))))
    }
}

/// A response that is already made, as the service that tower-http expects to wrap.
struct Finished(Option<Response>);

impl Service<http::Request<()>> for Finished {
    type Response = Response;
    type Error = Infallible;
    type Future = Ready<Result<Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, _: http::Request<()>) -> Self::Future {
        ready(Ok(self.0.take().unwrap_or_default()))
    }
}

/// An unknown coding stays on the request, for `Content` to refuse with a problem.
fn decompressed(mut request: Request) -> Request {
    if !request.headers().contains_key(header::CONTENT_ENCODING) {
        return request;
    }
    let Some(decoder) = Decoder::of(&request) else {
        request.extensions_mut().insert(SupportedCodings(CODINGS));
        return request;
    };
    request.headers_mut().remove(header::CONTENT_ENCODING);
    request.headers_mut().remove(header::CONTENT_LENGTH);
    request.map(|body| Body::from_stream(decoder.decode(body.into_data_stream())))
}
