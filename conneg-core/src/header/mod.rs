//! The syntax of header values: lists of weighted items, and media types with their parameters.

mod content_type;
pub(crate) mod items;
mod media_type;
pub(crate) mod summary;
mod weight;

pub(crate) use content_type::ContentType;
pub use media_type::MediaType;
pub use weight::Weight;
