//! The web layer: what both frameworks share, and a thin adapter for each.

#[cfg(feature = "actix")]
mod actix;
mod answer;
#[cfg(feature = "axum")]
pub(crate) mod axum;
#[cfg(feature = "__codings")]
mod coding;
mod content;
mod exchange;
mod handler;
mod language;
#[cfg(feature = "utoipa")]
mod openapi;
mod outgoing;
mod passage;
mod policy;
mod problem;
mod rendered;
mod reply;
mod status;
mod streamed;

pub use content::Content;
pub use handler::Endpoint;
pub use language::Language;
pub use policy::Policy;
pub use problem::Problem;
pub use rendered::Rendered;
pub use reply::Reply;
pub use status::IntoStatus;
pub use streamed::Streamed;

pub mod __private {
    pub use super::answer::{Answer, Checked};
    pub use super::content::{BodyOf, Guess, NoBody, Pick, Sure};
    pub use super::handler::{Answered, Handles, Negotiated, Relist, Spec};
    pub use crate::check::handler::{Argument, Findings, Subject};
    #[cfg(feature = "utoipa")]
    pub use {
        super::openapi::{Components, Described, NoSchema, ValueSchema},
        utoipa::openapi::path::Operation,
    };
}
