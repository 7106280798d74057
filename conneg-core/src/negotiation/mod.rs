//! From a request and a list of offers to a choice.

mod accept;
mod accept_charset;
mod choice;
mod content_type;
mod header;
mod language;
mod lines;
mod mapping;
mod media_type;
mod negotiator;
mod offer;
mod request;
mod url;
mod vary;
mod weight;

pub use choice::{Choice, Reason, Refusal};
pub(crate) use content_type::ContentType;
pub use language::Languages;
pub use lines::check_header_sizes;
pub use mapping::{Map, Mapping, Match};
pub use media_type::MediaType;
pub use negotiator::{Negotiate, Negotiator};
pub use offer::{Entry, Offer, Offers};
pub use request::{Request, RequestHead};
pub(crate) use url::query_value;
pub use url::{percent_encode, split_extension};
pub use vary::Vary;
pub use weight::Weight;
