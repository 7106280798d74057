//! Reads the limit out of an application's `JsonConfig`, so that it still holds for a handler that
//! takes `Content<T>` in place of `Json<T>`.

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use actix_web::error::JsonPayloadError;
use actix_web::http::header::ContentLength;
use actix_web::test::TestRequest;
use actix_web::web::{Data, Json, JsonConfig};
use actix_web::{FromRequest, HttpRequest};

/// The limit that the application has set. `None` if it has left the default.
pub(super) fn json_limit(request: &HttpRequest) -> Option<usize> {
    let shared = || request.app_data::<Data<JsonConfig>>().map(Data::get_ref);
    let limit = limit_of(request.app_data::<JsonConfig>().or_else(shared)?.clone());
    (limit != limit_of(JsonConfig::default())).then_some(limit)
}

/// `JsonConfig` has no getter, but `Json` names the limit when it refuses a body that is too long.
fn limit_of(config: JsonConfig) -> usize {
    let config = config.content_type_required(false).error_handler(|error, _| error.into());
    let endless = TestRequest::post().app_data(config).insert_header(ContentLength(usize::MAX));
    let (request, mut payload) = endless.to_http_parts();
    let refusal = pin!(Json::<()>::from_request(&request, &mut payload));
    match refusal.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(Err(error)) => match error.as_error() {
            Some(JsonPayloadError::OverflowKnownLength { limit, .. }) => *limit,
            _ => usize::MAX,
        },
        _ => usize::MAX,
    }
}
