//! The extra argument and the return type that the macros give a handler.
//!
//! What names a handler is compiled again after every edit near it, so this only calls [`Writing`].

use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::checked::Wraps;
use super::exchange::Held;
use super::spec::HandlerTypes;
use super::writing::{NegotiatedResponse, Writing};
use crate::list::Writers;
use crate::web::respond::{IntoNegotiated, OwnResponses};

/// A handler's first argument, which negotiates before the others are extracted.
///
/// `H` is a [`Routed`](super::Routed) handler. Calling the handler by hand gives a compile error
/// that shows this type, and the name of `H` says what to call instead.
///
/// `R` is the return type, for aide. Without aide it is left out, since debug information spells
/// this type out dozens of times for each route.
pub struct Negotiated<H, R = ()>(
    pub(in crate::web) Held,
    pub(in crate::web) PhantomData<fn(H) -> R>,
);

/// The value that the handler `S` negotiates.
type ValueOf<S> = <<S as HandlerTypes>::Returned as IntoNegotiated>::Value;

impl<H, R> Negotiated<H, R> {
    /// Runs the user's function and writes what it returns. `A` is `S::Returned`, but for any
    /// `impl Trait` in it.
    pub fn run<S: HandlerTypes, F, A: IntoNegotiated<Value = ValueOf<S>>>(
        self,
        handler: F,
        own: OwnResponses<A::Value>,
    ) -> Running<F, A, S::Writers> {
        Running { handler, writing: Writing::new(self.0, own) }
    }
}

pin_project! {
    /// The user's function, and then the writing of what it returned.
    ///
    /// As an `impl Future` it would name the handler's body, and then the compiler could not prove a
    /// handler `Send` whose body has a lifetime, as `Cow<'static, str>` does.
    pub struct Running<F, A: IntoNegotiated, W> {
        #[pin]
        handler: F,
        writing: Writing<A, W>,
    }
}

impl<F: Future, A, W: Writers<A::Value>> Future for Running<F, A, W>
where
    A: IntoNegotiated + Wraps<Inner = F::Output>,
{
    type Output = NegotiatedResponse<A>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        this.writing.poll(this.handler, cx)
    }
}
