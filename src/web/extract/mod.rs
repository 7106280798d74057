//! A handler's arguments: the body, the language, and the content codings that a body comes in.

#[cfg(feature = "__codings")]
pub(super) mod coding;
pub(super) mod content;
mod language;

pub use content::Content;
pub use language::Language;
