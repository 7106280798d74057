use std::future::{Ready, ready};
use std::pin::Pin;

use actix_web::dev::{Payload, RequestHead};
use actix_web::http::{Method, header};
use actix_web::{FromRequest, HttpMessage, HttpRequest};
use conneg_core::Request;

use super::body::body;
use crate::list::{Readable, Writers};
use crate::web::coding::{CODINGS, Decoder};
use crate::web::content::Reception;
use crate::web::exchange::Incoming;
use crate::web::handler::{Handles, Negotiated};
use crate::{Content, Language, Negotiation, Problem};

pub(super) struct Head<'a>(pub &'a RequestHead);

impl Request for Head<'_> {
    fn method(&self) -> &str {
        self.0.method.as_str()
    }

    fn path(&self) -> &str {
        self.0.uri.path()
    }

    fn query(&self) -> Option<&str> {
        self.0.uri.query()
    }

    fn for_each_header<'a>(&'a self, visit: &mut dyn FnMut(&str, &'a [u8])) {
        self.0.headers.iter().for_each(|(name, value)| visit(name.as_str(), value.as_bytes()));
    }
}

fn with_incoming<R>(request: &HttpRequest, take: impl FnOnce(Incoming<'_>) -> R) -> R {
    take(Incoming { request: &Head(request.head()), installed: request.extensions().get() })
}

impl<H: Handles> FromRequest for Negotiated<H> {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    // actix-web starts a handler's extractors in order, so later ones find what this one leaves.
    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let may_have_body =
            request.method() != Method::GET || request.headers().contains_key(header::CONTENT_TYPE);
        let begun = with_incoming(request, |incoming| Self::begin(incoming, may_have_body));
        ready(begun.map(|(negotiated, nearest)| {
            if let Some(nearest) = nearest {
                request.extensions_mut().insert(nearest);
            }
            negotiated
        }))
    }
}

impl<T: ?Sized, L: Writers<T>> FromRequest for Negotiation<T, L> {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(with_incoming(request, |incoming| incoming.negotiation()))
    }
}

impl FromRequest for Language {
    type Error = Problem;
    type Future = Ready<Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(with_incoming(request, Self::extract))
    }
}

impl<T: Readable + 'static> FromRequest for Content<T> {
    type Error = Problem;
    type Future = Pin<Box<dyn Future<Output = Result<Self, Problem>>>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let mut reception =
            with_incoming(request, |incoming| Reception::new(incoming, request.extensions().get()));
        let decoder = Decoder::named(request.headers().get_all(header::CONTENT_ENCODING));
        reception.codings = CODINGS;
        if decoder.is_some() {
            reception = reception.decoded();
        }
        let (request, payload) = (request.clone(), payload.take());
        Box::pin(async move {
            let is_optional = reception.is_optional();
            let mut is_empty = false;
            let read = async {
                if !is_optional {
                    reception.reader()?;
                }
                let body = body(&request, payload, decoder, &reception).await?;
                is_empty = body.is_empty();
                reception.read(&body)
            };
            let content = read.await;
            // actix-web's `Option<T>` turns every error into `None`, and a bad body is not a missing one.
            if let (Err(problem), true, false) = (&content, is_optional, is_empty) {
                reception.hold_back(problem.clone());
            }
            content
        })
    }
}
