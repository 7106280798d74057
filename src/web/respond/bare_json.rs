//! Warns of a handler that lists formatters, and returns the framework's own `Json`.
//!
//! A constant can stop the compiler, but not make it warn. Using a deprecated one does.

use crate::check::Probe;

/// A return type whose value is in the framework's own `Json`. Each adapter adds its own.
pub trait BareJson {}

impl<A: BareJson> BareJson for Option<A> {}
impl<A: BareJson, E> BareJson for Result<A, E> {}
impl<P, A: BareJson> BareJson for (P, A) {}
impl<P, Q, A: BareJson> BareJson for (P, Q, A) {}
impl<P, Q, R, A: BareJson> BareJson for (P, Q, R, A) {}

impl<A: BareJson> Probe<A> {
    /// The macros name this at the return type of a handler that has a list.
    #[deprecated = "the framework's own `Json` is always sent as JSON, so this handler offers none of \
                    its listed formats. Return the value itself, or `conneg::Content(value)`. To \
                    send only JSON, put `#[allow(deprecated)]` on the handler"]
    pub const RETURNS_JSON: () = ();
}

/// The result for any other return type.
pub trait NoBareJson {
    /// Nothing to warn of.
    const RETURNS_JSON: () = ();
}

impl<A: ?Sized> NoBareJson for Probe<A> {}
