//! conneg's responses, as actix-web's `Responder`.

use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::body::{self, BodySize, BodyStream, BoxBody, MessageBody};
use actix_web::http::StatusCode;
use actix_web::http::header::{HeaderName, HeaderValue, TryIntoHeaderPair};
use actix_web::{HttpRequest, HttpResponse, HttpResponseBuilder, Responder, ResponseError, web};

use crate::check::Probe;
use crate::web::finalize::{ResponseMut, problem_response};
use crate::web::handler::{Exchange, NegotiatedResponse, Unsent};
use crate::web::into_response::Converted;
use crate::web::problem::Problem;
use crate::web::rendered::{Body, Rendered};
use crate::web::respond::{
    BareJson, Convert, Framework, HoldsRendered, IntoNegotiated, Passed, Written, passed_through,
};
use crate::web::status::IntoStatus;
use crate::{Content, Reply, Representable, Streamed, Writable};

passed_through! {
    [B] HttpResponse<B>, [] HttpResponseBuilder, [] StatusCode, [] web::Redirect, [] web::Html,
    [T] web::Json<T>,
}

impl IntoStatus for StatusCode {
    fn into_status(self) -> u16 {
        self.as_u16()
    }
}

fn status(status: impl IntoStatus) -> StatusCode {
    StatusCode::from_u16(status.into_status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

/// `Responder`, widened to the statuses and tuples that an axum handler can return too.
pub trait Respond {
    fn respond(self, request: &HttpRequest) -> HttpResponse;
}

impl<A: IntoNegotiated<Output: Respond>> Probe<A> {
    /// Whether actix-web can respond with what is around the value.
    pub const SUITS_ACTIX: bool = true;
}

impl<A: Responder> Probe<A> {
    /// Whether actix-web can send the type as it is.
    pub const IS_ACTIX_RESPONSE: bool = true;
    /// The type's own conversion.
    pub const OWN_ACTIX: Convert<A> = |value, request| {
        let request = request.downcast_ref().expect("`Written::respond` passes an `HttpRequest`");
        Box::new(Passed(value).respond(request))
    };
}

impl<A: IntoNegotiated<Value: Responder + Sized>> Probe<A> {
    /// The own conversion of the value in a return type.
    pub const VALUES_OWN_ACTIX: Convert<A::Value> = Probe::<A::Value>::OWN_ACTIX;
}

impl<T: Responder> Respond for Passed<T> {
    fn respond(self, request: &HttpRequest) -> HttpResponse {
        self.0.respond_to(request).map_into_boxed_body()
    }
}

impl Respond for Written {
    fn respond(self, request: &HttpRequest) -> HttpResponse {
        match self.own.and_then(|value| {
            value.convert(Framework::Actix, request)?.downcast::<HttpResponse>().ok()
        }) {
            Some(own) => own.with_value(self.rendered),
            None => HttpResponse::from_rendered(self.rendered),
        }
    }
}

macro_rules! responders {
    ($([$($generics:tt)*] $responder:ty),+ $(,)?) => {$(
        impl<$($generics)*> Respond for $responder {
            fn respond(self, request: &HttpRequest) -> HttpResponse {
                self.respond_to(request).map_into_boxed_body()
            }
        }
    )+};
}

responders! {
    [B: MessageBody + 'static] HttpResponse<B>, [] HttpResponseBuilder, [] web::Redirect,
    [] web::Html, [T: serde::Serialize] web::Json<T>, [] Rendered, [] Problem,
}

impl Respond for StatusCode {
    fn respond(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::new(self)
    }
}

impl<R: Respond, E: Into<actix_web::Error>> Respond for Result<R, E> {
    fn respond(self, request: &HttpRequest) -> HttpResponse {
        self.map_or_else(HttpResponse::from_error, |response| response.respond(request))
    }
}

/// What can stand before the value in a tuple.
pub trait Part {
    fn apply(self, response: &mut HttpResponse) -> Result<(), Problem>;
}

impl Part for StatusCode {
    fn apply(self, response: &mut HttpResponse) -> Result<(), Problem> {
        *response.status_mut() = self;
        Ok(())
    }
}

impl<H: TryIntoHeaderPair, const N: usize> Part for [H; N] {
    fn apply(self, response: &mut HttpResponse) -> Result<(), Problem> {
        for pair in self {
            let (name, value) =
                pair.try_into_pair().map_err(|cause| Problem::internal(cause.into()))?;
            response.headers_mut().insert(name, value);
        }
        Ok(())
    }
}

impl<H: TryIntoHeaderPair, const N: usize> Respond for [H; N] {
    fn respond(self, request: &HttpRequest) -> HttpResponse {
        (self, StatusCode::OK).respond(request)
    }
}

impl<P: Part, R: Respond> Respond for (P, R) {
    fn respond(self, request: &HttpRequest) -> HttpResponse {
        let mut response = self.1.respond(request);
        self.0.apply(&mut response).map_or_else(HttpResponse::from_error, |()| response)
    }
}

impl<P: Part, Q: Part, R: Respond> Respond for (P, Q, R) {
    fn respond(self, request: &HttpRequest) -> HttpResponse {
        let mut response = self.2.respond(request);
        let applied = self.1.apply(&mut response).and_then(|()| self.0.apply(&mut response));
        applied.map_or_else(HttpResponse::from_error, |()| response)
    }
}

/// A header in the types of actix-web's older `http` crate, which allows the same bytes.
fn translate(name: &http::HeaderName, value: &[u8]) -> Option<(HeaderName, HeaderValue)> {
    Some((name.as_str().parse().ok()?, HeaderValue::from_bytes(value).ok()?))
}

impl ResponseMut for HttpResponse {
    fn empty() -> Self {
        Self::new(StatusCode::OK)
    }

    fn status_number(&self) -> u16 {
        self.status().as_u16()
    }

    fn set_status(&mut self, code: http::StatusCode) {
        *self.status_mut() = status(code);
    }

    fn header_lines(&self, name: &http::HeaderName) -> impl Iterator<Item = &[u8]> {
        self.headers().get_all(name.as_str()).map(HeaderValue::as_bytes)
    }

    fn insert_header(&mut self, name: http::HeaderName, value: http::HeaderValue) {
        if let Some((name, value)) = translate(&name, value.as_bytes()) {
            self.headers_mut().insert(name, value);
        }
    }

    fn append_header(&mut self, name: http::HeaderName, value: http::HeaderValue) {
        if let Some((name, value)) = translate(&name, value.as_bytes()) {
            self.headers_mut().append(name, value);
        }
    }

    fn remove_header(&mut self, name: &http::HeaderName) {
        self.headers_mut().remove(name.as_str());
    }

    fn set_body(&mut self, body: Body) {
        // An empty body would have a Content-Length, which these two must not.
        let has_none = matches!(self.status_number(), 204 | 304);
        *self = std::mem::replace(self, Self::empty()).set_body(match body {
            _ if has_none => BoxBody::new(body::None::new()),
            Body::Whole(bytes) => BoxBody::new(bytes),
            Body::Reserved(bytes) => BoxBody::new(InSlices(*bytes)),
            Body::Streamed(chunks) => BoxBody::new(BodyStream::new(chunks)),
        });
    }

    fn insert_extension<T: Clone + Send + Sync + 'static>(&mut self, value: T) {
        self.extensions_mut().insert(value);
    }

    fn has_extension<T: Send + Sync + 'static>(&self) -> bool {
        self.extensions().contains::<T>()
    }

    fn take_extension<T: Send + Sync + 'static>(&mut self) -> Option<T> {
        self.extensions_mut().remove()
    }
}

