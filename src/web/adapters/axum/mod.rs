//! The axum adapter.

mod around;
mod body;
#[cfg(feature = "compression")]
mod compression;
mod extract;
mod layer;
mod request;
mod respond;
mod routes;

#[cfg(feature = "compression")]
pub use compression::Compression;
