//! What stands between serde and a format, so that each is compiled once.
//!
//! A type's `Serialize` and `Deserialize` meet one serializer and one deserializer, whatever formats
//! it lists. A format supplies only syntax: a [`Sink`] to write, and a [`Source`] to read.
//!
//! | To | Implement | And call |
//! |---|---|---|
//! | write | [`Sink`] | [`Value::write`] |
//! | read, with every error at once | [`Source`], and [`Parts`] for lists and maps | [`read`] |
//!
//! The guide's page on writing a formatter has a whole format.

// Where to start reading this folder:
//
// - Writing is `sink`, and `serializer` above it.
// - Reading is `source`, and `deserializer` with `access` above it. `target` runs each `pass` over a
//   body. If the first fails or leaves `doubts`, it tries other `guesses`, and then has `search`
//   read with a `guide`.
// - `foreign` has what is known of other crates' insides.

mod access;
mod deserializer;
pub(crate) mod doubts;
pub(crate) mod foreign;
mod from_serde;
pub(crate) mod guesses;
pub(crate) mod guide;
mod name;
pub(crate) mod pass;
mod primitive;
mod raw_json;
pub(crate) mod search;
mod serializer;
pub(crate) mod sink;
pub(crate) mod source;
pub(crate) mod sources;
pub(crate) mod target;

pub use self::primitive::Primitive;
pub use self::serializer::Value;
pub use self::sink::{Compound, Sink};
pub use self::source::{Found, Hint, Parts, Seed, Source, Visitor};
pub use self::target::{Target, read};
