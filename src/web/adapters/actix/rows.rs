//! A request's payload as the stream that an import reads, and the limit on its rows.
//!
//! `Streamed` has to be `Send` and a payload is bound to its thread, so a task on that thread passes its chunks on, one ahead of
//! the handler.

use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use actix_web::dev::Payload;
use actix_web::http::header::{CONTENT_TYPE, ContentLength};
use actix_web::test::TestRequest;
use actix_web::web::{Bytes, Data, PayloadConfig};
use actix_web::{FromRequest, HttpRequest};
use conneg_core::ReadError;
use futures_core::Stream;
use tokio::sync::mpsc;

use super::body::DEFAULT_LIMIT;
use super::json_config::json_limit;
use crate::web::extract::body::broken;
use crate::web::extract::coding::Decoder;
use crate::web::extract::rows::StreamedBody;

/// A chunk, or `None` for the end, which a task that is only dropped does not send.
type Message = Option<Result<Bytes, ReadError>>;

pub(super) fn streamed_body(
    request: &HttpRequest,
    payload: Payload,
    decoder: Option<Decoder>,
) -> StreamedBody {
    let limits = [payload_limit(request), json_limit(request)];
    let row_limit = limits.into_iter().flatten().min().unwrap_or(DEFAULT_LIMIT) as u64;
    let chunks = match decoder {
        Some(decoder) => sendable(decoder.decode(payload)),
        None => sendable(payload),
    };
    StreamedBody::new(chunks, row_limit)
}

/// `PayloadConfig` has no getter, so this searches for the longest Content-Length that it accepts.
fn payload_limit(request: &HttpRequest) -> Option<usize> {
    let shared = || request.app_data::<Data<PayloadConfig>>().map(Data::get_ref);
    let config = request.app_data::<PayloadConfig>().or_else(shared)?;
    let accepts = |length| {
        let mut probe =
            TestRequest::post().app_data(config.clone()).insert_header(ContentLength(length));
        for content_type in request.headers().get_all(CONTENT_TYPE) {
            probe = probe.append_header((CONTENT_TYPE, content_type));
        }
        let (probe, _) = probe.to_http_parts();
        let outcome = pin!(Bytes::from_request(&probe, &mut Payload::None));
        matches!(outcome.poll(&mut Context::from_waker(Waker::noop())), Poll::Ready(Ok(_)))
    };
    let bits = (0..u32::BITS).rev().map(|bit| 1 << bit);
    Some(bits.fold(0, |limit, bit| if accepts(limit | bit) { limit | bit } else { limit }))
}

fn sendable<E>(mut payload: impl Stream<Item = Result<Bytes, E>> + Unpin + 'static) -> Received {
    let (sender, receiver) = mpsc::channel::<Message>(1);
    actix_web::rt::spawn(async move {
        let mut closed = pin!(sender.closed());
        while let Ok(permit) = sender.reserve().await {
            let next = poll_fn(|cx| match closed.as_mut().poll(cx) {
                Poll::Ready(()) => Poll::Ready(None),
                Poll::Pending => Pin::new(&mut payload).poll_next(cx),
            });
            let message = next.await.map(|it| it.map_err(|_| broken()));
            let goes_on = matches!(message, Some(Ok(_)));
            permit.send(message);
            if !goes_on {
                break;
            }
        }
    });
    Received(receiver)
}

struct Received(mpsc::Receiver<Message>);

impl Stream for Received {
    type Item = Result<Bytes, ReadError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Message> {
        self.0.poll_recv(cx).map(|message| message.unwrap_or_else(|| Some(Err(broken()))))
    }
}
