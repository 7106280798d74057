use actix_web::body::{BodyStream, BoxBody, MessageBody};
use actix_web::http::StatusCode;
use actix_web::http::header::{self, HeaderMap, HeaderName, HeaderValue, TryIntoHeaderPair};
use actix_web::{HttpRequest, HttpResponse, HttpResponseBuilder, Responder, ResponseError, web};
use conneg_core::Vary;

use crate::check::Probe;
use crate::web::answer::{Answer, passed_through};
use crate::web::handler::Answered;
use crate::web::problem::{Style, Unfinished};
use crate::web::rendered::{Body, Rendered, merged_vary};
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
    [] web::Html, [T: serde::Serialize] web::Json<T>, [] Rendered,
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
    fn apply(self, response: &mut HttpResponse);
}

impl Part for StatusCode {
    fn apply(self, response: &mut HttpResponse) {
        *response.status_mut() = self;
    }
}

impl<H: TryIntoHeaderPair, const N: usize> Part for [H; N] {
    fn apply(self, response: &mut HttpResponse) {
        for pair in self {
            match pair.try_into_pair() {
                Ok((name, value)) => drop(response.headers_mut().insert(name, value)),
                Err(cause) => return *response = Problem::internal(cause.into()).error_response(),
            }
        }
    }
}

impl<P: Part, R: Respond> Respond for (P, R) {
    fn respond(self, request: &HttpRequest) -> HttpResponse {
        let mut response = self.1.respond(request);
        self.0.apply(&mut response);
        response
    }
}

impl<P: Part, Q: Part, R: Respond> Respond for (P, Q, R) {
    fn respond(self, request: &HttpRequest) -> HttpResponse {
        (self.0, (self.1, self.2)).respond(request)
    }
}

impl Responder for Rendered {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        fill(HttpResponse::Ok().finish(), self)
    }
}

fn fill(mut response: HttpResponse, rendered: Rendered) -> HttpResponse {
    *response.status_mut() = status(rendered.status);
    // The two versions of the http crate agree on what a header can hold.
    let value = |value: http::HeaderValue| HeaderValue::from_bytes(value.as_bytes()).ok();
    if let Some(content_type) = rendered.content_type.and_then(value) {
        response.headers_mut().insert(header::CONTENT_TYPE, content_type);
    }
    for (name, line) in rendered.headers {
        if let (Ok(name), Some(line)) = (HeaderName::try_from(name.as_str()), value(line)) {
            response.headers_mut().append(name, line);
        }
    }
    response.set_body(match rendered.body {
        Body::Whole(bytes) => BoxBody::new(bytes),
        Body::Streamed(chunks) => BoxBody::new(BodyStream::new(chunks)),
    })
}

impl ResponseError for Problem {
    fn status_code(&self) -> StatusCode {
        status(self.status())
    }

    fn error_response(&self) -> HttpResponse {
        let mut problem = self.clone();
        if let Some(style) = problem.take_style() {
            return styled(HttpResponse::Ok().finish(), problem, &style);
        }
        let mut response = fill(HttpResponse::Ok().finish(), problem.document(false));
        response.extensions_mut().insert(Unfinished(problem.without_headers()));
        response
    }
}

impl Responder for Problem {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::from_error(self)
    }
}

fn styled(response: HttpResponse, problem: Problem, style: &Style) -> HttpResponse {
    let mut response = fill(response, problem.restyled(style).document(style.is_xml));
    add_vary(response.headers_mut(), &style.vary);
    response
}

/// Negotiates and restyles the problem in a response, if it has one, and keeps what was put around it.
pub(super) fn finish_problem(
    mut response: HttpResponse,
    style: impl FnOnce() -> Style,
) -> HttpResponse {
    let Some(Unfinished(problem)) = response.extensions_mut().remove() else { return response };
    response.headers_mut().remove(header::CONTENT_LENGTH);
    response.headers_mut().remove(header::CONTENT_ENCODING);
    let problem = problem.with_status(response.status());
    styled(response, problem, &style())
}

pub(super) fn add_vary(headers: &mut HeaderMap, vary: &Vary) {
    let merged = merged_vary(vary, headers.get_all(header::VARY).map(HeaderValue::as_bytes));
    if let Ok(value) = HeaderValue::from_str(&merged) {
        headers.insert(header::VARY, value);
    }
}

impl<A: Answer<Output: Respond>> Responder for Answered<A> {
    type Body = BoxBody;

    fn respond_to(self, request: &HttpRequest) -> HttpResponse {
        let Self { output, exchange } = self;
        let mut response = match output {
            Ok(output) => finish_problem(output.respond(request), || exchange.style()),
            Err(problem) => return styled(HttpResponse::Ok().finish(), problem, &exchange.style()),
        };
        if A::FORM.writes {
            add_vary(response.headers_mut(), &exchange.vary);
        }
        response
    }
}
