//! The axum adapter.

#[cfg(feature = "compression")]
pub(crate) mod compression;
mod extract;
mod layer;
mod respond;
