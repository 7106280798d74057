//! Which of a handler's attributes go to the routed function, and which stay with its body.

use syn::{Attribute, Meta, parse_quote};

use crate::syntax::is_named;

/// Attributes about the route: actix-web's macros, utoipa's `path` and axum's `debug_handler`.
const OF_ROUTE: [&str; 16] = [
    "doc",
    "deprecated",
    "get",
    "post",
    "put",
    "delete",
    "patch",
    "head",
    "options",
    "trace",
    "connect",
    "route",
    "routes",
    "path",
    "debug_handler",
    "must_use",
];

const OF_BOTH: [&str; 5] = ["cfg", "allow", "warn", "deny", "forbid"];

fn is_among(attribute: &Attribute, names: &[&str]) -> bool {
    names.iter().any(|name| is_named(attribute, name))
        || conditional(attribute).is_some_and(|inner| is_among(&inner, names))
}

/// The first attribute within a `cfg_attr`.
fn conditional(attribute: &Attribute) -> Option<Attribute> {
    let list = attribute.meta.require_list().ok().filter(|_| is_named(attribute, "cfg_attr"))?;
    let metas =
        list.parse_args_with(syn::punctuated::Punctuated::<Meta, syn::Token![,]>::parse_terminated);
    let inner = metas.ok()?.into_iter().nth(1)?;
    Some(parse_quote!(#[#inner]))
}

pub fn of_routed(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes
        .iter()
        .filter(|attribute| is_among(attribute, &OF_ROUTE) || is_among(attribute, &OF_BOTH))
}

pub fn conditions(attributes: &[Attribute]) -> Vec<&Attribute> {
    attributes.iter().filter(|attribute| is_named(attribute, "cfg")).collect()
}

/// A span keeps the handler's own name, though the body is in a function of another.
pub fn of_plain(attributes: &[Attribute], name: &str) -> Vec<Attribute> {
    let kept = attributes.iter().filter(|attribute| !is_among(attribute, &OF_ROUTE));
    kept.map(|attribute| {
        let path = attribute.path();
        match &attribute.meta {
            _ if !is_named(attribute, "instrument") => attribute.clone(),
            Meta::List(list) if names_span(list) => attribute.clone(),
            Meta::List(syn::MetaList { tokens, .. }) => {
                parse_quote!(#[#path(name = #name, #tokens)])
            }
            _ => parse_quote!(#[#path(name = #name)]),
        }
    })
    .collect()
}

fn names_span(list: &syn::MetaList) -> bool {
    let mut tokens = list.tokens.clone().into_iter().enumerate();
    tokens.any(|(position, token)| match token {
        proc_macro2::TokenTree::Literal(_) => position == 0,
        proc_macro2::TokenTree::Ident(word) => word == "name",
        _ => false,
    })
}
