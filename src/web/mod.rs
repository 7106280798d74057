//! Negotiation inside a web framework. A request takes one way through:
//!
//! | Step | Module | What happens |
//! |---|---|---|
//! | 1 | `middleware` | A [`Policy`], if there is one, stores itself on the request |
//! | 2 | `context` | The format is negotiated, before the handler runs |
//! | 3 | `extract` | [`Content`] reads the body |
//! | 4 | `handler` | The code that the macros generate calls the user's function |
//! | 5 | `respond` | The returned value is written |
//! | 6 | `finalize` | Vary, the language, validators and a problem's format are set |
//!
//! Only `adapters` knows a framework. Imports run one way, and each of these imports only from
//! those after it: `adapters`, `openapi`, `middleware`, `handler`, `finalize`, `import`, `respond`,
//! `extract`, `context`, `conditional`, `extensions`, `policy`, `problem`, `rendered`, `status`, `turn`.

mod adapters;
mod conditional;
mod context;
mod extensions;
mod extract;
mod finalize;
mod handler;
mod import;
mod middleware;
#[cfg(any(feature = "utoipa", feature = "utoipa5", feature = "aide"))]
mod openapi;
mod policy;
mod problem;
mod rendered;
mod respond;
mod status;
mod turn;

#[cfg(feature = "compression")]
pub use adapters::Compression;
pub use extract::{Content, Language, Preconditions};
pub use handler::Endpoint;
pub use policy::Policy;
pub use problem::Problem;
pub use rendered::Rendered;
pub use respond::{Reply, Streamed};
pub use status::IntoStatus;

pub mod __private {
    pub use super::handler::{
        Argument, ArgumentOrder, BodyOf, Checked, FirstOrElse, HandlerTypes, Negotiated,
        NegotiatedResponse, NoBody, PossibleBody, Spec, SpelledBody, WithList,
    };
    #[cfg(any(feature = "utoipa", feature = "utoipa5"))]
    pub use super::openapi::utoipa::{
        Complete, Components, Described, NoSchema, TypeArgument, TypeArguments, ValueSchema,
    };
    pub use super::respond::{IntoNegotiated, NoOwnResponse, OwnResponses};
    pub use crate::check::handler::{Findings, Subject};
}
