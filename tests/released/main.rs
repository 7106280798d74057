//! A frozen program written against release 0.1.0, and the documents that it wrote. See README.md.

#![allow(deprecated, clippy::all, reason = "a frozen program cannot follow advice")]

mod actix;
mod attributes;
mod axum;
mod documents;
mod extending;
mod formats;
mod handlers;
mod negotiation;
mod openapi;
mod shapes;
mod values;
