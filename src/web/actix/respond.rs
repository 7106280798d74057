use actix_web::body::{BodyStream, BoxBody, MessageBody};
use actix_web::http::StatusCode;
use actix_web::http::header::{self, HeaderName, HeaderValue, TryIntoHeaderPair};
use actix_web::{HttpRequest, HttpResponse, HttpResponseBuilder, Responder, ResponseError, web};
use conneg_core::Vary;

use crate::check::Probe;
use crate::web::answer::{Answer, passed_through};
use crate::web::handler::Answered;
use crate::web::outgoing::{Outgoing, merged_vary};
use crate::web::problem::Unfinished;
use crate::web::rendered::{Body, Rendered};
use crate::{IntoStatus, Problem};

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

impl<A: Answer<Output: Respond>> Probe<A> {
    /// Whether actix-web can answer with what is around the value.
    pub const SUITS_ACTIX: bool = true;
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
        self.map_or_else(HttpResponse::from_error, |answer| answer.respond(request))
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

impl Outgoing for HttpResponse {
    fn blank() -> Self {
        Self::new(StatusCode::OK)
    }

    fn status_number(&self) -> u16 {
        self.status().as_u16()
    }

    fn content_type(&self) -> Option<&[u8]> {
        self.headers().get(header::CONTENT_TYPE).map(HeaderValue::as_bytes)
    }

    fn fill(&mut self, rendered: Rendered) {
        *self.status_mut() = status(rendered.status);
        // The two versions of the http crate agree on what a header can hold.
        let value = |value: http::HeaderValue| HeaderValue::from_bytes(value.as_bytes()).ok();
        if let Some(content_type) = rendered.content_type.and_then(value) {
            self.headers_mut().insert(header::CONTENT_TYPE, content_type);
        }
        for (name, line) in rendered.headers {
            if let (Ok(name), Some(line)) = (HeaderName::try_from(name.as_str()), value(line)) {
                self.headers_mut().append(name, line);
            }
        }
        *self = std::mem::replace(self, Self::blank()).set_body(match rendered.body {
            Body::Whole(bytes) => BoxBody::new(bytes),
            Body::Streamed(chunks) => BoxBody::new(BodyStream::new(chunks)),
        });
    }

    fn remove_header(&mut self, name: &'static str) {
        self.headers_mut().remove(name);
    }

    fn set_header_if_absent(&mut self, name: &'static str, value: &str) {
        if let (false, Ok(value)) = (self.headers().contains_key(name), value.parse()) {
            self.headers_mut().insert(HeaderName::from_static(name), value);
        }
    }

    fn add_vary(&mut self, vary: &Vary) {
        let lines = self.headers().get_all(header::VARY).map(HeaderValue::as_bytes);
        if let Ok(value) = HeaderValue::from_str(&merged_vary(vary, lines)) {
            self.headers_mut().insert(header::VARY, value);
        }
    }

    fn mark_unfinished(&mut self, problem: Unfinished) {
        self.extensions_mut().insert(problem);
    }

    fn take_unfinished(&mut self) -> Option<Unfinished> {
        self.extensions_mut().remove()
    }
}

impl Responder for Rendered {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::of(self)
    }
}

impl ResponseError for Problem {
    fn status_code(&self) -> StatusCode {
        status(self.status())
    }

    fn error_response(&self) -> HttpResponse {
        HttpResponse::of_problem(self.clone())
    }
}

impl Responder for Problem {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::from_error(self)
    }
}

impl<A: Answer<Output: Respond>> Responder for Answered<A> {
    type Body = BoxBody;

    fn respond_to(self, request: &HttpRequest) -> HttpResponse {
        HttpResponse::of_answer(self, |output| output.respond(request))
    }
}
