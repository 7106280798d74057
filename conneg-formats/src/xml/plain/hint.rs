//! The `type` attribute that says what a value of no fixed shape is.

/// Text goes without, unless it is a variant of an untagged enum.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TypeHint {
    String,
    Number,
    Boolean,
    Bytes,
    List,
    Map,
}

impl TypeHint {
    pub const ATTRIBUTE: &str = "type";

    pub fn name(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Number => "number",
            Self::Boolean => "boolean",
            Self::Bytes => "bytes",
            Self::List => "list",
            Self::Map => "map",
        }
    }

    /// The hint with this [name](Self::name), or with the name that Rails gives it.
    pub fn parse(name: &str) -> Option<Self> {
        Some(match name {
            "string" | "symbol" | "decimal" | "date" | "dateTime" | "datetime" => Self::String,
            "number" | "integer" | "float" => Self::Number,
            "boolean" => Self::Boolean,
            "bytes" | "binary" => Self::Bytes,
            "list" | "array" => Self::List,
            "map" => Self::Map,
            _ => return None,
        })
    }
}
