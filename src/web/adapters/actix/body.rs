//! Takes in a request's body, within the application's limit.

use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::dev::Payload;
use actix_web::error::PayloadError;
use actix_web::http::StatusCode;
use actix_web::http::header::{self, ContentEncoding};
use actix_web::web::{Bytes, BytesMut, Data, PayloadConfig};
use actix_web::{FromRequest, HttpMessage, HttpRequest};
use conneg_core::ReadError;
use futures_core::Stream;

use super::json_config::json_limit;
use crate::web::extract::body::{broken, too_large};
use crate::web::extract::coding::Decoder;

/// The limit of an application that sets no `PayloadConfig`. It is axum's default too.
pub(super) const DEFAULT_LIMIT: usize = 2 * 1024 * 1024;

pub(super) async fn whole_body(
    request: &HttpRequest,
    payload: Payload,
    decoder: Option<Decoder>,
) -> Result<Bytes, ReadError> {
    // The application's limit is private, so actix-web has to apply it, and then also decodes.
    let has_own_limit = request.app_data::<PayloadConfig>().is_some()
        || request.app_data::<Data<PayloadConfig>>().is_some();
    let first_coding = request.get_header::<ContentEncoding>();
    let is_decoded_later =
        has_own_limit && first_coding.is_some_and(|coding| coding != ContentEncoding::Identity);
    let json_limit = json_limit(request);
    let mut payload = match decoder {
        Some(decoder) if is_decoded_later => {
            // actix-web's decoders take no body at all for a broken one.
            let mut rest = decoder.verify(payload);
            let first = next_chunk(&mut rest).await.map_err(|_| broken())?;
            if first.is_none() {
                return Ok(Bytes::new());
            }
            payload_of(first, rest)
        }
        Some(decoder) => payload_of(None, decoder.decode(payload)),
        None => payload,
    };
    if has_own_limit {
        let body = Bytes::from_request(request, &mut payload).await;
        let body = body.map_err(|error| match error.as_response_error().status_code() {
            StatusCode::PAYLOAD_TOO_LARGE => too_large(None),
            _ => broken(),
        })?;
        return match json_limit {
            Some(limit) if body.len() > limit => Err(too_large(Some(limit as u64))),
            _ => Ok(body),
        };
    }

    let limit = json_limit.unwrap_or(DEFAULT_LIMIT);
    let over_limit = || too_large(Some(limit as u64));
    let declared = request.get_header::<header::ContentLength>();
    if declared.is_some_and(|length| length.0 > limit) {
        return Err(over_limit());
    }
    let mut body = BytesMut::new();
    while let Some(chunk) = next_chunk(&mut payload).await.map_err(|_| broken())? {
        if body.len() + chunk.len() > limit {
            return Err(over_limit());
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body.freeze())
}

/// The next chunk that is not empty.
async fn next_chunk<E>(
    chunks: &mut (impl Stream<Item = Result<Bytes, E>> + Unpin),
) -> Result<Option<Bytes>, E> {
    loop {
        let chunk = poll_fn(|cx| Pin::new(&mut *chunks).poll_next(cx)).await;
        match chunk.transpose()? {
            Some(chunk) if chunk.is_empty() => {}
            chunk => return Ok(chunk),
        }
    }
}

fn payload_of(
    first: Option<Bytes>,
    rest: impl Stream<Item = io::Result<Bytes>> + Unpin + 'static,
) -> Payload {
    struct Chunks<S>(Option<Bytes>, S);

    impl<S: Stream<Item = io::Result<Bytes>> + Unpin> Stream for Chunks<S> {
        type Item = Result<Bytes, PayloadError>;

        fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
            match self.0.take() {
                Some(first) => Poll::Ready(Some(Ok(first))),
                None => Pin::new(&mut self.1).poll_next(cx).map_err(PayloadError::Io),
            }
        }
    }

    Payload::Stream { payload: Box::pin(Chunks(first, rest)) }
}
