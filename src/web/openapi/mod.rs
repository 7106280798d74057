//! Describes handlers in OpenAPI. `contract` says what a handler's tables promise, and the other
//! modules put that into one generator's types.

#[cfg(feature = "aide")]
mod aide;
mod contract;
#[cfg(any(feature = "utoipa", feature = "utoipa5"))]
pub mod utoipa;
mod xml;
