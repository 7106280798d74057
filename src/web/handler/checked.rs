//! Stand-ins for a handler's types, so that one mistake gives one compile error and not another
//! where the handler is routed.

use std::task::{Context, Poll};

use crate::list::Writers;
use crate::web::context::RequestContext;
use crate::web::extract::Content;
use crate::web::problem::Problem;
use crate::web::rendered::Rendered;
use crate::web::respond::{IntoNegotiated, NoValue, ResponseMeta};

/// A return type, or a stand-in for one that has already caused a compile error.
pub struct Checked<A, const IS_GOOD: bool>(A);

impl<A, const IS_GOOD: bool> Checked<A, IS_GOOD> {
    /// Wraps what the handler returned.
    #[inline]
    pub fn new(response: A) -> Self {
        Self(response)
    }
}

impl<A: IntoNegotiated> IntoNegotiated for Checked<A, true> {
    type Value = A::Value;
    type Output = A::Output;
    const META: ResponseMeta = A::META;

    #[inline]
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        self.0.poll_ready(cx)
    }

    #[inline]
    fn render<W: Writers<A::Value>>(self, context: &RequestContext) -> Result<A::Output, Problem> {
        self.0.render::<W>(context)
    }
}

impl<A> IntoNegotiated for Checked<A, false> {
    type Value = NoValue;
    type Output = Rendered;
    const META: ResponseMeta = ResponseMeta::PASSED;

    fn render<W>(self, _: &RequestContext) -> Result<Rendered, Problem> {
        Err(Problem::internal("the handler's return type is not a response"))
    }
}

/// A handler's argument, or a stand-in for one that has already caused a compile error and would
/// cause another where the handler is routed.
pub trait Argument<const IS_GOOD: bool>: Sized {
    /// What the framework extracts.
    type Extracted;

    /// The argument, if it is a good one.
    fn admitted(extracted: Self::Extracted) -> Self;
}

impl<A> Argument<true> for A {
    type Extracted = A;

    #[inline]
    fn admitted(extracted: A) -> A {
        extracted
    }
}

impl<A> Argument<false> for A {
    type Extracted = Content<u8>;

    fn admitted(_: Self::Extracted) -> A {
        unreachable!("`Findings::check_body` refuses to compile this handler")
    }
}
