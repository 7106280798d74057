//! The built-in formatters of `conneg`, which re-exports them as `conneg::formats`.

#[macro_use]
mod scalar;
#[cfg(any(feature = "cbor", feature = "msgpack"))]
#[macro_use]
mod binary;

mod append;
#[cfg(feature = "cbor")]
mod cbor;
mod csv;
mod data_contract;
mod doubts;
mod fence;
mod flattened;
#[cfg(feature = "form")]
mod form;
mod guide;
mod html;
mod items;
mod json;
mod jsonp;
mod markdown;
mod members;
#[cfg(feature = "msgpack")]
mod msgpack;
#[cfg(feature = "multipart")]
mod multipart;
mod ndjson;
mod page;
pub mod table;
mod tree;
mod vcard;
#[cfg(feature = "xlsx")]
mod xlsx;
mod xml;
mod xml_syntax;

#[cfg(feature = "cbor")]
pub use self::cbor::Cbor;
pub use self::csv::Csv;
pub use self::data_contract::DataContract;
#[cfg(feature = "form")]
pub use self::form::Form;
pub use self::html::Html;
pub use self::json::Json;
pub use self::jsonp::Jsonp;
pub use self::markdown::Markdown;
#[cfg(feature = "msgpack")]
pub use self::msgpack::MsgPack;
#[cfg(feature = "multipart")]
pub use self::multipart::Multipart;
pub use self::ndjson::NdJson;
pub use self::page::{HtmlPage, MarkdownPage, TextPage, ToHtml, ToMarkdown, ToText};
pub use self::vcard::{Card, ToVCard, VCard};
#[cfg(feature = "xlsx")]
pub use self::xlsx::Xlsx;
pub use self::xml::Xml;

/// What `conneg` needs. Not public API.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "multipart")]
    pub use crate::form::files::UPLOAD;
    #[cfg(feature = "form")]
    pub use crate::form::query::read_query;
    #[cfg(feature = "multipart")]
    pub use crate::multipart::file::{FileStream, sole_file};
    #[cfg(feature = "multipart")]
    pub use crate::multipart::head::base_name;
    pub use crate::page::problem::ProblemPage;
    pub use crate::xml::problem::{problem_members, problem_xml};

    /// The names and namespaces that XML gives a shape, for OpenAPI.
    pub mod xml_marks {
        pub use crate::xml::marks::{
            Namespace, attribute, element, item_name, namespace, namespace_of, namespace_within,
            type_name, variant_name,
        };
        pub use crate::xml_syntax::name::escaped;
    }
}
