//! The `#[serde(…)]` attributes that change a shape. Mistakes in them are left for serde to report.

use std::ops::Index;

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::Parser;
use syn::{Attribute, LitStr, Type};

use crate::syntax::{Argument, arguments};

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Written,
    Read,
}

/// Something that serde can be told apart for each direction.
#[derive(Default)]
pub struct Sided<T> {
    written: T,
    read: T,
}

impl<T> Index<Side> for Sided<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        match side {
            Side::Written => &self.written,
            Side::Read => &self.read,
        }
    }
}

/// Those of a type, a variant or a field.
#[derive(Default)]
pub struct Serde {
    pub rename: Sided<Option<String>>,
    pub rename_all: Sided<Option<String>>,
    pub rename_all_fields: Sided<Option<String>>,
    pub aliases: Vec<String>,
    pub skip: Sided<bool>,
    /// Whether a function of the user's stands in for the type's own impl.
    pub with: Sided<bool>,
    /// `into`, and `from` or `try_from`.
    pub converted: Sided<Option<Type>>,
    pub skippable: bool,
    pub default: bool,
    pub borrow: bool,
    pub flatten: bool,
    pub transparent: bool,
    pub denies_unknown: bool,
    pub untagged: bool,
    pub other: bool,
    pub tag: Option<String>,
    pub content: Option<String>,
}

impl Serde {
    pub fn parse(attributes: &[Attribute]) -> Self {
        let mut serde = Self::default();
        let ours = attributes.iter().filter(|attribute| attribute.path().is_ident("serde"));
        for Argument { key, value } in
            ours.flat_map(|attribute| attribute.parse_args_with(arguments)).flatten()
        {
            serde.set(&key.to_string(), value.unwrap_or_default());
        }
        serde
    }

    /// Whether these may make writing and reading differ.
    pub fn is_sided(&self) -> bool {
        let names = [&self.rename, &self.rename_all, &self.rename_all_fields];
        names.iter().any(|name| name.written != name.read)
            || [&self.skip, &self.with].iter().any(|flag| flag.written != flag.read)
            || self.converted.written.is_some()
            || self.converted.read.is_some()
            || !self.aliases.is_empty()
    }

    fn set(&mut self, key: &str, value: TokenStream) {
        let literal = syn::parse2::<LitStr>(value.clone()).ok();
        let text = literal.as_ref().map(LitStr::value);
        let converted = || literal.and_then(|literal| literal.parse().ok());
        match key {
            "rename" => self.rename.set(value),
            "rename_all" => self.rename_all.set(value),
            "rename_all_fields" => self.rename_all_fields.set(value),
            "alias" => self.aliases.extend(text),
            "skip" => self.skip = Sided { written: true, read: true },
            "skip_serializing" => self.skip.written = true,
            "skip_deserializing" => self.skip.read = true,
            "with" => self.with = Sided { written: true, read: true },
            "serialize_with" => self.with.written = true,
            "deserialize_with" => self.with.read = true,
            "into" => self.converted.written = converted(),
            "from" | "try_from" => self.converted.read = converted(),
            "skip_serializing_if" => self.skippable = true,
            "default" => self.default = true,
            "borrow" => self.borrow = true,
            "flatten" => self.flatten = true,
            "transparent" => self.transparent = true,
            "deny_unknown_fields" => self.denies_unknown = true,
            "untagged" => self.untagged = true,
            "other" => self.other = true,
            "tag" => self.tag = text,
            "content" => self.content = text,
            _ => {}
        }
    }
}

impl Sided<Option<String>> {
    /// Takes `"both"`, or `(serialize = "one", deserialize = "other")`.
    fn set(&mut self, value: TokenStream) {
        if let Ok(both) = syn::parse2::<LitStr>(value.clone()) {
            *self = Self { written: Some(both.value()), read: Some(both.value()) };
        } else if let Some(TokenTree::Group(group)) = value.into_iter().next() {
            for argument in arguments.parse2(group.stream()).unwrap_or_default() {
                let slot =
                    if argument.key == "serialize" { &mut self.written } else { &mut self.read };
                *slot = argument.parse::<LitStr>("").ok().map(|name| name.value());
            }
        }
    }
}
