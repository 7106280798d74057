//! Takes in a request's body, within the application's limit.

use actix_web::dev::Payload;
use actix_web::http::header::ContentLength;
use actix_web::web::Bytes;
use actix_web::{HttpMessage, HttpRequest};
use conneg_core::ReadError;

use super::limit::body_limit;
use crate::web::extract::body::{broken, collect, too_large};
use crate::web::extract::coding::Decoder;

pub(super) async fn whole_body(
    request: &HttpRequest,
    payload: Payload,
    decoder: Option<Decoder>,
) -> Result<Bytes, ReadError> {
    let limit = body_limit(request);
    if request.get_header::<ContentLength>().is_some_and(|length| length.0 > limit) {
        return Err(too_large(Some(limit as u64)));
    }
    match decoder {
        Some(decoder) => collect(decoder.decode(payload), limit, |_| broken()).await,
        None => collect(payload, limit, |_| broken()).await,
    }
}
