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
//! A value that the handler's signature does not name skips steps 2 and 4. `into_response` negotiates
//! it when it becomes a response, for the `current` request.
//!
//! Only `adapters` knows a framework. Imports run one way, and each of these imports only from
//! those after it: `adapters`, `openapi`, `middleware`, `handler`, `into_response`, `plain_error`,
//! `finalize`, `import`, `respond`, `extract`, `current`, `saved_request`, `context`, `conditional`,
//! `extensions`, `policy`, `problem`, `rendered`, `status`, `turn`.

mod adapters;
mod conditional;
mod context;
mod current;
mod extensions;
mod extract;
mod finalize;
mod handler;
mod import;
mod into_response;
mod middleware;
#[cfg(any(feature = "utoipa", feature = "utoipa5", feature = "aide"))]
mod openapi;
mod plain_error;
mod policy;
mod problem;
mod rendered;
mod respond;
mod saved_request;
mod status;
mod turn;

#[cfg(feature = "compression")]
pub use adapters::Compression;
#[cfg(feature = "actix")]
pub use adapters::HttpResponseBuilderExt;
#[cfg(feature = "form")]
pub use extract::Query;
pub use extract::{Content, Language, Located, Preconditions};
pub use handler::Endpoint;
pub use policy::Policy;
pub use problem::Problem;
pub use rendered::Rendered;
pub use respond::{Reply, Streamed};
pub use status::IntoStatus;

pub mod __private {
    pub use super::handler::{
        Argument, ArgumentOrder, BodyOf, Checked, FirstOrElse, HandlerTypes, Negotiated,
        NegotiatedResponse, NoBody, NoReaders, PossibleBody, Routed, Spec, SpelledBody, WithList,
    };
    #[cfg(any(feature = "utoipa", feature = "utoipa5"))]
    pub use super::openapi::utoipa::{
        Complete, Components, Described, NoSchema, TypeArgument, TypeArguments, ValueSchema,
    };
    pub use super::respond::{IntoNegotiated, NoBareJson, NoOwnResponse, OwnResponses};
    pub use crate::check::handler::{Findings, Subject};
}
