//! A handler as a type, and the checks on it.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Ident, Type};

use super::signature::{Body, Types};
use crate::list::List;
use crate::syntax::{Root, call_at, ends, label};

/// A handler's or a controller's list, as types.
pub struct Listing {
    types: Vec<TokenStream>,
    labels: Vec<String>,
    places: Vec<TokenStream>,
    /// Whether it stands on the handler itself.
    pub is_own: bool,
}

impl Listing {
    /// Also returns the items that the types need beside them.
    pub fn new(list: &List, root: &Root, prefix: &str, is_own: bool) -> (Self, TokenStream) {
        let expanded = list.expand(root, prefix);
        let places = list.entries.iter().map(|entry| entry.path.to_token_stream()).collect();
        (Self { types: expanded.types, labels: list.labels(), places, is_own }, expanded.items)
    }

    pub fn within(mut self, module: &Ident) -> Self {
        self.types = self.types.iter().map(|ty| quote!(#module::#ty)).collect();
        self
    }
}

pub struct Spec<'a> {
    root: &'a Root,
    listing: Option<&'a Listing>,
    types: &'a Types,
    /// The prefix of the items that stand beside the handler.
    prefix: &'a str,
    /// Whether the answer or the body has a type parameter in it, so that nothing can be probed.
    pub is_generic: bool,
    items: TokenStream,
}

/// A handler's tokens, as far as they depend on its types.
pub struct Expanded {
    pub items: TokenStream,
    /// The type that implements `Handles`.
    pub handles: TokenStream,
    /// The list for an argument `Negotiation<T>`.
    pub by_hand: Option<TokenStream>,
    /// Checks that have to wait until a generic handler is given its types.
    pub late_checks: TokenStream,
}

impl<'a> Spec<'a> {
    pub fn new(
        root: &'a Root,
        listing: Option<&'a Listing>,
        types: &'a Types,
        prefix: &'a str,
    ) -> Self {
        let is_generic_body =
            |(_, body): &(_, Body<'_>)| matches!(body, Body::Spelled(ty) if types.is_generic(ty));
        let is_generic = types.is_generic(&types.answer)
            || types.bodies().iter().any(is_generic_body)
            || types.by_hand().is_some_and(|(_, ty)| types.is_generic(ty));
        Self { root, listing, types, prefix, is_generic, items: TokenStream::new() }
    }

    /// `conditions` go on each item.
    pub fn expand(mut self, conditions: &TokenStream) -> Expanded {
        let (root, answer) = (self.root, &self.types.answer);
        let private = quote!(#root::__private);
        let returned = self.alias("Returned", quote!(#answer), conditions);
        let suits = self.probe(&[&returned], "SUITS_AXUM", Some("SUITS_ACTIX"));
        let checked =
            self.alias("Answer", quote!(#private::Checked<#returned, #suits>), conditions);
        let value = self.alias("Value", quote!(<#checked as #private::Answer>::Value), conditions);
        let writers = self.applied(&value, "OPENS_WRITER", "OPENS_OWN_WRITERS");

        let body = self.body();
        let body = self.alias("Body", body, conditions);
        let readers = self.applied(
            &quote!(<#body as #private::BodyOf>::Value),
            "OPENS_READER",
            "OPENS_OWN_READERS",
        );
        let nearest = self
            .listing
            .map_or(quote!(#private::Own), |Listing { types, .. }| quote!((#(#types,)*)));
        let language = self.language();
        let spec = quote!(#private::Spec<#checked, #writers, #body, #readers, #nearest, #language>);
        let handles = self.alias("Spec", spec, conditions);

        let by_hand = self.types.by_hand().filter(|_| self.listing.is_some()).map(|(_, ty)| {
            let list = self.applied(&quote!(#ty), "OPENS_WRITER", "OPENS_OWN_WRITERS");
            self.alias("ByHand", list, conditions)
        });
        let checks = self.checks(&handles, &returned, by_hand.as_ref());
        let Self { mut items, is_generic, .. } = self;
        if is_generic {
            return Expanded { items, handles, by_hand, late_checks: checks };
        }
        items.extend(quote!(#conditions const _: () = { #checks };));
        Expanded { items, handles, by_hand, late_checks: TokenStream::new() }
    }

    /// Names a type, so that a mistake in it is reported once. A generic one stays spelled out.
    fn alias(&mut self, name: &str, ty: TokenStream, conditions: &TokenStream) -> TokenStream {
        if self.is_generic {
            return ty;
        }
        let name = format_ident!("{}{name}", self.prefix);
        self.items.extend(
            quote!(#conditions #[allow(non_camel_case_types, unused_braces)] type #name = #ty;),
        );
        quote!(#name)
    }

    /// A `bool` argument: whether the constant, or the other one, holds for `Probe<types>`.
    fn probe(&self, types: &[&TokenStream], constant: &str, other: Option<&str>) -> TokenStream {
        if self.is_generic {
            return quote!(true);
        }
        let root = self.root;
        let constants = [constant].into_iter().chain(other).map(|name| format_ident!("{name}"));
        let probe = quote!(#root::__private::Probe::<#(#types),*>);
        quote!({
            #[allow(unused_imports)]
            use #root::__private::Fallback as _;
            #(#probe::#constants)||*
        })
    }

    /// The nearest list, with each entry closed that `value` lacks a trait for.
    fn applied(&self, value: &TokenStream, opens_entry: &str, opens_own: &str) -> TokenStream {
        let root = self.root;
        let gate = |entry: &TokenStream, opens| {
            let is_open = self.probe(&[entry, value], opens, None);
            quote!(#root::__private::Gate<#entry, #is_open>)
        };
        let Some(listing) = self.listing else {
            return gate(&quote!(#root::__private::Own), opens_own);
        };
        if self.is_generic && opens_entry == "OPENS_READER" && self.types.bodies().is_empty() {
            return quote!(#root::__private::Gate<#root::__private::Own, false>);
        }
        let gates = listing.types.iter().map(|entry| gate(entry, opens_entry));
        quote!((#(#gates,)*))
    }

    fn body(&self) -> TokenStream {
        let root = self.root;
        let private = quote!(#root::__private);
        let pick = |first: &Type, otherwise: TokenStream| {
            let first = quote!(#first);
            let is_content = self.probe(&[&first], "IS_CONTENT", None);
            quote!(#private::Pick<#first, #otherwise, #is_content>)
        };
        let bodies = self.types.bodies();
        let fallback = match bodies.last() {
            Some((_, Body::Spelled(value))) if self.is_generic => {
                return quote!(#private::Sure<#value>);
            }
            Some((argument, Body::Spelled(value))) if self.types.is_generic(argument) => {
                return quote!(#private::Sure<#value>);
            }
            Some((_, Body::Spelled(value))) => quote!(#private::Sure<#value>),
            _ if self.is_generic => return quote!(#private::NoBody),
            Some((_, Body::Unknown(Some(value)))) => {
                let is_readable = self.probe(
                    &[&quote!(#private::Own), &quote!(#value)],
                    "OPENS_OWN_READERS",
                    None,
                );
                quote!(#private::Pick<#private::Guess<#value>, #private::NoBody, #is_readable>)
            }
            _ => quote!(#private::NoBody),
        };
        bodies.iter().fold(fallback, |otherwise, (argument, _)| pick(argument, otherwise))
    }

    fn language(&self) -> TokenStream {
        let root = self.root;
        let concrete = self.types.arguments.iter().filter(|ty| !self.types.is_generic(ty));
        quote!({
            #[allow(unused_imports)]
            use #root::__private::Fallback as _;
            false #(| #root::__private::Probe::<#concrete>::IS_LANGUAGE)*
        })
    }

    fn checks(
        &self,
        handles: &TokenStream,
        returned: &TokenStream,
        by_hand: Option<&TokenStream>,
    ) -> TokenStream {
        let Self { root, types, listing, .. } = *self;
        let private = quote!(#root::__private);
        let mut report = quote!(<#handles as #private::Handles>::REPORT);
        let mut answer = &types.answer;
        if let (Some(list), Some((_, value))) = (by_hand, types.by_hand()) {
            report.extend(quote!(.by_hand::<#value, #list>()));
            answer = value;
        }
        let bodies = types.bodies();
        let body = bodies.last().map(|(argument, body)| match body {
            Body::Spelled(value) => *value,
            Body::Unknown(_) => *argument,
        });
        let (answer_label, body_label) = (label(answer), label(body));
        let entries = listing.iter().flat_map(|listing| &listing.labels);
        let is_own_list = listing.is_some_and(|listing| listing.is_own);
        let labels = quote! {
            &#private::Labels { entries: &[#(#entries),*], answer: #answer_label, body: #body_label, is_own_list: #is_own_list }
        };

        let name = format_ident!("report");
        let mut calls = vec![call_at(answer, &name, "check_answer", labels.clone())];
        calls.extend(body.map(|body| call_at(body, &name, "check_body", labels.clone())));
        let own_entries =
            listing.iter().filter(|listing| listing.is_own).flat_map(|listing| &listing.places);
        calls.extend(
            own_entries
                .enumerate()
                .map(|(at, entry)| call_at(entry, &name, "check_entry", quote!(#labels, #at))),
        );
        let blocks = calls.iter().map(|call| {
            // The name must have the hygiene of the place that the call was given.
            let name = call.clone().into_iter().next();
            quote!({ let #name = #report; #call; })
        });
        if self.is_generic {
            return quote!(#(const #blocks;)*);
        }
        let (first, last) = ends(&types.answer);
        let (at_answer, returned_label) = (root.at(first), label(&types.answer));
        let is_answer = self.probe(&[returned], "IS_ANSWER", None);
        let suits = self.probe(&[returned], "SUITS_AXUM", Some("SUITS_ACTIX"));
        let arguments = quote_spanned!(last=> (#returned_label, #is_answer, #suits));
        let check_return = quote_spanned!(first=> #at_answer::__private::check_return #arguments);
        quote!(const _: () = #check_return; #(const _: () = #blocks;)*)
    }
}
