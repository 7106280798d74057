//! An adapter for each framework. It implements the framework's traits by calling the modules
//! beside this one, and holds no rule of its own.

#[cfg(feature = "actix")]
mod actix;
#[cfg(feature = "axum")]
mod axum;

#[cfg(feature = "compression")]
pub use self::axum::Compression;
