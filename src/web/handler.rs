//! The argument and the return type that the macros give a handler.

use std::any::Any;
use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use conneg_core::Representable;
use conneg_core::shape::Side;

use super::Problem;
use super::answer::{Answer, Form};
use super::content::{Applied, BodyOf, HeldBack, Nearest, NearestList};
use super::exchange::{Exchange, Incoming};
use crate::Negotiation;
use crate::check::handler::{HandlerReport, SideReport};
use crate::list::{List, Own, Readers, Table, Writers};

/// A handler in types: its answer `A` and the list `W` for it, its body `B` and the list `R` for
/// it, and the nearest list `N` as it was written.
pub struct Spec<A, W, B, R, N, const LANGUAGE: bool>(PhantomData<(A, W, B, R, N)>);

/// The nearest list, as a `Content` finds it.
pub trait Listing {
    /// `None` where each type keeps its own.
    fn nearest(apply: fn(&mut dyn Any)) -> Option<NearestList>;
}

impl Listing for Own {
    fn nearest(_: fn(&mut dyn Any)) -> Option<NearestList> {
        None
    }
}

impl<L: List> Listing for L {
    fn nearest(apply: fn(&mut dyn Any)) -> Option<NearestList> {
        Some(NearestList { whole: const { Table::whole::<L>() }, formatter: L::formatter, apply })
    }
}

/// What is known of a handler at compile time.
pub trait Handles {
    /// Its return type.
    type Answer: Answer;
    /// The list that writes it.
    type Writers: Writers<<Self::Answer as Answer>::Value>;
    /// Its body.
    type Body: BodyOf;
    /// Its tables.
    const ENDPOINT: &'static Endpoint;
    /// What is wrong with it.
    const REPORT: HandlerReport;

    /// Its list, for a `Content` to find.
    fn nearest() -> Option<NearestList>;
}

impl<A, W, B, R, N, const LANGUAGE: bool> Handles for Spec<A, W, B, R, N, LANGUAGE>
where
    A: Answer,
    W: Writers<A::Value>,
    B: BodyOf,
    R: Readers<B::Value>,
    N: Listing,
{
    type Answer = A;
    type Writers = W;
    type Body = B;
    const ENDPOINT: &'static Endpoint = &Endpoint {
        writers: if A::FORM.streams { W::TABLE.streaming() } else { W::TABLE },
        readers: if B::EXISTS { Some(R::TABLE) } else { None },
        surely_reads: B::IS_CERTAIN,
        body_is_optional: B::IS_OPTIONAL,
        form: A::FORM,
        takes_language: LANGUAGE,
    };
    const REPORT: HandlerReport = {
        let answer = SideReport {
            side: Side::Written,
            abilities: W::ABILITIES,
            table: Self::ENDPOINT.writers,
            flaws: A::Value::SHAPE.written().flaws(Side::Written),
        };
        let flaws = B::SHAPE.read().flaws(Side::Read);
        let body = SideReport { side: Side::Read, abilities: R::ABILITIES, table: R::TABLE, flaws };
        HandlerReport {
            answer: if A::FORM.writes { Some(answer) } else { None },
            body: if B::EXISTS { Some(body) } else { None },
            body_is_certain: B::IS_CERTAIN,
        }
    };

    fn nearest() -> Option<NearestList> {
        N::nearest(|slot| {
            if let Some(slot) = slot.downcast_mut::<Option<Applied<B::Value>>>() {
                *slot = Some(Applied::of::<R>());
            }
        })
    }
}

/// Gives an argument `Negotiation<T>` the handler's list.
pub trait Relist<T: ?Sized, L> {
    /// The argument's type with that list.
    type Listed;
}

impl<T: ?Sized, L> Relist<T, L> for Negotiation<T> {
    type Listed = Negotiation<T, L>;
}

/// The media types of one handler. For a handler `product`, `product_endpoint()` returns it.
#[derive(Debug)]
#[cfg_attr(not(feature = "utoipa"), allow(dead_code, reason = "only OpenAPI reads all of it"))]
pub struct Endpoint {
    pub(super) writers: Table,
    pub(super) readers: Option<Table>,
    /// Whether it takes a `Content`, and not just an extractor that might hold one.
    pub(super) surely_reads: bool,
    pub(super) body_is_optional: bool,
    pub(super) form: Form,
    pub(super) takes_language: bool,
}

impl Endpoint {
    /// The media types that it answers in. Empty if it negotiates no value.
    pub fn answers(&self) -> Vec<&'static str> {
        if self.form.writes { self.writers.media_types() } else { Vec::new() }
    }

    /// The media types of the bodies that it reads. Empty if it takes none.
    pub fn bodies(&self) -> Vec<&'static str> {
        self.readers.as_ref().map(Table::media_types).unwrap_or_default()
    }
}

/// A handler's first argument, which negotiates before the others are extracted.
pub struct Negotiated<H> {
    /// Boxed, because moving it through the handler's futures takes longer than allocating it.
    exchange: Box<Exchange>,
    held_back: Option<HeldBack>,
    handler: PhantomData<fn() -> H>,
}

impl<H: Handles> Negotiated<H> {
    /// Also returns what to leave on the request, if a body could be read from it.
    #[inline]
    pub(super) fn begin(
        incoming: Incoming<'_>,
        may_have_body: bool,
    ) -> Result<(Self, Option<Nearest>), Problem> {
        let Endpoint { writers, form, takes_language, .. } = H::ENDPOINT;
        let exchange = Box::new(incoming.begin(writers, form.writes, *takes_language)?);
        let held_back = H::Body::IS_OPTIONAL.then(HeldBack::default);
        let nearest = (H::Body::EXISTS || may_have_body).then(|| Nearest {
            style: exchange.style(),
            list: H::nearest(),
            held_back: held_back.clone(),
        });
        Ok((Self { exchange, held_back, handler: PhantomData }, nearest))
    }

    /// Lets the handler run, unless its optional body was there and bad.
    #[inline]
    pub fn admit(self) -> Result<Self, Answered<H::Answer>> {
        match self.held_back.as_ref().filter(|_| H::Body::IS_OPTIONAL).and_then(|held| held.get()) {
            Some(problem) => {
                Err(Answered { output: Err(problem.clone()), exchange: self.exchange })
            }
            None => Ok(self),
        }
    }

    /// Writes what the handler returned.
    #[inline]
    pub fn answer(self, answer: H::Answer) -> Writing<H::Answer, H::Writers> {
        Writing(Some((self.exchange, answer)), PhantomData)
    }
}

/// Waits until an answer's status is known, and writes it.
///
/// As an `impl Future` it would name the handler's body, and then the compiler could not prove a
/// handler `Send` whose body has a lifetime, as `Cow<'static, str>` does.
pub struct Writing<A, W>(Option<(Box<Exchange>, A)>, PhantomData<fn() -> W>);

impl<A, W> Unpin for Writing<A, W> {}

impl<A: Answer, W: Writers<A::Value>> Future for Writing<A, W> {
    type Output = Answered<A>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Answered<A>> {
        const POLLED: &str = "a finished future is not polled again";
        ready!(self.0.as_mut().expect(POLLED).1.poll_ready(context));
        let (exchange, answer) = self.0.take().expect(POLLED);
        Answered { output: answer.render::<W>(&exchange), exchange }.into()
    }
}

/// A handler's answer, written.
pub struct Answered<A: Answer> {
    pub(super) output: Result<A::Output, Problem>,
    pub(super) exchange: Box<Exchange>,
}
