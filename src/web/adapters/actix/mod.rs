//! The actix-web adapter.

mod body;
mod builder;
mod extract;
mod limit;
mod middleware;
mod request;
mod respond;
mod routes;
mod rows;

pub use builder::HttpResponseBuilderExt;
