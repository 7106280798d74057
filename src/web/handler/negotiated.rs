//! The extra argument and the return type that the macros give a handler.
//!
//! All of this is compiled again for each handler, so it leaves what it can to [`Exchange`]. A step
//! behind `if const` is compiled only for the handlers that need it.

use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use super::checked::Wraps;
use super::exchange::{Exchange, Unsent};
use super::spec::HandlerTypes;
use crate::list::Writers;
use crate::web::problem::Problem;
use crate::web::respond::{DeferredWrite, IntoNegotiated, OwnResponses};

/// A handler's first argument, which negotiates before the others are extracted.
///
/// `Hint` is only there for its name. Calling the handler by hand gives a compile error that shows
/// this type, and that name says what to call instead.
pub struct Negotiated<Hint, H>(Box<Exchange>, PhantomData<fn(Hint) -> H>);

/// What a handler returned, with its value written.
pub struct NegotiatedResponse<A: IntoNegotiated>(pub(in crate::web) Unsent<A::Output>);

/// The value that the handler `H` negotiates.
type ValueOf<H> = <<H as HandlerTypes>::Returned as IntoNegotiated>::Value;

impl<Hint, H: HandlerTypes> Negotiated<Hint, H> {
    pub(in crate::web) fn new(begun: Result<Box<Exchange>, Problem>) -> Result<Self, Problem> {
        match begun {
            Ok(exchange) => Ok(Self(exchange, PhantomData)),
            Err(problem) => Err(problem),
        }
    }

    /// Runs the user's function and writes what it returns. `A` is `H::Returned`, but for any
    /// `impl Trait` in it.
    pub fn run<F, A: IntoNegotiated<Value = ValueOf<H>>>(
        self,
        handler: Pin<&mut F>,
        own: OwnResponses<A::Value>,
    ) -> Running<'_, F, A, H::Writers> {
        let (exchange, deferred) = (Some(self.0), DeferredWrite::default());
        Running { exchange, handler, own, waiting: None, deferred, writers: PhantomData }
    }
}

/// The user's function, and then the writing of what it returned.
///
/// As an `impl Future` it would name the handler's body, and then the compiler could not prove a
/// handler `Send` whose body has a lifetime, as `Cow<'static, str>` does.
pub struct Running<'a, F, A: IntoNegotiated, W> {
    exchange: Option<Box<Exchange>>,
    handler: Pin<&'a mut F>,
    own: OwnResponses<A::Value>,
    /// What the function returned, until a stream has its first row or a worker has written it.
    waiting: Option<A>,
    deferred: DeferredWrite,
    writers: PhantomData<fn() -> W>,
}

const POLLED: &str = "a finished future is not polled again";

impl<F, A: IntoNegotiated, W> Unpin for Running<'_, F, A, W> {}

impl<F: Future, A, W: Writers<A::Value>> Future for Running<'_, F, A, W>
where
    A: IntoNegotiated + Wraps<Inner = F::Output>,
{
    type Output = NegotiatedResponse<A>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.get_mut();
        if const { Self::MAY_WAIT } && this.waiting.is_some() {
            return this.poll_waiting(cx);
        }
        let exchange = this.exchange.as_mut().expect(POLLED);
        if let Some(problem) = exchange.rejection() {
            return Poll::Ready(NegotiatedResponse(unsent(&mut this.exchange, Err(problem))));
        }
        let loan = exchange.current.lend();
        let mut returned = A::wrap(ready!(this.handler.as_mut().poll(cx)));
        drop(loan);
        if const { A::META.has_reply }
            && let Some(validators) = returned.take_validators()
        {
            // A type's own conversion sets its status only after the value has been written.
            exchange.context.set_validators(validators, A::META.writes && this.own.keep.is_none());
        }
        if const { Self::MAY_WAIT } {
            this.waiting = Some(returned);
            return this.poll_waiting(cx);
        }
        let output = returned.render::<W>(&exchange.context, &this.own);
        Poll::Ready(NegotiatedResponse(unsent(&mut this.exchange, output)))
    }
}

impl<F, A: IntoNegotiated, W: Writers<A::Value>> Running<'_, F, A, W> {
    const MAY_WAIT: bool = A::META.streams || W::TABLE.has_deferring();

    /// Waits until the response's status is known, and writes it.
    fn poll_waiting(&mut self, cx: &mut Context<'_>) -> Poll<NegotiatedResponse<A>> {
        let context = &self.exchange.as_ref().expect(POLLED).context;
        if let (Some(returned), false) = (&mut self.waiting, context.skips_body) {
            ready!(returned.poll_ready(cx));
            if const { W::TABLE.has_deferring() } {
                ready!(self.deferred.poll::<A, W>(returned, context, cx));
            }
        }
        let output = self.waiting.take().expect(POLLED).render::<W>(context, &self.own);
        Poll::Ready(NegotiatedResponse(unsent(&mut self.exchange, output)))
    }
}

fn unsent<O>(exchange: &mut Option<Box<Exchange>>, output: Result<O, Problem>) -> Unsent<O> {
    Unsent { output, exchange: exchange.take().expect(POLLED) }
}
