//! The built-in formatters of `conneg`, which re-exports them as `conneg::formats`.

#[macro_use]
mod scalar;
#[cfg(any(feature = "cbor", feature = "msgpack"))]
mod binary;
#[cfg(feature = "form")]
mod form;
mod json;
mod page;
pub mod table;
mod xml;

use conneg_core::__private::members;

#[cfg(feature = "cbor")]
pub use self::binary::cbor::Cbor;
#[cfg(feature = "msgpack")]
pub use self::binary::msgpack::MsgPack;
#[cfg(feature = "multipart")]
pub use self::form::multipart::Multipart;
#[cfg(feature = "form")]
pub use self::form::urlencoded::Form;
pub use self::json::Json;
pub use self::json::jsonp::Jsonp;
pub use self::json::ndjson::NdJson;
pub use self::page::html::Html;
pub use self::page::markdown::Markdown;
pub use self::page::own::{HtmlPage, MarkdownPage, TextPage, ToHtml, ToMarkdown, ToText};
pub use self::page::vcard::{Card, ToVCard, VCard};
pub use self::table::csv::Csv;
#[cfg(feature = "xlsx")]
pub use self::table::xlsx::Xlsx;
pub use self::xml::data_contract::DataContract;
pub use self::xml::plain::Xml;

/// What `conneg` needs. Not public API.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "multipart")]
    pub use crate::form::files::UPLOAD;
    #[cfg(feature = "multipart")]
    pub use crate::form::multipart::file::{FileStream, sole_file};
    #[cfg(feature = "multipart")]
    pub use crate::form::multipart::head::base_name;
    #[cfg(feature = "form")]
    pub use crate::form::urlencoded::query::read_query;
    pub use crate::page::problem::ProblemPage;
    pub use crate::xml::plain::problem::{problem_members, problem_xml};

    /// The names and namespaces that XML gives a shape, for OpenAPI.
    pub mod xml_marks {
        pub use crate::xml::plain::marks::{
            Namespace, attribute, element, item_name, namespace, namespace_of, namespace_within,
            type_name, variant_name,
        };
        pub use crate::xml::syntax::name::escaped;
    }
}
