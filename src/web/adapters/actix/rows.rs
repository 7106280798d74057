//! A request's payload as the stream that an import reads.
//!
//! `Streamed` has to be `Send` and a payload is bound to its thread, so a task on that thread passes its chunks on, one ahead of
//! the handler.

use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::task::{Context, Poll};

use actix_web::HttpRequest;
use actix_web::dev::Payload;
use actix_web::web::Bytes;
use conneg_core::ReadError;
use futures_core::Stream;
use tokio::sync::mpsc;

use super::limit::body_limit;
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
    let chunks = match decoder {
        Some(decoder) => sendable(decoder.decode(payload)),
        None => sendable(payload),
    };
    StreamedBody::new(chunks, body_limit(request) as u64)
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
