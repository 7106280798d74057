//! Values whose types also have a conversion of their own: axum's `IntoResponse`, or actix-web's
//! `Responder`. That conversion decides the status and headers, and conneg only the body.
//!
//! Generic code cannot ask whether a type has a trait, so the macros ask a [`Probe`] in each
//! handler and pass the result down as [`OwnResponses`].

use std::any::Any;

use crate::check::Probe;
use crate::web::rendered::Rendered;

/// Calls a type's own conversion. The request and the response are the framework's, and are `Any`
/// so that only its adapter has to name them.
pub type Convert<T> = fn(T, &dyn Any) -> Box<dyn Any>;

/// A type's own conversion in each framework, if it has one.
pub struct OwnResponses<T: ?Sized> {
    /// Its `IntoResponse`.
    pub axum: Option<Convert<T>>,
    /// Its `Responder`.
    pub actix: Option<Convert<T>>,
}

impl<T: ?Sized> OwnResponses<T> {
    /// No conversion in either framework.
    pub const NONE: Self = Self { axum: None, actix: None };

    /// Takes what two probes found, if it is a conversion of `T`. In a generic handler the compiler
    /// cannot tell which type in the signature is `T`, so each is tried.
    #[inline]
    #[must_use]
    pub fn or(self, axum: impl Any, actix: impl Any) -> Self
    where
        T: 'static,
    {
        let of_value = |found: &dyn Any| found.downcast_ref::<Convert<T>>().copied();
        Self { axum: self.axum.or(of_value(&axum)), actix: self.actix.or(of_value(&actix)) }
    }

    #[inline]
    pub(in crate::web) fn exist(&self) -> bool {
        self.axum.is_some() || self.actix.is_some()
    }
}

/// What a [`Probe`] finds where there is no conversion. The adapters hide these constants.
#[expect(missing_docs, reason = "each is described on `Probe`")]
pub trait NoOwnResponse {
    const OWN_AXUM: () = ();
    const OWN_ACTIX: () = ();
    const VALUES_OWN_AXUM: () = ();
    const VALUES_OWN_ACTIX: () = ();
}

impl<A: ?Sized> NoOwnResponse for Probe<A> {}

/// A written value, which is kept if its own conversion still has to see it.
pub struct Written<T> {
    pub(in crate::web) rendered: Rendered,
    pub(in crate::web) own: Option<Box<(T, OwnResponses<T>)>>,
}

impl<T> Written<T> {
    /// The response that the conversion which `pick` selects makes of the value.
    #[inline]
    pub(in crate::web) fn own_response<R: 'static>(
        &mut self,
        pick: fn(OwnResponses<T>) -> Option<Convert<T>>,
        request: &dyn Any,
    ) -> Option<R> {
        let (value, conversions) = *self.own.take()?;
        pick(conversions)?(value, request).downcast().ok().map(|response| *response)
    }
}

/// What a `Reply` can put its status and headers on.
pub trait HoldsRendered {
    fn rendered(&mut self) -> &mut Rendered;
}

impl HoldsRendered for Rendered {
    fn rendered(&mut self) -> &mut Rendered {
        self
    }
}

impl<T> HoldsRendered for Written<T> {
    fn rendered(&mut self) -> &mut Rendered {
        &mut self.rendered
    }
}

/// A return type with no value to negotiate, which only the framework knows how to send.
pub struct Passed<T>(pub(in crate::web) T);
