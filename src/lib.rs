//! HTTP content negotiation for axum and actix-web, checked at compile time.
//!
//! List a type's formats and return plain values. Each client gets the format that it asks for,
//! and a type that a format cannot write is a compile error at the field.
//!
//! ```
//! use conneg::{Content, Representable, negotiate};
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Serialize, Deserialize, Representable)]
//! #[formatters(Json, Xml, Csv)]
//! struct Product {
//!     name: String,
//!     price: f64,
//! }
//!
//! #[negotiate]
//! async fn cheapest(Content(products): Content<Vec<Product>>) -> Option<Product> {
//!     products.into_iter().min_by(|one, other| one.price.total_cmp(&other.price))
//! }
//!
//! let app: axum::Router = axum::Router::new().route("/", axum::routing::post(cheapest));
//! ```
//!
//! | To | See |
//! |---|---|
//! | describe types and handlers | [`macro@Representable`], [`macro@formatters`], [`macro@negotiate`], [`formats`] |
//! | write handlers, with the feature `axum` or `actix` | `Content`, `Query`, `Reply`, `Streamed`, `Problem`, `Preconditions`, `Language` |
//! | run your own rules on a body | `Valid`, with the feature `validator` or `garde`; `Located` |
//! | change how a format is chosen | [`Negotiator`], [`Mapping`], `Policy` |
//! | work with no framework | [`Negotiation`], [`read`], [`write_with`] |
//! | add a format | [`Formatter`], [`Writes`], [`Reads`], [`engine`], [`shape`], [`table`] |
//!
//! The [`guide`] is the manual. To convert a service that you have, read [`guide::getting_started`].

#![cfg_attr(docsrs, feature(doc_cfg), doc(auto_cfg(hide(feature = "__web"))))]

mod check;
mod direct;
mod document;
#[cfg(any(doc, doctest))]
pub mod guide;
mod list;
mod macros;
mod negotiation;
mod remote;
#[cfg(feature = "multipart")]
mod upload;
#[cfg(any(feature = "validator", feature = "garde"))]
mod valid;
#[cfg(feature = "__web")]
mod web;
#[cfg(any(feature = "__web", feature = "multipart"))]
mod worker;

pub use conneg_core::{
    ByteSet, Charset, Choice, Dynamic, Entry, Fit, Formatter, Input, Languages, Link, MAX_DEPTH,
    MAX_ERRORS, Map, Mapping, Match, MediaType, Misfit, Negotiate, Negotiator, Offer, Offers,
    Output, Pass, Prepare, Prepared, ReadError, ReadErrorKind, ReadOnly, ReadWrite, Reads, Reason,
    Refusal, Representable, Request, RequestHead, RowInput, RowReader, Stance, Vary, Weight,
    WriteError, WriteOnly, Writes, engine, reread, shape,
};
pub use conneg_formats::table;
pub use direct::{read, read_with, write_with};
pub use list::{Readable, Writable};
pub use macros::{Representable, formatters, negotiate};
pub use negotiation::{Negotiation, Representation};
pub use remote::Remote;
#[cfg(feature = "multipart")]
pub use upload::Upload;
#[cfg(any(feature = "validator", feature = "garde"))]
pub use valid::Valid;
#[cfg(feature = "compression")]
pub use web::Compression;
#[cfg(feature = "actix")]
pub use web::HttpResponseBuilderExt;
#[cfg(all(feature = "__web", feature = "form"))]
pub use web::Query;
#[cfg(feature = "__web")]
#[cfg_attr(docsrs, doc(cfg(any(feature = "axum", feature = "actix"))))]
pub use web::{
    Content, Endpoint, IntoStatus, Language, Located, Policy, Preconditions, Problem, Rendered,
    Reply, Streamed,
};

/// The built-in formatters. In `#[formatters(…)]` their bare names need no import.
pub mod formats {
    #[cfg(feature = "cbor")]
    pub use conneg_formats::Cbor;
    #[cfg(feature = "form")]
    pub use conneg_formats::Form;
    #[cfg(feature = "msgpack")]
    pub use conneg_formats::MsgPack;
    #[cfg(feature = "multipart")]
    pub use conneg_formats::Multipart;
    #[cfg(feature = "xlsx")]
    pub use conneg_formats::Xlsx;
    pub use conneg_formats::{
        Card, Csv, DataContract, Html, HtmlPage, Json, Jsonp, Markdown, MarkdownPage, NdJson,
        TextPage, ToHtml, ToMarkdown, ToText, ToVCard, VCard, Xml,
    };
}

/// What the macros' output needs. Not public API.
#[doc(hidden)]
pub mod __private {
    pub use conneg_core::__private::Unlisted;

    pub use crate::check::{
        Check, Fallback, Known, OrDynamic, Probe, Returnable, Sample, TypeReport, Verdict,
        needs_derive,
    };
    pub use crate::list::name::{Candidate, Lookup, NotAFormatter, Resolved, reserved};
    pub use crate::list::{
        Ability, CommonSettings, Configured, EntryReads, EntryWrites, FormatterInfo, Gate, List,
        Listed, Of, Own, Plain, ReadWith, WriteWith, charsets, media_types,
    };
    #[cfg(any(feature = "validator", feature = "garde"))]
    pub use crate::valid::{NoRules, Rules, RunRules};
    #[cfg(feature = "__web")]
    pub use crate::web::__private::*;
}
