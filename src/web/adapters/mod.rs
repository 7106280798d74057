//! An adapter for each framework. It implements the framework's traits by calling the modules
//! beside this one, and holds no rule of its own. The exceptions are path extensions, which depend
//! on how each framework routes, and `axum/compression.rs`, a layer that actix-web has no need of.

#[cfg(feature = "actix")]
mod actix;
#[cfg(feature = "axum")]
mod axum;
#[cfg(any(feature = "axum", feature = "actix"))]
mod debug_text;

#[cfg(feature = "actix")]
pub use self::actix::HttpResponseBuilderExt;
#[cfg(feature = "compression")]
pub use self::axum::Compression;
