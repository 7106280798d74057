//! XML namespaces, and how .NET makes one of a CLR namespace.

use std::fmt::Write;

const CLR_BASE: &str = "http://schemas.datacontract.org/2004/07/";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Namespace {
    /// What follows [`CLR_BASE`].
    Clr(&'static str),
    Uri(&'static str),
}

impl Namespace {
    pub const NONE: Self = Self::Uri("");
    pub const GLOBAL: Self = Self::Clr("");
    pub const SYSTEM: Self = Self::Clr("System");
    pub const SCHEMA: Self = Self::Uri("http://www.w3.org/2001/XMLSchema");
    pub const SERIALIZATION: Self = Self::Uri(crate::xml::syntax::SERIALIZATION);
    pub const ARRAYS: Self = Self::Uri("http://schemas.microsoft.com/2003/10/Serialization/Arrays");

    pub fn new(text: &'static str) -> Self {
        match text.strip_prefix(CLR_BASE) {
            Some(clr) => Self::Clr(clr),
            None if text.is_empty() || text.contains([':', '/']) => Self::Uri(text),
            None => Self::Clr(text),
        }
    }

    /// Whether it is one of the two that hold .NET's primitives.
    pub fn is_built_in(self) -> bool {
        self == Self::SCHEMA || self == Self::SERIALIZATION
    }

    pub fn uri(self) -> String {
        match self {
            Self::Uri(uri) => uri.to_owned(),
            Self::Clr(clr) => clr.bytes().fold(CLR_BASE.to_owned(), |mut uri, byte| {
                let _ = match byte {
                    b'!'..=b'~' => uri.write_char(byte.into()),
                    _ => write!(uri, "%{byte:02X}"),
                };
                uri
            }),
        }
    }
}
