//! The axum adapter.

#[cfg(feature = "compression")]
mod compression;
mod extract;
mod layer;
mod request;
mod respond;

#[cfg(feature = "compression")]
pub use compression::Compression;
