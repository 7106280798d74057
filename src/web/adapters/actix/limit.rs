//! The application's limit on a body, so that it still holds for a handler that takes `Content<T>`
//! in place of `Json<T>`. Neither config has a getter, so each is tried on a test request.

use std::cell::RefCell;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use actix_web::dev::Payload;
use actix_web::error::JsonPayloadError;
use actix_web::http::header::{ContentLength, ContentType};
use actix_web::test::TestRequest;
use actix_web::web::{Bytes, Data, Json, JsonConfig, PayloadConfig};
use actix_web::{FromRequest, HttpRequest, mime};

/// The limit of an application that sets none. It is axum's default too.
const DEFAULT_LIMIT: usize = 2 * 1024 * 1024;

/// How many of an application's `PayloadConfig`s a thread remembers.
const REMEMBERED: usize = 16;

/// The lower of the limits that the application has set.
pub(super) fn body_limit(request: &HttpRequest) -> usize {
    let limits = [config(request).map(payload_limit), config(request).map(json_limit)];
    limits.into_iter().flatten().min().unwrap_or(DEFAULT_LIMIT)
}

fn config<C: 'static>(request: &HttpRequest) -> Option<&C> {
    request.app_data().or_else(|| request.app_data().map(Data::<C>::get_ref))
}

/// `Json` names the limit when it refuses a body that is too long.
fn json_limit(config: &JsonConfig) -> usize {
    let config = config.clone().content_type_required(false).error_handler(|error, _| error.into());
    match refusal::<Json<()>>(config, usize::MAX).as_ref().and_then(actix_web::Error::as_error) {
        Some(JsonPayloadError::OverflowKnownLength { limit, .. }) => *limit,
        _ => usize::MAX,
    }
}

/// `Bytes` only says yes or no, so this searches once for the longest body that it takes.
fn payload_limit(config: &PayloadConfig) -> usize {
    thread_local! {
        /// The address of each config, and its limit.
        static KNOWN: RefCell<Vec<(usize, usize)>> = const { RefCell::new(Vec::new()) };
    }
    // The application's `mimetype` is for `Bytes` and `String`. `Content` has its own list.
    let takes = |length| {
        refusal::<Bytes>(config.clone().mimetype(mime::APPLICATION_JSON), length).is_none()
    };
    let address = std::ptr::from_ref(config).addr();
    KNOWN.with_borrow_mut(|known| {
        let earlier = known.iter().rev().find(|(at, _)| *at == address).map(|(_, limit)| *limit);
        // A middleware can make a config for each request, in the place of the one before.
        let is_exact = |limit: &usize| takes(*limit) && !limit.checked_add(1).is_some_and(takes);
        earlier.filter(is_exact).unwrap_or_else(|| {
            let bits = (0..usize::BITS).rev().map(|bit| 1 << bit);
            let limit =
                bits.fold(0, |limit, bit| if takes(limit | bit) { limit | bit } else { limit });
            known.drain(..usize::from(known.len() == REMEMBERED));
            known.push((address, limit));
            limit
        })
    })
}

/// The error of the extractor `E` under `config`, for a request that declares `length` bytes.
fn refusal<E: FromRequest>(config: impl std::any::Any, length: usize) -> Option<actix_web::Error> {
    let request = TestRequest::post().app_data(config).insert_header(ContentType::json());
    let request = request.insert_header(ContentLength(length)).to_http_request();
    let outcome = pin!(E::from_request(&request, &mut Payload::None));
    match outcome.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(Err(error)) => Some(error.into()),
        _ => None,
    }
}
