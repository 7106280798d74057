use axum::body::Body;
use axum::response::{self, IntoResponse, Response};
use conneg_core::Vary;
use http::header::{self, Entry, HeaderMap};

use crate::Problem;
use crate::check::Probe;
use crate::web::answer::{Answer, passed_through};
use crate::web::handler::Answered;
use crate::web::problem::{Style, Unfinished};
use crate::web::rendered::{self, Rendered, header_value, merged_vary};

passed_through! {
    [B] http::Response<B>, [] http::StatusCode, [] HeaderMap, [] Body,
    [] response::Redirect, [] response::NoContent, [T] response::Html<T>, [T] axum::Json<T>,
    [S] response::Sse<S>,
}

impl<A: Answer<Output: IntoResponse>> Probe<A> {
    /// Whether axum can answer with what is around the value.
    pub const SUITS_AXUM: bool = true;
}

impl IntoResponse for Rendered {
    #[inline]
    fn into_response(self) -> Response {
        let mut response = Response::new(Body::empty());
        *response.status_mut() = self.status;
        fill(&mut response, self);
        response
    }
}

#[inline]
fn fill(response: &mut Response, rendered: Rendered) {
    *response.body_mut() = match rendered.body {
        rendered::Body::Whole(bytes) => Body::from(bytes),
        rendered::Body::Streamed(chunks) => Body::from_stream(chunks),
    };
    let headers = response.headers_mut();
    if let Some(content_type) = rendered.content_type {
        headers.insert(header::CONTENT_TYPE, content_type);
    }
    for (name, value) in rendered.headers {
        headers.append(name, value);
    }
}

impl IntoResponse for Problem {
    fn into_response(mut self) -> Response {
        if let Some(style) = self.take_style() {
            return styled(self, &style);
        }
        let mut response = self.document(false).into_response();
        response.extensions_mut().insert(Unfinished(self.without_headers()));
        response
    }
}

fn styled(problem: Problem, style: &Style) -> Response {
    let mut response = problem.restyled(style).document(style.is_xml).into_response();
    add_vary(response.headers_mut(), &style.vary);
    response
}

/// Negotiates and restyles the problem in a response, if it has one, and keeps what was put around it.
#[inline]
pub(super) fn finish_problem(response: &mut Response, style: impl FnOnce() -> Style) {
    if let Some(Unfinished(problem)) = response.extensions_mut().remove() {
        let style = style();
        let rendered =
            problem.with_status(response.status()).restyled(&style).document(style.is_xml);
        *response.status_mut() = rendered.status;
        response.headers_mut().remove(header::CONTENT_LENGTH);
        response.headers_mut().remove(header::CONTENT_ENCODING);
        fill(response, rendered);
        add_vary(response.headers_mut(), &style.vary);
    }
}

#[inline]
pub(super) fn add_vary(headers: &mut HeaderMap, vary: &Vary) {
    match headers.entry(header::VARY) {
        Entry::Vacant(entry) => drop(header_value(vary.value()).map(|value| entry.insert(value))),
        Entry::Occupied(mut entry) => {
            let merged = merged_vary(vary, entry.iter().map(|line| line.as_bytes()));
            drop(header_value(merged).map(|value| entry.insert(value)));
        }
    }
}

impl<A: Answer<Output: IntoResponse>> IntoResponse for Answered<A> {
    #[inline]
    fn into_response(self) -> Response {
        let Self { output, exchange } = self;
        let mut response = match output {
            Ok(output) => output.into_response(),
            Err(problem) => return styled(problem, &exchange.style()),
        };
        finish_problem(&mut response, || exchange.style());
        if A::FORM.writes {
            add_vary(response.headers_mut(), &exchange.vary);
        }
        response
    }
}
