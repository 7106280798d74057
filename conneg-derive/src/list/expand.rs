//! Turns a list into types: one for each entry, with its settings as constants.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Ident, Path, parse_quote};

use super::{Entry, List, local};
use crate::syntax::{Root, call_at, ends, label};

/// A list as types.
#[derive(Default)]
pub struct Expanded {
    /// Items that the types need beside them.
    pub items: Vec<TokenStream>,
    /// A type for each entry.
    pub types: Vec<TokenStream>,
}

/// Where a list's items go.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// Where the list was written.
    Same,
    /// Into the module that it stands on. Names are looked up outside that first, then inside.
    Module,
}

impl List {
    /// The items' names start with `prefix`.
    pub fn expand(&self, root: &Root, prefix: &str, scope: Scope) -> Expanded {
        let Expanded { mut items, mut types } = Expanded::default();
        for (position, entry) in self.entries.iter().enumerate() {
            let name = format_ident!("{prefix}{position}");
            match entry.built_in().filter(|_| !entry.has_settings()) {
                Some(built_in) => items.push(quote! {
                    #[allow(non_camel_case_types)]
                    type #name = #root::__private::Plain<#root::formats::#built_in>;
                }),
                None => items.extend(entry.definition(root, &name, scope)),
            }
            types.push(quote!(#name));
        }
        for (position, entry) in self.entries.iter().enumerate() {
            if self.entries[..position].iter().any(|earlier| entry.may_share_name(earlier)) {
                let entries = quote!(<(#(#types,)*) as #root::__private::List>::ENTRIES);
                items.push(check(root, &entry.path, "name", quote!(#entries, #position)));
            }
        }
        Expanded { items, types }
    }

    pub fn labels(&self) -> Vec<String> {
        self.entries.iter().map(|entry| label(&entry.path)).collect()
    }
}

impl Entry {
    fn definition(&self, root: &Root, name: &Ident, scope: Scope) -> [TokenStream; 2] {
        let formatter = match (self.built_in(), scope) {
            (Some(built_in), _) => quote!(#root::formats::#built_in),
            _ if self.overridable().is_some() => quote! {
                <__ConnegSettings as #root::__private::Resolved>::Formatter
            },
            (None, Scope::Same) => self.path.to_token_stream(),
            (None, Scope::Module) => from_inside(&self.path).to_token_stream(),
        };
        // In scope, the built-in names are suggested for a misspelt one.
        let built_ins = self.path.get_ident().map(|_| quote!(use #root::__private::reserved::*;));
        let resolved = self.overridable().map(|name| resolution(root, name, scope));
        let outside = (scope == Scope::Module).then(|| {
            quote!(
                use super::*;
            )
        });
        let (configured, settings, checks) =
            (self.configured(root), self.settings(root), self.checks(root));
        let entry = quote! {
            #[doc(hidden)]
            #[allow(non_camel_case_types, unreachable_pub, missing_debug_implementations)]
            pub enum #name {}
        };
        let implementation = quote! {
            #[allow(private_bounds, unused_imports, clippy::wildcard_imports)]
            const _: () = {
                enum __ConnegSettings {}

                #root::__forward_entry!(#name => #root::__private::Of<__ConnegSettings>);

                #built_ins
                #resolved
                const _: () = {
                    #outside

                    impl #root::__private::Configured for __ConnegSettings {
                        type Formatter = #formatter;
                        #settings
                    }

                    #configured
                    #checks
                };
            };
        };
        [entry, implementation]
    }

    /// The formatter with its own settings, as a free constant: `cargo check` evaluates those.
    fn configured(&self, root: &Root) -> Option<TokenStream> {
        if self.own_settings.is_empty() {
            return None;
        }
        let private = quote!(#root::__private);
        // Each is a step of its own, so that a misspelt setting does not hide the next.
        let steps = self.own_settings.iter().map(|(key, value)| {
            let arguments = quote_spanned!(ends(value).1=> (#value));
            let so_far = Ident::new("__conneg_formatter", key.span());
            let call = quote_spanned!(key.span()=> #so_far.#key #arguments);
            quote!({ let #so_far = __conneg_formatter; #call })
        });
        let formatter = quote!(<__ConnegSettings as #private::Configured>::Formatter);
        Some(quote! {
            const __CONNEG_FORMATTER: #formatter = {
                use #private::CommonSettings as _;
                let mut __conneg_formatter = <#formatter as #root::Formatter>::DEFAULT;
                #(__conneg_formatter = #steps;)*
                __conneg_formatter
            };
        })
    }

    fn settings(&self, root: &Root) -> TokenStream {
        let private = quote!(#root::__private);
        let defaults =
            quote!(<<__ConnegSettings as #private::Configured>::Formatter as #root::Formatter>);
        let mut settings = TokenStream::new();
        if !self.own_settings.is_empty() {
            settings.extend(quote!(
                const FORMATTER: Self::Formatter = __CONNEG_FORMATTER;
            ));
        }
        if let Some(name) = &self.name {
            settings.extend(quote!(const NAME: &'static ::core::primitive::str = #name;));
        }
        if let Some(names) = &self.charsets {
            let charsets = quote!(&#private::charsets([#(#names),*]));
            settings.extend(quote!(const CHARSETS: &'static [#root::Charset] = #charsets;));
        }
        let added: Vec<_> = self.media_types.iter().chain(&self.also).flatten().collect();
        let count = added.len();
        let (kept, count) = match self.media_types {
            None if added.is_empty() => return settings,
            None => {
                (quote!(#defaults::MEDIA_TYPES), quote!({ #defaults::MEDIA_TYPES.len() + #count }))
            }
            Some(_) => {
                let option = quote!(::core::option::Option);
                settings.extend(
                    quote!(const SUFFIX: #option<&'static ::core::primitive::str> = #option::None;),
                );
                (quote!(&[]), quote!(#count))
            }
        };
        settings.extend(quote! {
            const MEDIA_TYPES: &'static [#root::MediaType<'static>] =
                &#private::media_types::<#count>(#kept, &[#(#added),*]);
        });
        settings
    }

    /// A constant for each value, so that each bad one is reported.
    fn checks(&self, root: &Root) -> TokenStream {
        let media_types = self.media_types.iter().chain(&self.also).flatten();
        media_types
            .map(|text| check(root, text, "media_type", quote!(#text)))
            .chain(
                self.charsets
                    .iter()
                    .flatten()
                    .map(|name| check(root, name, "charset", quote!(#name))),
            )
            .collect()
    }
}

/// Resolves a name that is [overridable](super::OVERRIDABLE): to what it means where the list stands if that is
/// a formatter, and else to conneg's. Each glob import hides the names of the blocks around it, so
/// the name is looked up in the application's modules first and among conneg's formatters last.
fn resolution(root: &Root, name: &Ident, scope: Scope) -> TokenStream {
    let private = quote!(#root::__private);
    let nearest = quote!(impl #private::Lookup<true> for __ConnegSettings { type Found = #name; });
    let (in_function, in_module) = match scope {
        Scope::Same if local::is_declared_in_function(name) => (Some(nearest), None),
        Scope::Same => (None, Some(nearest)),
        Scope::Module => (None, Some(quote!(const _: () = { use super::*; #nearest };))),
    };
    // Where conneg's is behind a feature that is off, this finds the application's too.
    let outside = (scope == Scope::Module).then(|| {
        quote!(
            use super::*;
        )
    });
    quote! {
        #in_function
        const _: () = {
            #outside
            const _: () = {
                use #root::formats::*;
                impl #private::Lookup<false> for __ConnegSettings { type Found = #name; }
                const _: () = { use self::*; #in_module };
            };
        };
        const _: () = {
            use #private::NotAFormatter as _;
            const __CONNEG_IS_OWN: ::core::primitive::bool = <#private::Candidate<<__ConnegSettings as #private::Lookup<true>>::Found>>::IS_FORMATTER;
            impl #private::Resolved for __ConnegSettings {
                type Formatter = <Self as #private::Lookup<__CONNEG_IS_OWN>>::Found;
            }
        };
    }
}

fn check(root: &Root, place: impl ToTokens, name: &str, arguments: TokenStream) -> TokenStream {
    let call = call_at(place, quote!(#root::__private::Check), name, arguments);
    quote!(const _: () = #call;)
}

/// A path that was written outside a module, for use inside it with the outer names in scope.
fn from_inside(path: &Path) -> Path {
    let mut segments = path.segments.iter();
    match segments.next() {
        Some(first) if first.ident == "super" => parse_quote!(#first::#path),
        Some(first) if first.ident == "self" && segments.len() > 0 => parse_quote!(#(#segments)::*),
        _ => path.clone(),
    }
}