/// A body that lives until its end has been sent. actix-web would copy a whole one at once.
struct InSlices(web::Bytes);

impl MessageBody for InSlices {
    type Error = Infallible;

    fn size(&self) -> BodySize {
        BodySize::Sized(self.0.len() as u64)
    }

    fn poll_next(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<Result<web::Bytes, Infallible>>> {
        let length = self.0.len().min(64 * 1024);
        Poll::Ready((length > 0).then(|| Ok(self.0.split_to(length))))
    }
}

impl Responder for Rendered {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::from_rendered(self)
    }
}

impl<T> BareJson for web::Json<T> {}

macro_rules! values {
    ($([$($generics:tt)*] $value:ty $(where $list:ty)?),+) => {$(
        /// For a `ResponseError` or a middleware, which have no `Responder` to return.
        impl<$($generics)*> From<$value> for HttpResponse $(where $list: Writable)? {
            fn from(value: $value) -> Self {
                converted(Converted::new(value))
            }
        }

        impl<$($generics)*> Responder for $value $(where $list: Writable)? {
            type Body = BoxBody;

            fn respond_to(self, _: &HttpRequest) -> HttpResponse {
                converted(Converted::new(self))
            }
        }
    )+};
}

values! {
    [T: Writable] Content<T>,
    [A: IntoNegotiated<Value: Writable, Output: HoldsRendered>] Reply<A>,
    [T: Representable + Send + 'static] Streamed<T> where Vec<T>
}

impl ResponseError for Problem {
    fn status_code(&self) -> StatusCode {
        status(self.status())
    }

    fn error_response(&self) -> HttpResponse {
        problem_response(self.clone())
    }
}

impl Responder for Problem {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::from_error(self)
    }
}

impl<A: IntoNegotiated<Output: Respond>> Responder for NegotiatedResponse<A> {
    type Body = BoxBody;

    fn respond_to(self, request: &HttpRequest) -> HttpResponse {
        respond(self.0, request)
    }
}

fn respond(unsent: Unsent<impl Respond>, request: &HttpRequest) -> HttpResponse {
    let Unsent { output, mut exchange } = unsent;
    let response = exchange.converting(|| match output {
        Ok(output) => output.respond(request),
        Err(problem) => problem.error_response(),
    });
    finish(exchange, response)
}

// These two are not generic, so that they are compiled here and not in each application.

fn finish(exchange: Box<Exchange>, response: HttpResponse) -> HttpResponse {
    exchange.finish(response)
}

fn converted(value: Converted) -> HttpResponse {
    value.response()
}
