//! Writes what a handler returned. [`IntoNegotiated`] finds the value inside an `Option`, a
//! `Result`, a tuple, a [`Reply`] or a [`Streamed`], and writes it in the negotiated format.

mod bare_json;
mod deferred;
mod into_negotiated;
mod own_response;
mod reply;
mod streamed;
mod write;

pub(super) use bare_json::BareJson;
pub use bare_json::NoBareJson;
pub(super) use deferred::DeferredWrite;
pub use into_negotiated::{IntoNegotiated, NoValue, ResponseMeta};
pub(super) use into_negotiated::{forward_to, passed_through};
pub use own_response::{
    Convert, Framework, HoldsRendered, NoOwnResponse, OwnResponses, Passed, Written,
};
pub use reply::Reply;
pub use streamed::Streamed;
