//! What a handler can return.

use std::any::type_name;
use std::task::{Context, Poll};

use conneg_core::__private::Unlisted;
use conneg_core::shape::Shape;
use conneg_core::{Dynamic, Representable};

use super::Problem;
use super::exchange::Exchange;
use super::rendered::Rendered;
use crate::check::Probe;
use crate::list::Writers;
use crate::returnable::Returnable;

/// A handler's return type.
#[diagnostic::on_unimplemented(
    message = "a handler cannot return `{Self}`",
    note = "add `#[derive(Serialize, Representable)]` to it, or return the framework's own `Response`"
)]
pub trait Answer: Sized {
    /// What is negotiated.
    type Value: Representable + ?Sized;
    /// The same structure with that value written, for the framework to finish.
    type Output;
    /// What is known of the answer at compile time.
    const FORM: Form;

    /// Waits until the status is known.
    #[inline]
    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<()> {
        Poll::Ready(())
    }

    /// Writes the value. On failure, the status and headers around it are dropped too.
    fn render<W: Writers<Self::Value>>(self, exchange: &Exchange) -> Result<Self::Output, Problem>;
}

/// The outline of an answer.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "utoipa"), allow(dead_code, reason = "only OpenAPI reads all of it"))]
pub struct Form {
    pub(super) writes: bool,
    pub(super) streams: bool,
    pub(super) can_be_missing: bool,
    pub(super) is_empty: bool,
    /// Whether the handler can choose the status at run time.
    pub(super) sets_status: bool,
}

impl Form {
    pub(super) const PASSED: Self = Self {
        writes: false,
        streams: false,
        can_be_missing: false,
        is_empty: false,
        sets_status: false,
    };
    pub(super) const VALUE: Self = Self { writes: true, ..Self::PASSED };
}

/// The value of an answer that has none. Its formatters serve the handler's problems.
#[derive(Debug)]
pub enum Nothing {}

#[diagnostic::do_not_recommend]
impl Representable for Nothing {
    type Item = Self;
    type List = Unlisted;
    const SHAPE: &'static Shape = Dynamic::SHAPE;

    fn for_each_item(&self, _: &mut dyn FnMut(&Self)) {}
}

impl serde::Serialize for Nothing {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        match *self {}
    }
}

#[diagnostic::do_not_recommend]
impl<T: Returnable + Representable> Answer for T {
    type Value = Self;
    type Output = Rendered;
    const FORM: Form = Form::VALUE;

    #[inline]
    fn render<W: Writers<Self>>(self, exchange: &Exchange) -> Result<Rendered, Problem> {
        let written = exchange.decision()?.write::<Self, W>(&self);
        let failure = |cause| Problem::internal(format_args!("{}: {cause}", type_name::<Self>()));
        written.and_then(Rendered::of).map_err(failure)
    }
}

impl Answer for () {
    type Value = Nothing;
    type Output = Rendered;
    const FORM: Form = Form { is_empty: true, ..Form::PASSED };

    fn render<W>(self, _: &Exchange) -> Result<Rendered, Problem> {
        Ok(Rendered::no_content())
    }
}

impl<A: Answer> Answer for Option<A> {
    type Value = A::Value;
    type Output = A::Output;
    const FORM: Form = Form { can_be_missing: true, ..A::FORM };

    #[inline]
    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<()> {
        self.as_mut().map_or(Poll::Ready(()), |answer| answer.poll_ready(context))
    }

    #[inline]
    fn render<W: Writers<A::Value>>(self, exchange: &Exchange) -> Result<A::Output, Problem> {
        self.ok_or_else(|| Problem::new(404, ""))?.render::<W>(exchange)
    }
}

impl<A: Answer, E> Answer for Result<A, E> {
    type Value = A::Value;
    type Output = Result<A::Output, E>;
    const FORM: Form = A::FORM;

    #[inline]
    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<()> {
        self.as_mut().map_or(Poll::Ready(()), |answer| answer.poll_ready(context))
    }

    #[inline]
    fn render<W: Writers<A::Value>>(self, exchange: &Exchange) -> Result<Self::Output, Problem> {
        match self {
            Ok(answer) => answer.render::<W>(exchange).map(Ok),
            Err(error) => Ok(Err(error)),
        }
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($part:ident)*) => {
        #[expect(non_snake_case, reason = "the parts are named for their types")]
        impl<$first, $($part,)* A: Answer> Answer for ($first, $($part,)* A) {
            type Value = A::Value;
            type Output = ($first, $($part,)* A::Output);
            const FORM: Form = Form { sets_status: true, ..A::FORM };

            #[inline]
            fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<()> {
                let (.., answer) = self;
                answer.poll_ready(context)
            }

            #[inline]
            fn render<W: Writers<A::Value>>(self, exchange: &Exchange) -> Result<Self::Output, Problem> {
                let ($first, $($part,)* answer) = self;
                Ok(($first, $($part,)* answer.render::<W>(exchange)?))
            }
        }
        tuples!($($part)*);
    };
}

tuples!(P1 P2 P3 P4 P5 P6 P7 P8 P9 P10 P11 P12 P13 P14 P15 P16 P17);

/// Implements [`Answer`] for types that are already a framework's answer.
macro_rules! passed_through {
    ($([$($generics:tt)*] $answer:ty),+ $(,)?) => {$(
        impl<$($generics)*> $crate::web::answer::Answer for $answer {
            type Value = $crate::web::answer::Nothing;
            type Output = Self;
            const FORM: $crate::web::answer::Form = $crate::web::answer::Form::PASSED;

            fn render<W>(self, _: &$crate::web::exchange::Exchange) -> Result<Self, $crate::Problem> {
                Ok(self)
            }
        }
    )+};
}

pub(super) use passed_through;

passed_through!([] Rendered, [] Problem, [K, V, const N: usize] [(K, V); N]);

impl<A: Answer> Probe<A> {
    /// Whether conneg knows what to do with the return type.
    pub const IS_ANSWER: bool = true;
}

/// A return type, or a stand-in for one that has already caused a compile error.
pub struct Checked<A, const IS_GOOD: bool>(A);

impl<A, const IS_GOOD: bool> Checked<A, IS_GOOD> {
    /// Wraps what the handler returned.
    #[inline]
    pub fn new(answer: A) -> Self {
        Self(answer)
    }
}

impl<A: Answer> Answer for Checked<A, true> {
    type Value = A::Value;
    type Output = A::Output;
    const FORM: Form = A::FORM;

    #[inline]
    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<()> {
        self.0.poll_ready(context)
    }

    #[inline]
    fn render<W: Writers<A::Value>>(self, exchange: &Exchange) -> Result<A::Output, Problem> {
        self.0.render::<W>(exchange)
    }
}

impl<A> Answer for Checked<A, false> {
    type Value = Nothing;
    type Output = Rendered;
    const FORM: Form = Form::PASSED;

    fn render<W>(self, _: &Exchange) -> Result<Rendered, Problem> {
        Err(Problem::internal("the handler's return type is not an answer"))
    }
}
