//! Content codings, by tower-http.

use std::pin::Pin;
use std::task::{Context, Poll};

use axum::BoxError;
use axum::body::{Body, Bytes, HttpBody};
use axum::extract::Request;
use axum::response::Response;
use conneg_core::Vary;
use http::{HeaderValue, StatusCode, header};
use tower_http::decompression::RequestDecompression;
use tower_layer::Layer;
use tower_service::Service;

use super::respond::add_vary;

/// An axum layer that compresses answers and decompresses request bodies: gzip, deflate, brotli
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
    type Service = Outside<tower_http::compression::Compression<RequestDecompression<Inside<S>>>>;

    fn layer(&self, inner: S) -> Self::Service {
        // An unknown coding goes on to `Content`, which refuses it with a problem.
        let decompressing = RequestDecompression::new(Inside(inner)).pass_through_unaccepted(true);
        Outside(tower_http::compression::Compression::new(decompressing))
    }
}

type Answering<E> = Pin<Box<dyn Future<Output = Result<Response, E>> + Send>>;

/// The status that the handler gave. tower-http turns it into a 406 if no coding is acceptable,
/// but by then the handler has run, so the answer goes out uncoded.
#[derive(Clone, Copy)]
struct TrueStatus(StatusCode);

/// Stands between tower-http and the application.
#[derive(Debug, Clone)]
pub struct Inside<S>(S);

impl<S, B> Service<Request<B>> for Inside<S>
where
    S: Service<Request, Response = Response, Future: Send + 'static>,
    B: HttpBody<Data = Bytes, Error: Into<BoxError>> + Send + 'static,
{
    type Response = Response;
    type Error = S::Error;
    type Future = Answering<S::Error>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let response = self.0.call(request.map(Body::new));
        Box::pin(async move {
            let mut response = response.await?;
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

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, mut request: Request) -> Self::Future {
        if let Some(coding) = request.headers_mut().get_mut(header::CONTENT_ENCODING) {
            normalize(coding);
        }
        let response = self.0.call(request);
        Box::pin(async move {
            let mut response = response.await?.map(Body::new);
            if let Some(TrueStatus(status)) = response.extensions_mut().remove() {
                *response.status_mut() = status;
            }
            // tower-http leaves this off small answers, and puts it on a line of its own.
            add_vary(response.headers_mut(), &Vary::new().and("Accept-Encoding"));
            Ok(response)
        })
    }
}

/// tower-http compares a body's coding byte for byte, where RFC 9110 ignores case and allows `x-gzip`.
fn normalize(coding: &mut HeaderValue) {
    let sent = coding.as_bytes().trim_ascii().to_ascii_lowercase();
    if let Ok(plain) = HeaderValue::from_bytes(if sent == b"x-gzip" { b"gzip" } else { &sent }) {
        *coding = plain;
    }
}
