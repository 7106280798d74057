use std::future::{Ready, poll_fn, ready};
use std::pin::Pin;

use actix_web::dev::{Decompress, Payload, RequestHead};
use actix_web::http::StatusCode;
use actix_web::http::header::{self, ContentEncoding};
use actix_web::web::{Bytes, BytesMut, Data, PayloadConfig};
use actix_web::{FromRequest, HttpMessage, HttpRequest};
use conneg_core::Request;
use futures_core::Stream;

use crate::list::{Readable, Writers};
use crate::web::content::Reception;
use crate::web::exchange::Incoming;
use crate::web::handler::{Handles, Negotiated};
use crate::{Content, Language, Negotiation, Problem};

/// The limit of an application that sets no `PayloadConfig`. It is axum's default too.
const DEFAULT_LIMIT: usize = 2 * 1024 * 1024;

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
        let has_content_type = request.headers().contains_key(header::CONTENT_TYPE);
        let begun = with_incoming(request, |incoming| Self::begin(incoming, has_content_type));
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
        let coding =
            request.headers().get(header::CONTENT_ENCODING).and_then(|coding| coding.to_str().ok());
        if coding.is_some_and(|coding| coding.parse::<ContentEncoding>().is_ok()) {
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
                let body = body(&request, payload, &reception).await?;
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

async fn body<T: Readable + 'static>(
    request: &HttpRequest,
    mut payload: Payload,
    reception: &Reception<T>,
) -> Result<Bytes, Problem> {
    let refusal = |error: actix_web::Error, limit| match error.as_response_error().status_code() {
        StatusCode::PAYLOAD_TOO_LARGE => reception.too_large(limit),
        _ => reception.broken(),
    };
    // The application's limit is private, so actix-web has to apply it.
    if request.app_data::<PayloadConfig>().is_some()
        || request.app_data::<Data<PayloadConfig>>().is_some()
    {
        return Bytes::from_request(request, &mut payload)
            .await
            .map_err(|error| refusal(error, None));
    }
    let limit = Some(DEFAULT_LIMIT as u64);
    if request.get_header::<header::ContentLength>().is_some_and(|length| length.0 > DEFAULT_LIMIT)
    {
        return Err(reception.too_large(limit));
    }
    let mut chunks = Decompress::from_headers(payload, request.headers()).limit(DEFAULT_LIMIT);
    let mut body = BytesMut::new();
    while let Some(chunk) = poll_fn(|context| Pin::new(&mut chunks).poll_next(context)).await {
        let chunk = chunk.map_err(|error| refusal(error.into(), limit))?;
        if body.len() + chunk.len() > DEFAULT_LIMIT {
            return Err(reception.too_large(limit));
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body.freeze())
}
