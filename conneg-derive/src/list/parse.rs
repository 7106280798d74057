//! Parses a list, and reports every malformed entry and setting.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, ExprArray, Path, Token, parenthesized, token};

use super::{Entry, List, MAX_ENTRIES};
use crate::errors::Errors;
use crate::syntax::{Argument, arguments};

const EXAMPLE: &str = "as in `#[formatters(Json, Csv(delimiter = b';'))]`";

impl List {
    /// Keeps what is well-formed, so that the rest of the item is still checked.
    pub fn parse(tokens: TokenStream, attribute: impl ToTokens, errors: &mut Errors) -> Self {
        let (mut list, before) = (Self::default(), errors.count());
        let parsed = (|input: ParseStream<'_>| list.parse_items(input, errors)).parse2(tokens);
        errors.take(parsed);
        if list.entries.is_empty() && errors.count() == before {
            errors.add(attribute, format_args!("list at least one formatter, {EXAMPLE}"));
        }
        if let Some(extra) = list.entries.get(MAX_ENTRIES) {
            errors
                .add(&extra.path, format_args!("a list can have at most {MAX_ENTRIES} formatters"));
            list.entries.truncate(MAX_ENTRIES);
        }
        list
    }

    fn parse_items(&mut self, input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<()> {
        while !input.is_empty() {
            let item = self.parse_item(input, errors).and_then(|()| {
                let is_separated = input.is_empty() || input.peek(Token![,]);
                if is_separated {
                    Ok(())
                } else {
                    Err(input.error(format_args!("expected a comma, {EXAMPLE}")))
                }
            });
            errors.take(item);
            while !input.is_empty() && input.parse::<Option<Token![,]>>()?.is_none() {
                input.parse::<proc_macro2::TokenTree>()?;
            }
        }
        Ok(())
    }

    fn parse_item(&mut self, input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<()> {
        if input.peek(Token![crate]) && input.peek2(Token![=]) {
            input.parse::<Token![crate]>()?;
            input.parse::<Token![=]>()?;
            self.crate_path = Some(input.parse()?);
            return Ok(());
        }
        let not_a_path = input.error(format_args!("expected a formatter's type, {EXAMPLE}"));
        let path: Path = input.parse().map_err(|_| not_a_path)?;
        if input.peek(Token![=]) {
            return Err(syn::Error::new_spanned(
                path,
                format_args!("a setting goes after its formatter, {EXAMPLE}"),
            ));
        }
        let mut entry = Entry {
            path,
            name: None,
            media_types: None,
            also: None,
            charsets: None,
            own_settings: Vec::new(),
        };
        if input.peek(token::Paren) {
            let inside;
            parenthesized!(inside in input);
            let settings = arguments.parse2(inside.parse()?);
            errors
                .take(settings)
                .unwrap_or_default()
                .iter()
                .for_each(|setting| entry.set(setting, errors));
        }
        self.entries.push(entry);
        Ok(())
    }
}

impl Entry {
    fn set(&mut self, setting: &Argument, errors: &mut Errors) {
        let key = &setting.key;
        let (slot, example) = match key.to_string().as_str() {
            "media_types" => (&mut self.media_types, r#"["application/vnd.shop+json"]"#),
            "also" => (&mut self.also, r#"["text/plain"]"#),
            "charsets" => (&mut self.charsets, r#"["utf-16", "utf-8"]"#),
            "name" => {
                let name = errors.take(setting.parse(r#""excel""#));
                return errors.set_once(&mut self.name, name, key);
            }
            _ => {
                let mut known =
                    self.own_settings.iter().find(|(known, _)| known == key).map(|_| ());
                let value = errors.take(setting.parse::<Expr>("value")).filter(|_| known.is_none());
                errors.set_once(&mut known, None, key);
                return self.own_settings.extend(value.map(|value| (key.clone(), value)));
            }
        };
        let items = errors.take(setting.parse::<ExprArray>(example)).filter(|array| {
            if array.elems.is_empty() {
                errors.add(array, format_args!("list at least one, as in `{key} = {example}`"));
            }
            !array.elems.is_empty()
        });
        errors.set_once(slot, items.map(|array| array.elems.into_iter().collect()), key);
    }
}
