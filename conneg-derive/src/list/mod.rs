//! A `#[formatters(…)]` list.

mod expand;
mod local;
mod parse;

use syn::{Expr, Ident, Path};

pub use self::expand::{Expanded, Scope};

/// The most entries for which conneg implements its list traits.
const MAX_ENTRIES: usize = 16;

pub const ABOVE_DERIVE: &str =
    "move `#[formatters(…)]` below `#[derive(Representable)]`, which reads it";

/// These bare names always mean conneg's formatters.
const BUILT_IN: [&str; 11] = [
    "Json",
    "Xml",
    "Csv",
    "DataContract",
    "VCard",
    "Jsonp",
    "Html",
    "NdJson",
    "Form",
    "MsgPack",
    "Cbor",
];

/// These bare names mean conneg's formatters unless the application has a formatter of that name.
/// A new formatter goes here, so that it never takes the place of one that somebody has written.
const OVERRIDABLE: [&str; 6] =
    ["Markdown", "HtmlPage", "MarkdownPage", "TextPage", "Xlsx", "Multipart"];

#[derive(Default)]
pub struct List {
    pub entries: Vec<Entry>,
    pub crate_path: Option<Path>,
}

pub struct Entry {
    pub path: Path,
    name: Option<Expr>,
    media_types: Option<Vec<Expr>>,
    also: Option<Vec<Expr>>,
    charsets: Option<Vec<Expr>>,
    /// Calls to the formatter's own `const fn`s.
    own_settings: Vec<(Ident, Expr)>,
}

impl Entry {
    /// Whether only a constant can tell that the two have different names.
    fn may_share_name(&self, other: &Self) -> bool {
        let name = |entry: &Self| {
            let built_in = entry.built_in().filter(|_| entry.name.is_none())?.to_string();
            Some(if built_in == "DataContract" { "Xml".to_owned() } else { built_in })
        };
        name(self).zip(name(other)).is_none_or(|(one, other)| one == other)
    }

    pub fn built_in(&self) -> Option<&Ident> {
        self.path.get_ident().filter(|name| BUILT_IN.iter().any(|built_in| name == built_in))
    }

    fn overridable(&self) -> Option<&Ident> {
        self.path
            .get_ident()
            .filter(|name| OVERRIDABLE.iter().any(|overridable| name == overridable))
    }

    fn has_settings(&self) -> bool {
        let Self { name, media_types, also, charsets, own_settings, path: _ } = self;
        name.is_some()
            || media_types.is_some()
            || also.is_some()
            || charsets.is_some()
            || !own_settings.is_empty()
    }
}
