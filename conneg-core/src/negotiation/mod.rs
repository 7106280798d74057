//! From a request and a list of offers to a choice.
//!
//! `negotiator` has the rules in their order. It finds the headers with `lines`, and asks `mapping`,
//! `accept` and `content_type` for an `offer`, which `choice` completes with a charset.

mod accept;
mod accept_charset;
mod choice;
mod content_type;
mod language;
mod lines;
mod mapping;
mod negotiator;
mod offer;
mod refusal;
mod vary;

pub use choice::{Choice, Reason};
pub use language::Languages;
pub use lines::{check_header_sizes, weights};
pub use mapping::{Map, Mapping, Match};
pub use negotiator::{Negotiate, Negotiator};
pub use offer::{Entry, Offer, Offers};
pub use refusal::Refusal;
pub use vary::Vary;
