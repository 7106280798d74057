//! conneg's extractors, as actix-web's `FromRequest`.

use std::future::{Ready, ready};
use std::pin::Pin;

use actix_web::dev::Payload;
use actix_web::{FromRequest, HttpMessage, HttpRequest};

use super::body::body;
use super::request::Head;
use crate::list::{Readable, Writers};
use crate::web::context::RequestView;
use crate::web::extract::coding::{CODINGS, Decoder};
use crate::web::extract::content::BodyReader;
use crate::web::handler::{HandlerTypes, Negotiated};
use crate::{Content, Language, Negotiation, Preconditions, Problem};

fn with_view<R>(request: &HttpRequest, take: impl FnOnce(RequestView<'_>) -> R) -> R {
    take(RequestView { head: &Head(request.head()), scope: request.extensions().get() })
}

impl<Hint, H: HandlerTypes> FromRequest for Negotiated<Hint, H> {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    // actix-web starts a handler's extractors in order, so later ones find the `HandlerScope`.
    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(with_view(request, Self::extract).map(|(negotiated, scope)| {
            if let Some(scope) = scope {
                request.extensions_mut().insert(scope);
            }
            negotiated
        }))
    }
}

impl<T: ?Sized, L: Writers<T>> FromRequest for Negotiation<T, L> {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(with_view(request, |view| view.negotiation()))
    }
}

impl FromRequest for Language {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(with_view(request, Self::extract))
    }
}

impl FromRequest for Preconditions {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(Ok(Self::new(&Head(request.head()))))
    }
}

impl<T: Readable + 'static> FromRequest for Content<T> {
    type Error = Problem;
    type Future = Pin<Box<dyn Future<Output = Result<Self, Problem>>>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let mut reader =
            with_view(request, |view| BodyReader::new(view, request.extensions().get()));
        let decoder = Decoder::of(&Head(request.head()));
        reader.codings = CODINGS;
        if decoder.is_some() {
            reader = reader.decoded();
        }
        let (request, payload) = (request.clone(), payload.take());
        Box::pin(async move {
            let is_optional = reader.is_optional();
            let mut is_empty = false;
            let read = async {
                if !is_optional {
                    reader.position()?;
                }
                let body = body(&request, payload, decoder, &reader).await?;
                is_empty = body.is_empty();
                reader.read(&body)
            };
            let content = read.await;
            // actix-web's `Option<T>` turns every error into `None`, and a bad body is not a missing one.
            if let (Err(problem), true, false) = (&content, is_optional, is_empty) {
                reader.defer(problem.clone());
            }
            content
        })
    }
}
