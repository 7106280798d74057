//! What a handler can return.

use std::task::{Context, Poll};

use conneg_core::__private::Unlisted;
use conneg_core::shape::Shape;
use conneg_core::{Dynamic, Representable};
use http::StatusCode;

use super::own_response::{OwnResponses, Written};
use super::write::write;
use crate::check::{Probe, Returnable};
use crate::list::Writers;
use crate::web::conditional::Validators;
use crate::web::context::RequestContext;
use crate::web::extract::Content;
use crate::web::problem::Problem;
use crate::web::rendered::Rendered;
use crate::web::status::has_status;

/// A handler's return type.
#[diagnostic::on_unimplemented(
    message = "a handler cannot return `{Self}`",
    note = "add `#[derive(Serialize, Representable)]` to it, or return the framework's own `Response`"
)]
pub trait IntoNegotiated: Sized {
    /// What is negotiated.
    type Value: Representable;
    /// The same structure with that value written, for the framework to finish.
    type Output;
    /// What is known of the response at compile time.
    const META: ResponseMeta;

    /// Takes the version and the last-modified time that a `Reply` in it was given.
    fn take_validators(&mut self) -> Option<Validators> {
        None
    }

    /// The value that [`render`](Self::render) would write whole.
    fn whole_value(&mut self) -> Option<&Self::Value> {
        None
    }

    /// Waits until the status is known.
    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<()> {
        Poll::Ready(())
    }

    /// Writes the value. On failure, the status and headers around it are dropped too.
    fn render<W: Writers<Self::Value>>(
        self,
        context: &RequestContext,
        own: &OwnResponses<Self::Value>,
    ) -> Result<Self::Output, Problem>;
}

/// What a return type shows of its responses, at compile time.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "utoipa"), allow(dead_code, reason = "only OpenAPI reads all of it"))]
pub struct ResponseMeta {
    /// Whether it holds a value to negotiate.
    pub(crate) writes: bool,
    pub(crate) streams: bool,
    /// Whether it holds an `Option`, whose `None` is a 404.
    pub(crate) can_be_missing: bool,
    /// Whether it is `()`, a 204.
    pub(crate) is_empty: bool,
    /// Whether the handler can choose the status at run time.
    pub(crate) sets_status: bool,
    /// Whether it holds a `Reply`, which can have validators.
    pub(crate) has_reply: bool,
}

impl ResponseMeta {
    pub(crate) const PASSED: Self = Self {
        writes: false,
        streams: false,
        can_be_missing: false,
        is_empty: false,
        sets_status: false,
        has_reply: false,
    };
    pub(crate) const VALUE: Self = Self { writes: true, ..Self::PASSED };
}

/// The value of a response that has none. Its formatters serve the handler's problems.
#[derive(Debug)]
pub enum NoValue {}

#[diagnostic::do_not_recommend]
impl Representable for NoValue {
    type Item = Self;
    type List = Unlisted;
    const SHAPE: &'static Shape = Dynamic::SHAPE;

    fn for_each_item(&self, _: &mut dyn FnMut(&Self)) {}
}

impl serde::Serialize for NoValue {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        match *self {}
    }
}

#[diagnostic::do_not_recommend]
impl<T: Returnable + Representable> IntoNegotiated for T {
    type Value = Self;
    type Output = Written;
    const META: ResponseMeta = ResponseMeta::VALUE;

    fn whole_value(&mut self) -> Option<&Self> {
        Some(self)
    }

    fn render<W: Writers<Self>>(
        self,
        context: &RequestContext,
        own: &OwnResponses<Self>,
    ) -> Result<Written, Problem> {
        let rendered = write::<T, W>(&self, context)?;
        #[expect(clippy::manual_map, reason = "`map` would be compiled again for each type")]
        let own = match own.keep {
            Some(keep) => Some(keep(self, own.conversions)),
            None => None,
        };
        Ok(Written { rendered, own })
    }
}

/// Always a document, as `Json` is: `None` is `null`, and the type's own conversion does not run.
impl<T: Representable> IntoNegotiated for Content<T> {
    type Value = T;
    type Output = Rendered;
    const META: ResponseMeta = ResponseMeta::VALUE;

    fn whole_value(&mut self) -> Option<&T> {
        Some(&self.0)
    }

    fn render<W: Writers<T>>(
        self,
        context: &RequestContext,
        _: &OwnResponses<T>,
    ) -> Result<Rendered, Problem> {
        write::<T, W>(&self.0, context)
    }
}

impl IntoNegotiated for () {
    type Value = NoValue;
    type Output = Rendered;
    const META: ResponseMeta = ResponseMeta { is_empty: true, ..ResponseMeta::PASSED };

