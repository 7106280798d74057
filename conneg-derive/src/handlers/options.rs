//! The arguments of `#[formatters(…)]` and `#[negotiate(…)]`.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::Parser;
use syn::{Ident, Path};

use crate::errors::Errors;
use crate::list::List;
use crate::syntax::arguments;

#[derive(Clone, Copy, PartialEq)]
pub enum Attribute {
    Formatters,
    Negotiate,
}

/// What one of the two attributes asks for.
#[derive(Default)]
pub struct Options {
    pub list: Option<List>,
    pub crate_path: Option<Path>,
    pub skip: Option<Ident>,
}

impl Options {
    pub fn parse(
        attribute: Attribute,
        tokens: TokenStream,
        place: impl ToTokens,
        errors: &mut Errors,
    ) -> Self {
        let mut options = Self::default();
        if attribute == Attribute::Formatters {
            let mut list = List::parse(tokens, place, errors);
            options.crate_path = list.crate_path.take();
            options.list = Some(list).filter(|list| !list.entries.is_empty());
            return options;
        }
        let mut unknown = TokenStream::new();
        for argument in errors.take(arguments.parse2(tokens)).unwrap_or_default() {
            match argument.key.to_string().as_str() {
                "skip" => options.skip = Some(argument.key),
                "crate" => options.crate_path = errors.take(argument.parse("path::to::conneg")),
                _ => argument.key.to_tokens(&mut unknown),
            }
        }
        if !unknown.is_empty() {
            errors.add(
                unknown,
                "`#[negotiate]` takes only `skip` and `crate`; to list formatters, write `#[formatters(…)]` in its place",
            );
        }
        options
    }

    pub fn merge(self, other: Self, errors: &mut Errors) -> Self {
        if let (Some(_), Some(second)) = (&self.list, &other.list) {
            errors.add(
                &second.entries[0].path,
                "there is already a list here; move these formatters into it",
            );
        }
        Self {
            list: self.list.or(other.list),
            crate_path: self.crate_path.or(other.crate_path),
            skip: self.skip.or(other.skip),
        }
    }
}
