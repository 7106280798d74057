//! Writes what a handler returned. [`IntoNegotiated`] finds the value inside an `Option`, a
//! `Result`, a tuple, a [`Reply`] or a [`Streamed`], and writes it in the negotiated format.

mod into_negotiated;
mod reply;
mod streamed;

pub(super) use into_negotiated::passed_through;
pub use into_negotiated::{IntoNegotiated, NoValue, ResponseMeta};
pub use reply::Reply;
pub use streamed::Streamed;
