//! What `#[negotiate]` and `#[formatters]` generate code against.
//!
//! The macros describe a handler's signature as a [`Spec`], from which the compiler computes its
//! [`Endpoint`]. They wrap the handler in one that takes a [`Negotiated`] as an extra argument, and
//! returns a [`NegotiatedResponse`].
//!
//! `negotiated` is compiled for each handler, `writing` for each return type, and `exchange` once.

mod body;
mod checked;
mod endpoint;
mod exchange;
mod negotiated;
mod order;
mod spec;
mod writing;

pub use body::{BodyOf, FirstOrElse, NoBody, NoReaders, PossibleBody, SpelledBody};
pub use checked::{Argument, Checked};
pub use endpoint::Endpoint;
pub(super) use exchange::{Exchange, Held, Unsent};
pub use negotiated::Negotiated;
pub use order::ArgumentOrder;
pub use spec::{HandlerTypes, Routed, Spec, WithList};
pub use writing::NegotiatedResponse;
