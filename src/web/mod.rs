//! The web layer: what both frameworks share, and a thin adapter for each.

#[cfg(feature = "actix")]
mod actix;
mod answer;
#[cfg(feature = "axum")]
pub(crate) mod axum;
mod content;
mod exchange;
mod handler;
mod language;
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
pub use reply::Reply;
pub use status::IntoStatus;
pub use streamed::Streamed;

pub mod __private {
    pub use super::answer::{Answer, Checked};
    pub use super::content::{BodyOf, Guess, NoBody, Pick, Sure};
    pub use super::handler::{Answered, Handles, Negotiated, Relist, Spec};
    pub use crate::check::handler::{Argument, Findings, Subject};
}
