//! A frozen program for what the second release added, and its documents. See ../README.md.

#![allow(deprecated, clippy::all, reason = "a frozen program cannot follow advice")]

mod actix;
mod axum;
mod documents;
mod exchanges;
mod extending;
mod formats;
mod handlers;
mod openapi;
mod shapes;
mod tables;
mod values;
