//! `#[formatters]` and `#[negotiate]` as attribute macros.

mod attributes;
mod controller;
mod function;
mod listing;
mod openapi;
mod options;
mod signature;
mod spec;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Ident, Item};

pub use self::options::Attribute;
use self::options::Options;
use crate::errors::Errors;
use crate::list::{ABOVE_DERIVE, List};
use crate::syntax::{Root, mentions};

pub fn expand(attribute: Attribute, arguments: TokenStream, item: Item) -> TokenStream {
    let mut errors = Errors::default();
    let here = Ident::new("here", Span::call_site());
    let expanded = match item {
        Item::Struct(_) | Item::Enum(_) if attribute == Attribute::Formatters => {
            on_type(arguments, &item, &mut errors)
        }
        Item::Fn(_) | Item::Impl(_) | Item::Mod(_) => {
            if !cfg!(feature = "web") {
                errors.add(
                    &here,
                    "handlers need a web framework: turn on conneg's feature `axum` or `actix`",
                );
                return quote!(#errors #item);
            }
            let options = Options::parse(attribute, arguments, &here, &mut errors);
            controller::expand(options, item, &mut errors)
        }
        _ => {
            let places = "an `async fn`, an `impl` block or an inline `mod`";
            match attribute {
                Attribute::Formatters => errors.add(
                    &here,
                    format_args!("`#[formatters]` goes on a struct, an enum, {places}"),
                ),
                Attribute::Negotiate => errors.add(
                    &here,
                    format_args!(
                        "`#[negotiate]` goes on {places}; a type takes `#[derive(Representable)]`"
                    ),
                ),
            }
            item.into_token_stream()
        }
    };
    quote!(#errors #expanded)
}

/// Below the derive, the list is the derive's own and this runs only if it is spelled as a path.
fn on_type(arguments: TokenStream, item: &Item, errors: &mut Errors) -> TokenStream {
    let (attributes, name, generics) = match item {
        Item::Struct(item) => (&item.attrs, &item.ident, &item.generics),
        Item::Enum(item) => (&item.attrs, &item.ident, &item.generics),
        _ => return item.into_token_stream(),
    };
    let derive = Ident::new("Representable", Span::call_site());
    if attributes
        .iter()
        .any(|attribute| attribute.path().is_ident("derive") && mentions(attribute, &[&derive]))
    {
        errors.add(derive, ABOVE_DERIVE);
        return item.into_token_stream();
    }
    let list = List::parse(arguments, name, &mut Errors::default());
    let root = Root::new(list.crate_path.as_ref());
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let check = quote_spanned!(name.span()=> #root::__private::needs_derive::<#name #arguments>());
    quote! {
        #item

        const _: () = {
            #[allow(dead_code)]
            fn __conneg_check #parameters (_: &#name #arguments) #bounds {
                #check;
            }
        };
    }
}
