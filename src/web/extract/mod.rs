//! A handler's arguments: the body, the query, the language, preconditions, and the content codings that a body comes in.

#[cfg(feature = "compression")]
pub(super) mod accept_encoding;
pub(super) mod body;
#[cfg(feature = "__codings")]
pub(super) mod coding;
pub(super) mod content;
mod language;
mod located;
mod preconditions;
#[cfg(feature = "form")]
mod query;
pub(super) mod received;
pub(super) mod rows;

pub use content::Content;
pub use language::Language;
pub use located::Located;
pub use preconditions::Preconditions;
#[cfg(feature = "form")]
pub use query::Query;
