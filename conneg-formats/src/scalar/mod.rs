//! Single values as text, for the formats that have only text: XML, tables and forms.
//!
//! [`read::Text`] is the source of one value. The field's layout tells it what to
//! expect, and it has [`number`], [`date`] and [`duration`] rewrite what people write into what
//! the field's type reads. [`write`] goes the other way.

#[macro_use]
pub(crate) mod date;

pub(crate) mod append;
mod cursor;
pub(crate) mod duration;
pub(crate) mod fence;
pub(crate) mod name;
pub(crate) mod number;
pub(crate) mod plain;
pub(crate) mod read;
mod words;
pub(crate) mod write;
