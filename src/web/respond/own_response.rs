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

/// Whose conversion to call.
#[derive(Clone, Copy)]
pub enum Framework {
    /// Its `IntoResponse`.
    #[cfg(feature = "axum")]
    Axum = 0,
    /// Its `Responder`.
    #[cfg(feature = "actix")]
    Actix = 1,
}

/// A type's own conversion in each [`Framework`], if it has one.
type Conversions<T> = [Option<Convert<T>>; 2];

/// A value with its conversions, whatever its type.
pub trait Kept {
    fn convert(self: Box<Self>, framework: Framework, request: &dyn Any) -> Option<Box<dyn Any>>;
}

impl<T> Kept for (T, Conversions<T>) {
    fn convert(self: Box<Self>, framework: Framework, request: &dyn Any) -> Option<Box<dyn Any>> {
        let (value, conversions) = *self;
        Some(conversions[framework as usize]?(value, request))
    }
}

type Keep<T> = fn(T, Conversions<T>) -> Box<dyn Kept>;

type Add<T> = fn(&mut OwnResponses<T>, [&dyn Any; 2]);

/// A type's own conversions.
pub struct OwnResponses<T> {
    pub(super) conversions: Conversions<T>,
    /// There if any conversion is. So only such a type has to be `'static`, and gets this code.
    pub(in crate::web) keep: Option<Keep<T>>,
}

impl<T> OwnResponses<T> {
    /// No conversion in either framework.
    pub const NONE: Self = Self { conversions: [None; 2], keep: None };

    /// Takes what two probes found, if it is a conversion of `T`. In a generic handler the compiler
    /// cannot tell which type in the signature is `T`, so each is tried.
    #[must_use]
    pub fn or<Axum: Any, Actix: Any>(mut self, axum: Axum, actix: Actix) -> Self
    where
        T: 'static,
    {
        // A probe that finds nothing gives `()`, and then `add` is not compiled.
        let add: Option<Add<T>> =
            const { if size_of::<(Axum, Actix)>() > 0 { Some(Self::add) } else { None } };
        if let Some(add) = add {
            add(&mut self, [&axum, &actix]);
        }
        self
    }

    fn add(&mut self, found: [&dyn Any; 2])
    where
        T: 'static,
    {
        for (known, found) in self.conversions.iter_mut().zip(found) {
            if let Some(convert) = found.downcast_ref::<Convert<T>>() {
                known.get_or_insert(*convert);
                self.keep = Some(|value, conversions| Box::new((value, conversions)));
            }
        }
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
///
/// It does not name the value's type, so all handlers share the code that makes a response of it.
pub struct Written {
    pub(in crate::web) rendered: Rendered,
    pub(in crate::web) own: Option<Box<dyn Kept>>,
}

/// What a `Reply` can put its status and headers on.
pub trait HoldsRendered: Sized {
    fn rendered(&mut self) -> &mut Rendered;

    fn into_rendered(mut self) -> Rendered {
        std::mem::replace(self.rendered(), Rendered::empty(None))
    }
}

impl HoldsRendered for Rendered {
    fn rendered(&mut self) -> &mut Rendered {
        self
    }
}

impl HoldsRendered for Written {
    fn rendered(&mut self) -> &mut Rendered {
        &mut self.rendered
    }
}

/// A return type with no value to negotiate, which only the framework knows how to send.
pub struct Passed<T>(pub(in crate::web) T);