    fn render<W>(self, _: &RequestContext, _: &OwnResponses<NoValue>) -> Result<Rendered, Problem> {
        Ok(Rendered::empty(Some(StatusCode::NO_CONTENT)))
    }
}

/// From `Negotiation::respond`.
impl IntoNegotiated for Rendered {
    type Value = NoValue;
    type Output = Self;
    const META: ResponseMeta = ResponseMeta::PASSED;

    fn render<W>(
        self,
        context: &RequestContext,
        _: &OwnResponses<NoValue>,
    ) -> Result<Self, Problem> {
        context.note_written(&self);
        Ok(self)
    }
}

/// The methods that a wrapper leaves to the `A` inside it. `$inner` is an `Option<&mut A>`.
macro_rules! forward_to {
    (|$this:ident| $inner:expr) => {
        fn take_validators(&mut self) -> Option<$crate::web::conditional::Validators> {
            let $this = self;
            $inner.and_then(A::take_validators)
        }

        forward_to!(value of |$this| $inner);
    };
    (value of |$this:ident| $inner:expr) => {
        fn whole_value(&mut self) -> Option<&A::Value> {
            let $this = self;
            $inner.and_then(A::whole_value)
        }

        fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<()> {
            let $this = self;
            $inner.map_or(Poll::Ready(()), |inner| A::poll_ready(inner, cx))
        }
    };
}

pub(crate) use forward_to;

impl<A: IntoNegotiated> IntoNegotiated for Option<A> {
    type Value = A::Value;
    type Output = A::Output;
    const META: ResponseMeta = ResponseMeta { can_be_missing: true, ..A::META };

    forward_to!(|option| option.as_mut());

    fn render<W: Writers<A::Value>>(
        self,
        context: &RequestContext,
        own: &OwnResponses<A::Value>,
    ) -> Result<A::Output, Problem> {
        match self {
            Some(inner) => inner.render::<W>(context, own),
            None => Err(not_found()),
        }
    }
}

fn not_found() -> Problem {
    Problem::new(404, "")
}

impl<A: IntoNegotiated, E> IntoNegotiated for Result<A, E> {
    type Value = A::Value;
    type Output = Result<A::Output, E>;
    const META: ResponseMeta = A::META;

    forward_to!(|result| result.as_mut().ok());

    fn render<W: Writers<A::Value>>(
        self,
        context: &RequestContext,
        own: &OwnResponses<A::Value>,
    ) -> Result<Self::Output, Problem> {
        match self {
            Ok(inner) => inner.render::<W>(context, own).map(Ok),
            Err(error) => Ok(Err(error)),
        }
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($part:ident)*) => {
        #[expect(non_snake_case, reason = "the parts are named for their types")]
        impl<$first, $($part,)* A: IntoNegotiated> IntoNegotiated for ($first, $($part,)* A) {
            type Value = A::Value;
            type Output = ($first, $($part,)* A::Output);
            const META: ResponseMeta = ResponseMeta { sets_status: true, ..A::META };

            forward_to!(value of |tuple| { let (.., last) = tuple; Some(last) });

            fn take_validators(&mut self) -> Option<Validators> {
                let (.., last) = self;
                let mut validators = last.take_validators()?;
                validators.may_be_error |= has_status::<$first>() $(|| has_status::<$part>())*;
                Some(validators)
            }

            fn render<W: Writers<A::Value>>(
                self,
                context: &RequestContext,
                own: &OwnResponses<A::Value>,
            ) -> Result<Self::Output, Problem> {
                let ($first, $($part,)* last) = self;
                Ok(($first, $($part,)* last.render::<W>(context, own)?))
            }
        }
        tuples!($($part)*);
    };
}

tuples!(P1 P2 P3 P4 P5 P6 P7 P8 P9 P10 P11 P12 P13 P14 P15 P16 P17);

/// Implements [`IntoNegotiated`] for types that are already a framework's response, so that they
/// can stand inside an `Option`, and beside a value's error type.
macro_rules! passed_through {
    ($([$($generics:tt)*] $response:ty),+ $(,)?) => {$(
        impl<$($generics)*> $crate::web::respond::IntoNegotiated for $response {
            type Value = $crate::web::respond::NoValue;
            type Output = Self;
            const META: $crate::web::respond::ResponseMeta = $crate::web::respond::ResponseMeta::PASSED;

            fn render<W>(
                self,
                _: &$crate::web::context::RequestContext,
                _: &$crate::web::respond::OwnResponses<Self::Value>,
            ) -> Result<Self, $crate::Problem> {
                Ok(self)
            }
        }
    )+};
}

pub(crate) use passed_through;

passed_through!([] Problem, [K, V, const N: usize] [(K, V); N]);

impl<A: IntoNegotiated> Probe<A> {
    /// Whether conneg knows what to do with the return type.
    pub const IS_NEGOTIABLE: bool = true;
}
