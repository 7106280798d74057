//! Content codings, both ways.

use std::pin::Pin;
use std::task::{Context, Poll};

use axum::BoxError;
use axum::body::{Body, Bytes, HttpBody};
use axum::extract::Request;
use axum::response::Response;
use conneg_core::Vary;
use http::{Method, StatusCode, header};
use tower_layer::Layer;
use tower_service::Service;

use crate::web::extensions::SupportedCodings;
use crate::web::extract::coding::{CODINGS, Decoder};
use crate::web::finalize::add_vary;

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
    type Service = Outside<tower_http::compression::Compression<Inside<S>>>;

    fn layer(&self, inner: S) -> Self::Service {
        Outside(tower_http::compression::Compression::new(Inside(inner)))
    }
}

type Answering<E> = Pin<Box<dyn Future<Output = Result<Response, E>> + Send>>;

/// The status that the handler gave. tower-http turns it into a 406 if no coding is acceptable,
/// but by then the handler has run, so the response goes out uncoded.
#[derive(Clone, Copy)]
struct TrueStatus(StatusCode);

/// Stands between tower-http and the application.
#[derive(Debug, Clone)]
pub struct Inside<S>(S);

impl<S> Service<Request> for Inside<S>
where
    S: Service<Request, Response = Response, Future: Send + 'static>,
{
    type Response = Response;
    type Error = S::Error;
    type Future = Answering<S::Error>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.poll_ready(cx)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let is_head = request.method() == Method::HEAD;
        let response = self.0.call(decompressed(request));
        Box::pin(async move {
            let mut response = response.await?;
            // A router inside has dropped the body. With its size hidden, tower-http goes by
            // Content-Length, and so gives the headers that a GET would have.
            if is_head && response.body().size_hint().exact() == Some(0) {
                response = response.map(|body| Body::from_stream(body.into_data_stream()));
            }
            let status = TrueStatus(response.status());
            response.extensions_mut().insert(status);
            Ok(response)
        })
    }
}

/// Stands between the client and tower-http.
#[derive(Debug, Clone)]
pub struct Outside<S>(S);

impl<S, B> Service<Request> for Outside<S>
where
    S: Service<Request, Response = Response<B>, Future: Send + 'static>,
    B: HttpBody<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Response = Response;
    type Error = S::Error;
    type Future = Answering<S::Error>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.poll_ready(cx)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let response = self.0.call(request);
        Box::pin(async move {
            let mut response = response.await?.map(Body::new);
            if let Some(TrueStatus(status)) = response.extensions_mut().remove() {
                *response.status_mut() = status;
            }
            // tower-http leaves this off small responses, and puts it on a line of its own.
            add_vary(&mut response, &Vary::new().and("Accept-Encoding"));
            Ok(response)
        })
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
