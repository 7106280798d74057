//! Polls a handler's function, and writes what it returns.
//!
//! This is compiled for each return type, so it leaves what it can to [`Exchange`].

use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use super::checked::Wraps;
use super::exchange::{Exchange, Held, Unsent};
use crate::list::Writers;
use crate::web::problem::Problem;
use crate::web::respond::{IntoNegotiated, OwnResponses};

/// What a handler returned, with its value written.
pub struct NegotiatedResponse<A: IntoNegotiated>(pub(in crate::web) Unsent<A::Output>);

/// A request whose handler returns an `A`, which the list `W` writes.
pub struct Writing<A: IntoNegotiated, W> {
    held: Held,
    own: OwnResponses<A::Value>,
    /// What the function returned, until a stream has its first row or a worker has written it.
    waiting: Option<A>,
    writers: PhantomData<fn() -> W>,
}

type PollWaiting<A, W> = fn(&mut Writing<A, W>, &mut Context<'_>) -> Poll<NegotiatedResponse<A>>;

impl<A: IntoNegotiated, W> Writing<A, W> {
    pub(super) fn new(held: Held, own: OwnResponses<A::Value>) -> Self {
        Self { held, own, waiting: None, writers: PhantomData }
    }
}

impl<A: IntoNegotiated + Wraps, W: Writers<A::Value>> Writing<A, W> {
    /// A constant, because the compiler also walks the functions that a dead branch calls.
    const POLL_WAITING: Option<PollWaiting<A, W>> =
        if A::META.streams || W::TABLE.has_deferring() { Some(Self::poll_waiting) } else { None };

    pub(super) fn poll(
        &mut self,
        handler: Pin<&mut dyn Future<Output = A::Inner>>,
        cx: &mut Context<'_>,
    ) -> Poll<NegotiatedResponse<A>> {
        if let (Some(poll_waiting), Some(_)) = (Self::POLL_WAITING, &self.waiting) {
            return poll_waiting(self, cx);
        }
        let exchange = self.held.exchange();
        if let Some(problem) = exchange.rejection() {
            return Poll::Ready(NegotiatedResponse(unsent(&mut self.held, Err(problem))));
        }
        let loan = exchange.current.lend();
        let mut returned = A::wrap(ready!(handler.poll(cx)));
        drop(loan);
        if const { A::META.has_reply }
            && let Some(validators) = returned.take_validators()
        {
            // A type's own conversion sets its status only after the value has been written.
            exchange.context.set_validators(validators, A::META.writes && self.own.keep.is_none());
        }
        if let Some(poll_waiting) = Self::POLL_WAITING {
            self.waiting = Some(returned);
            return poll_waiting(self, cx);
        }
        let output = returned.render::<W>(&exchange.context, &self.own);
        Poll::Ready(NegotiatedResponse(unsent(&mut self.held, output)))
    }

    /// Waits until the response's status is known, and writes it.
    fn poll_waiting(&mut self, cx: &mut Context<'_>) -> Poll<NegotiatedResponse<A>> {
        let Exchange { context, deferred_write, .. } = self.held.exchange();
        if let (Some(returned), false) = (&mut self.waiting, context.skips_body) {
            ready!(returned.poll_ready(cx));
            if const { W::TABLE.has_deferring() } {
                ready!(deferred_write.poll::<A, W>(returned, context, cx));
            }
        }
        let returned = self.waiting.take().expect("only a returned value waits");
        let output = returned.render::<W>(context, &self.own);
        Poll::Ready(NegotiatedResponse(unsent(&mut self.held, output)))
    }
}

fn unsent<O>(held: &mut Held, output: Result<O, Problem>) -> Unsent<O> {
    Unsent { output, exchange: held.take() }
}
