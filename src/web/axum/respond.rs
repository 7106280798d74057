use axum::body::Body;
use axum::response::{self, IntoResponse, Response};
use conneg_core::Vary;
use http::header::{self, Entry, HeaderMap};

use crate::Problem;
use crate::check::Probe;
use crate::web::answer::{Answer, passed_through};
use crate::web::handler::Answered;
use crate::web::outgoing::{Outgoing, merged_vary};
use crate::web::problem::Unfinished;
use crate::web::rendered::{self, Rendered, header_value};

passed_through! {
    [B] http::Response<B>, [] http::StatusCode, [] HeaderMap, [] Body,
    [] response::Redirect, [] response::NoContent, [T] response::Html<T>, [T] axum::Json<T>,
    [S] response::Sse<S>, [I] response::AppendHeaders<I>,
}

impl<A: Answer<Output: IntoResponse>> Probe<A> {
    /// Whether axum can answer with what is around the value.
    pub const SUITS_AXUM: bool = true;
}

impl Outgoing for Response {
    #[inline]
    fn blank() -> Self {
        Self::new(Body::empty())
    }

    fn status_number(&self) -> u16 {
        self.status().as_u16()
    }

    fn content_type(&self) -> Option<&[u8]> {
        self.headers().get(header::CONTENT_TYPE).map(|value| value.as_bytes())
    }

    #[inline]
    fn fill(&mut self, rendered: Rendered) {
        *self.status_mut() = rendered.status;
        *self.body_mut() = match rendered.body {
            rendered::Body::Whole(bytes) => Body::from(bytes),
            rendered::Body::Streamed(chunks) => Body::from_stream(chunks),
        };
        let headers = self.headers_mut();
        if let Some(content_type) = rendered.content_type {
            headers.insert(header::CONTENT_TYPE, content_type);
        }
        for (name, value) in rendered.headers {
            headers.append(name, value);
        }
    }

    fn remove_header(&mut self, name: &'static str) {
        self.headers_mut().remove(name);
    }

    fn set_header_if_absent(&mut self, name: &'static str, value: &str) {
        if let Ok(value) = value.parse() {
            self.headers_mut().entry(name).or_insert(value);
        }
    }

    #[inline]
    fn add_vary(&mut self, vary: &Vary) {
        match self.headers_mut().entry(header::VARY) {
            Entry::Vacant(entry) => {
                drop(header_value(vary.value()).map(|value| entry.insert(value)))
            }
            Entry::Occupied(mut entry) => {
                let merged = merged_vary(vary, entry.iter().map(|line| line.as_bytes()));
                drop(header_value(merged).map(|value| entry.insert(value)));
            }
        }
    }

    fn mark_unfinished(&mut self, problem: Unfinished) {
        self.extensions_mut().insert(problem);
    }

    #[inline]
    fn take_unfinished(&mut self) -> Option<Unfinished> {
        self.extensions_mut().remove()
    }
}

impl IntoResponse for Rendered {
    #[inline]
    fn into_response(self) -> Response {
        Response::of(self)
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        Response::of_problem(self)
    }
}

impl<A: Answer<Output: IntoResponse>> IntoResponse for Answered<A> {
    #[inline]
    fn into_response(self) -> Response {
        Response::of_answer(self, IntoResponse::into_response)
    }
}
