//! Servers, a client and sample data.

pub mod actix;
pub mod axum;
pub mod client;
pub mod codings;
pub mod log;
pub mod openapi;
pub mod samples;
