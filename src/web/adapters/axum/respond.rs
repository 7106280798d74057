//! conneg's responses, as axum's `IntoResponse`.

use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::body::{Body, Bytes, HttpBody};
use axum::response::{self, IntoResponse, Response};
use http::header::Entry;
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use http_body::Frame;

use crate::check::Probe;
use crate::web::finalize::{ResponseMut, problem_response};
use crate::web::handler::{Exchange, NegotiatedResponse, Unsent};
use crate::web::into_response::Converted;
use crate::web::problem::Problem;
use crate::web::rendered::{self, Rendered};
use crate::web::respond::{
    BareJson, Convert, Framework, HoldsRendered, IntoNegotiated, Passed, Written, passed_through,
};
use crate::{Content, Reply, Representable, Streamed, Writable};

passed_through! {
    [B] http::Response<B>, [] http::StatusCode, [] HeaderMap, [] Body,
    [] response::Redirect, [] response::NoContent, [T] response::Html<T>, [T] axum::Json<T>,
    [S] response::Sse<S>, [I] response::AppendHeaders<I>,
}

impl<A: IntoNegotiated<Output: IntoResponse>> Probe<A> {
    /// Whether axum can respond with what is around the value.
    pub const SUITS_AXUM: bool = true;
}

impl<A: IntoResponse> Probe<A> {
    /// Whether axum can send the type as it is.
    pub const IS_AXUM_RESPONSE: bool = true;
    /// The type's own conversion.
    pub const OWN_AXUM: Convert<A> = |value, _| Box::new(value.into_response());
}

impl<A: IntoNegotiated<Value: IntoResponse + Sized>> Probe<A> {
    /// The own conversion of the value in a return type.
    pub const VALUES_OWN_AXUM: Convert<A::Value> = Probe::<A::Value>::OWN_AXUM;
}

impl ResponseMut for Response {
    #[inline]
    fn empty() -> Self {
        Self::new(Body::empty())
    }

    fn status_number(&self) -> u16 {
        self.status().as_u16()
    }

    fn set_status(&mut self, status: StatusCode) {
        *self.status_mut() = status;
    }

    fn header_lines(&self, name: &HeaderName) -> impl Iterator<Item = &[u8]> {
        self.headers().get_all(name).into_iter().map(HeaderValue::as_bytes)
    }

    #[inline(always)]
    fn insert_header(&mut self, name: HeaderName, value: HeaderValue) {
        self.headers_mut().insert(name, value);
    }

    #[inline(always)]
    fn insert_header_if_absent(&mut self, name: HeaderName, value: HeaderValue) -> bool {
        let Entry::Vacant(entry) = self.headers_mut().entry(name) else { return false };
        entry.insert(value);
        true
    }

    fn append_header(&mut self, name: HeaderName, value: HeaderValue) {
        self.headers_mut().append(name, value);
    }

    fn remove_header(&mut self, name: &HeaderName) {
        self.headers_mut().remove(name);
    }

    #[inline]
    fn set_body(&mut self, body: rendered::Body) {
        let has_no_length = matches!(self.status_number(), 204 | 304);
        *self.body_mut() = match body {
            rendered::Body::Whole(bytes) if bytes.is_empty() && has_no_length => {
                OmittedBody::body()
            }
            rendered::Body::Whole(bytes) => Body::from(bytes),
            rendered::Body::Reserved(bytes) => Body::from(*bytes),
            rendered::Body::Streamed(chunks) => Body::from_stream(chunks),
        };
    }

    fn insert_extension<T: Clone + Send + Sync + 'static>(&mut self, value: T) {
        self.extensions_mut().insert(value);
    }

    fn has_extension<T: Send + Sync + 'static>(&self) -> bool {
        self.extensions().get::<T>().is_some()
    }

    fn take_extension<T: Send + Sync + 'static>(&mut self) -> Option<T> {
        self.extensions_mut().remove()
    }
}

/// A body that was left out. From one that is only empty, axum concludes `Content-Length: 0`.
pub(super) struct OmittedBody;

impl OmittedBody {
    pub fn body() -> Body {
        Body::new(Self)
    }
}

impl HttpBody for OmittedBody {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        Poll::Ready(None)
    }

    fn is_end_stream(&self) -> bool {
        true
    }
}

impl IntoResponse for Rendered {
    fn into_response(self) -> Response {
        Response::from_rendered(self)
    }
}

impl IntoResponse for Written {
    fn into_response(self) -> Response {
        match self
            .own
            .and_then(|value| value.convert(Framework::Axum, &())?.downcast::<Response>().ok())
        {
            Some(own) => own.with_value(self.rendered),
            None => Response::from_rendered(self.rendered),
        }
    }
}

impl<T: IntoResponse> IntoResponse for Passed<T> {
    fn into_response(self) -> Response {
        self.0.into_response()
    }
}

impl<T> BareJson for axum::Json<T> {}

impl<T: Writable> IntoResponse for Content<T> {
    fn into_response(self) -> Response {
        Converted::new(self).into_response()
    }
}

impl<A: IntoNegotiated<Value: Writable, Output: HoldsRendered>> IntoResponse for Reply<A> {
    fn into_response(self) -> Response {
        Converted::new(self).into_response()
    }
}

impl<T: Representable + Send + 'static> IntoResponse for Streamed<T>
where
    Vec<T>: Writable,
{
    fn into_response(self) -> Response {
        Converted::new(self).into_response()
    }
}

impl IntoResponse for Converted {
    fn into_response(self) -> Response {
        self.response()
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        problem_response(self)
    }
}

impl<A: IntoNegotiated<Output: IntoResponse>> IntoResponse for NegotiatedResponse<A> {
    fn into_response(self) -> Response {
        respond(self.0)
    }
}

fn respond(Unsent { output, mut exchange }: Unsent<impl IntoResponse>) -> Response {
    let response = exchange.converting(|| output.into_response());
    finish(exchange, response)
}

/// Not generic, so that it is compiled here and not in each application.
fn finish(exchange: Box<Exchange>, response: Response) -> Response {
    exchange.finish(response)
}
