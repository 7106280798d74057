//! The macros of `conneg`, which re-exports and documents their use.

#![expect(missing_docs, reason = "rustdoc would add it to the documentation in `conneg`")]

mod errors;
mod handlers;
mod list;
mod representable;
mod syntax;

use proc_macro::TokenStream;

#[proc_macro_derive(Representable, attributes(representable, formatters, serde))]
pub fn derive_representable(input: TokenStream) -> TokenStream {
    representable::derive(&syn::parse_macro_input!(input)).into()
}

#[proc_macro_attribute]
pub fn formatters(arguments: TokenStream, item: TokenStream) -> TokenStream {
    handlers::expand(
        handlers::Attribute::Formatters,
        arguments.into(),
        syn::parse_macro_input!(item),
    )
    .into()
}

#[proc_macro_attribute]
pub fn negotiate(arguments: TokenStream, item: TokenStream) -> TokenStream {
    handlers::expand(
        handlers::Attribute::Negotiate,
        arguments.into(),
        syn::parse_macro_input!(item),
    )
    .into()
}
