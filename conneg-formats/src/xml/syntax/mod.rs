//! What `Xml` and `DataContract` share.
//!
//! For reading, [`parser`] turns text into a [`Document`](document::Document), and
//! [`Value`](value::Value) is the source for one of its elements. It leaves lists,
//! records and enums to the format's [`Mapping`](value::Mapping). [`read`] runs it for each
//! pass. For writing, there are [`name`], [`escape`] and [`decimal`].

mod bare_tag;
pub(crate) mod decimal;
pub(crate) mod document;
mod dotnet;
pub(crate) mod error;
pub(crate) mod escape;
pub(crate) mod items;
pub(crate) mod key;
pub(crate) mod name;
pub(crate) mod namespaces;
pub(crate) mod parser;
pub(crate) mod prolog;

pub(crate) mod read;
pub(crate) mod session;
pub(crate) mod value;

/// The namespace of `xsi:nil` and `xsi:type`.
pub(crate) const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// The namespace of .NET's own attributes, and of its primitives such as `guid`.
pub(crate) const SERIALIZATION: &str = "http://schemas.microsoft.com/2003/10/Serialization/";
/// The namespace of `xml:lang`.
pub(crate) const XML: &str = "http://www.w3.org/XML/1998/namespace";
