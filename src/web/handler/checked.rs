//! Stand-ins for a handler's types, so that one mistake gives one compile error and not another
//! where the handler is routed.

use std::task::{Context, Poll};

use crate::list::Writers;
use crate::web::context::RequestContext;
use crate::web::extract::Content;
use crate::web::problem::Problem;
use crate::web::rendered::Rendered;
use crate::web::respond::{
    IntoNegotiated, NoValue, OwnResponses, Passed, ResponseMeta, forward_to,
};

/// A return type, with what a `Probe` found out: whether conneg negotiates it, and whether the
/// framework can send it as it is. One that is neither has already caused a compile error.
pub struct Checked<A, const IS_NEGOTIATED: bool, const IS_RESPONSE: bool>(A);

/// Lets generic code make a [`Checked`] without spelling out its flags.
pub trait Wraps {
    type Inner;

    fn wrap(inner: Self::Inner) -> Self;
}

impl<A, const IS_NEGOTIATED: bool, const IS_RESPONSE: bool> Wraps
    for Checked<A, IS_NEGOTIATED, IS_RESPONSE>
{
    type Inner = A;

    fn wrap(inner: A) -> Self {
        Self(inner)
    }
}

impl<A: IntoNegotiated, const IS_RESPONSE: bool> IntoNegotiated for Checked<A, true, IS_RESPONSE> {
    type Value = A::Value;
    type Output = A::Output;
    const META: ResponseMeta = A::META;

    forward_to!(|checked| Some(&mut checked.0));

    fn render<W: Writers<A::Value>>(
        self,
        context: &RequestContext,
        own: &OwnResponses<A::Value>,
    ) -> Result<A::Output, Problem> {
        self.0.render::<W>(context, own)
    }
}

impl<A> IntoNegotiated for Checked<A, false, true> {
    type Value = NoValue;
    type Output = Passed<A>;
    const META: ResponseMeta = ResponseMeta::PASSED;

    fn render<W>(
        self,
        _: &RequestContext,
        _: &OwnResponses<NoValue>,
    ) -> Result<Passed<A>, Problem> {
        Ok(Passed(self.0))
    }
}

impl<A> IntoNegotiated for Checked<A, false, false> {
    type Value = NoValue;
    type Output = Rendered;
    const META: ResponseMeta = ResponseMeta::PASSED;

    fn render<W>(self, _: &RequestContext, _: &OwnResponses<NoValue>) -> Result<Rendered, Problem> {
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
