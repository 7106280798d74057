use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Ident};

use super::{Entry, List};
use crate::syntax::{Root, ends, label};

/// A list as types.
pub struct Expanded {
    /// Items that the types need beside them.
    pub items: TokenStream,
    /// A type for each entry.
    pub types: Vec<TokenStream>,
}

impl List {
    /// The items' names start with `prefix`.
    pub fn expand(&self, root: &Root, prefix: &str) -> Expanded {
        let mut items = TokenStream::new();
        let mut types = Vec::new();
        for (position, entry) in self.entries.iter().enumerate() {
            let name = format_ident!("{prefix}{position}");
            items.extend(entry.definition(root, &name));
            types.push(quote!(#name));
        }
        for (position, entry) in self.entries.iter().enumerate().skip(1) {
            let (first, last) = ends(&entry.path);
            let at_entry = root.at(first);
            let arguments = quote_spanned!(last=> (<(#(#types,)*) as #root::__private::List>::ENTRIES, #position));
            items.extend(
                quote_spanned!(first=> const _: () = #at_entry::__private::check_name #arguments;),
            );
        }
        Expanded { items, types }
    }

    pub fn labels(&self) -> Vec<String> {
        self.entries.iter().map(|entry| label(&entry.path)).collect()
    }
}

impl Entry {
    fn definition(&self, root: &Root, name: &Ident) -> TokenStream {
        let path = &self.path;
        let at_entry = root.at(path.span());
        let formatter = match self.built_in() {
            Some(built_in) => quote!(#at_entry::formats::#built_in),
            None => quote!(#path),
        };
        if self.built_in().is_some() && !self.has_settings() {
            return quote!(#[allow(non_camel_case_types)] pub(crate) type #name = #root::__private::Plain<#formatter>;);
        }
        let settings = self.settings(root);
        quote! {
            #[doc(hidden)]
            #[allow(non_camel_case_types, unreachable_pub, missing_debug_implementations)]
            pub enum #name {}

            #[allow(private_bounds, unused_imports, clippy::wildcard_imports)]
            const _: () = {
                // In scope, the built-in names are suggested for a misspelt one.
                use #root::formats::*;

                enum __Settings {}

                impl #root::__private::Configured for __Settings {
                    type Formatter = #formatter;
                    #settings
                }

                #root::__forward_entry!(#name => #root::__private::Of<__Settings>);
            };
        }
    }

    fn settings(&self, root: &Root) -> TokenStream {
        let defaults = quote!(<Self::Formatter as #root::Formatter>);
        let calls = self.own_settings.iter().map(|(key, value)| {
            let arguments = quote_spanned!(ends(value).1=> (#value));
            quote_spanned!(key.span()=> .#key #arguments)
        });
        let mut settings =
            quote!(const FORMATTER: Self::Formatter = #defaults::DEFAULT #(#calls)*;);
        if let Some(name) = &self.name {
            settings.extend(quote!(const NAME: &'static str = #name;));
        }
        if let Some(charsets) = &self.charsets {
            let charsets = checked(root, "Charset", charsets);
            settings.extend(quote!(const CHARSETS: &'static [#root::Charset] = #charsets;));
        }
        let also = self.also.as_deref().unwrap_or_default();
        let media_types = match &self.media_types {
            Some(replaced) => {
                settings.extend(quote!(
                    const SUFFIX: ::core::option::Option<&'static str> =
                        ::core::option::Option::None;
                ));
                checked(root, "MediaType", replaced.iter().chain(also))
            }
            None if also.is_empty() => return settings,
            None => {
                let defaults = quote!(<<__Settings as #root::__private::Configured>::Formatter as #root::Formatter>::MEDIA_TYPES);
                let (count, also) = (also.len(), checked(root, "MediaType", also));
                quote!(&#root::__private::join::<{ #defaults.len() + #count }>(#defaults, #also))
            }
        };
        settings.extend(
            quote!(const MEDIA_TYPES: &'static [#root::MediaType<'static>] = #media_types;),
        );
        settings
    }
}

/// A slice of `Type::new(text)`. Each is a constant of its own, so that each bad one is reported.
fn checked<'a>(
    root: &Root,
    type_name: &str,
    texts: impl IntoIterator<Item = &'a Expr>,
) -> TokenStream {
    let lifetime = (type_name == "MediaType").then(|| quote!(<'static>));
    let items = texts.into_iter().map(|text| {
        let (at_text, type_name) = (root.at(text.span()), Ident::new(type_name, text.span()));
        quote_spanned!(text.span()=> {
            const CHECKED: #root::#type_name #lifetime = #at_text::#type_name::new(#text);
            CHECKED
        })
    });
    quote!(&[#(#items),*])
}
