//! The formats that people read, which are only written.
//!
//! `html` and `markdown` lay out any value, from its `tree`. In `own` and `vcard` the application
//! supplies the text, through a trait on its `items`.

pub(crate) mod html;
mod items;
pub(crate) mod markdown;
pub(crate) mod own;
pub(crate) mod problem;
mod tree;
pub(crate) mod vcard;
