//! A handler as a type, and the checks on it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Type};

use super::listing::Listing;
use super::signature::{Body, Types, impl_trait_in, types_in, value_parts};
use crate::syntax::{Root, call_at, ends, label, only_argument};

pub struct Spec<'a> {
    root: &'a Root,
    listing: Option<&'a Listing>,
    types: &'a Types,
    /// The prefix of the items that stand beside the handler.
    prefix: &'a str,
    items: Vec<TokenStream>,
}

/// A handler's tokens, as far as they depend on its types.
pub struct Expanded {
    /// What stands beside the handler.
    pub items: Vec<TokenStream>,
    /// The type that implements `HandlerTypes`.
    pub handles: TokenStream,
    /// The return type, or its stand-in.
    pub checked: TokenStream,
    /// The same with any `impl Trait` left in, for the routed function to return.
    pub routed: TokenStream,
    /// An expression for the value's own conversions.
    pub own_responses: TokenStream,
    /// Whether the first argument is a typed path, as a `bool` argument, where it could be.
    pub is_typed_path: Option<TokenStream>,
    /// Whether the body that the signature spells out can be extracted, as a `bool` argument.
    pub is_readable: Option<TokenStream>,
    /// The list for an argument `Negotiation<T>`.
    pub by_hand: Option<TokenStream>,
    /// Checks that have to wait until a generic handler is given its types.
    pub late_checks: TokenStream,
    /// A statement that warns if the framework's own `Json` leaves the list unused.
    pub bare_json_warning: TokenStream,
}

impl<'a> Spec<'a> {
    pub fn new(
        root: &'a Root,
        listing: Option<&'a Listing>,
        types: &'a Types,
        prefix: &'a str,
    ) -> Self {
        Self { root, listing, types, prefix, items: Vec::new() }
    }

    pub fn expand(mut self) -> Expanded {
        let Self { root, types, listing, .. } = self;
        let private = quote!(#root::__private);
        let response = &types.response;
        let returned = self.alias("Returned", quote!(#response));
        let suits = match types.hides_value {
            true => quote!(false),
            false => self.probe(&[&returned], &["SUITS_AXUM", "SUITS_ACTIX"]),
        };
        let is_response = self.probe(&[&returned], &["IS_AXUM_RESPONSE", "IS_ACTIX_RESPONSE"]);
        let checked_as = |ty: &TokenStream| quote!(#private::Checked<#ty, #suits, #is_response>);
        let (checked, opaque) = (checked_as(&returned), &types.opaque_response);
        let checked = self.alias("Checked", checked);
        let routed = match impl_trait_in(opaque) {
            Some(_) => checked_as(&quote!(#opaque)),
            None => checked.clone(),
        };
        let value = self.alias("Value", quote!(<#checked as #private::IntoNegotiated>::Value));
        let writers = self.applied(&value, "OPENS_WRITER", "OPENS_OWN_WRITERS");

        // Each probe is a constant for the compiler to evaluate, so a handler with no body gets none.
        let may_read = !types.bodies().is_empty();
        let body = self.body();
        let body = self.alias("Body", body);
        let read = self.alias("Read", quote!(<#body as #private::BodyOf>::Value));
        let readers = match may_read {
            true => self.applied(&read, "OPENS_READER", "OPENS_OWN_READERS"),
            false => quote!(#private::NoReaders),
        };
        let is_readable = types.spelled_body().filter(|_| !types.is_generic(&read));
        let own = quote!(#private::Own);
        let is_readable = is_readable.map(|_| self.probe(&[&own, &read], &["OPENS_OWN_READERS"]));

        let nearest = listing.map_or(own, |Listing { types, .. }| quote!((#(#types,)*)));
        let (language, preconditions) = (self.takes("IS_LANGUAGE"), self.takes("IS_PRECONDITIONS"));
        let spec = quote!(#private::Spec<#checked, #writers, #body, #readers, #nearest, #language, #preconditions>);
        let handles = self.alias("Spec", spec);

        let mut report = quote!(<#handles as #private::HandlerTypes>::REPORT);
        let by_hand = types.by_hand().filter(|_| listing.is_some()).map(|(_, ty)| {
            let list = self.applied(&quote!(#ty), "OPENS_WRITER", "OPENS_OWN_WRITERS");
            let list = self.alias("ByHand", list);
            report.extend(quote!(.by_hand::<#ty, #list>()));
            list
        });
        let (response, body) = self.subjects();
        let (written, read) = (
            self.subject(Some(response), &value, "OPENS_OWN_WRITERS"),
            match may_read {
                true => self.subject(body, &read, "OPENS_OWN_READERS"),
                false => quote!(#private::Subject::NONE),
            },
        );
        let entries = listing.iter().flat_map(|listing| &listing.labels);
        let is_own_list = self.own_list().is_some();
        let is_extractable = is_readable.clone().unwrap_or(quote!(true));
        let findings = quote!(&#private::Findings {
            report: #report,
            entries: &[#(#entries),*],
            is_own_list: #is_own_list,
            response: #written,
            body: #read,
            is_extractable: #is_extractable,
        });

        let late_checks = if types.is_generic(&findings) {
            let checks = self.checks(&findings);
            quote!(#(const { #checks };)*)
        } else {
            let checks = self.checks(&quote!(__CONNEG_FINDINGS));
            self.items.push(quote!(const _: () = {
                const __CONNEG_FINDINGS: &#private::Findings = #findings;
                #(const _: () = #checks;)*
            };));
            TokenStream::new()
        };
        self.check_return(&returned, &quote!((#suits) | (#is_response)));
        let is_typed_path = types
            .possible_typed_path()
            .map(|path| self.probe(&[&quote!(#path)], &["IS_TYPED_PATH"]));
        let own_responses = self.own_responses(&returned);
        let bare_json_warning = self.bare_json_warning(&returned);
        Expanded {
            bare_json_warning,
            items: self.items,
            own_responses,
            handles,
            checked,
            routed,
            is_typed_path,
            is_readable,
            by_hand,
            late_checks,
        }
    }

    /// Asks for the value's own `IntoResponse` and `Responder`. A generic return type may lack the
    /// bounds to tell its value by, so there each type that is spelled out in it is asked too.
    fn own_responses(&self, returned: &TokenStream) -> TokenStream {
        let (root, types) = (self.root, self.types);
        let probe = quote!(#root::__private::Probe);
        let spelled = types_in(&types.response).into_iter().filter(|ty| types.is_generic(ty));
        let spelled =
            spelled.map(|ty| quote!(.or(#probe::<#ty>::OWN_AXUM, #probe::<#ty>::OWN_ACTIX)));
        quote! {
            #root::__private::OwnResponses::NONE
                .or(#probe::<#returned>::VALUES_OWN_AXUM, #probe::<#returned>::VALUES_OWN_ACTIX)
                #(#spelled)*
        }
    }

    /// The handler's own list, of which every entry must serve. Any may serve a hidden value.
    fn own_list(&self) -> Option<&'a Listing> {
        self.listing.filter(|listing| listing.is_own && !self.types.hides_value)
    }

    fn bare_json_warning(&self, returned: &TokenStream) -> TokenStream {
        let (root, response) = (self.root, &self.types.response);
        if self.listing.is_none() {
            return TokenStream::new();
        }
        let constant = Ident::new("RETURNS_JSON", ends(response).0);
        quote!({
            #[allow(unused_imports)]
            use #root::__private::NoBareJson as _;
            let () = #root::__private::Probe::<#returned>::#constant;
        })
    }

    /// The label of the first type within `spelled` that lacks a derive, or else `""`.
    fn culprit(&self, spelled: Option<&Type>, opens_own: &str) -> TokenStream {
        let (root, parts) = (self.root, spelled.map(value_parts).unwrap_or_default());
        let own = quote!(#root::__private::Own);
        let concrete = parts.into_iter().filter(|part| !self.types.is_generic(part));
        let cases = concrete.map(|part| {
            let (opens, label) = (self.probe(&[&own, &quote!(#part)], &[opens_own]), label(part));
            quote!((#opens, #label))
        });
        quote!(#root::__private::Check::first_lacking(&[#(#cases),*]))
    }

    /// Names a type, so that a mistake in it is reported once. A generic one stays spelled out.
    fn alias(&mut self, name: &str, ty: TokenStream) -> TokenStream {
        if self.types.is_generic(&ty) {
            return ty;
        }
        let name = format_ident!("{}{name}", self.prefix);
        self.items.push(quote!(#[allow(non_camel_case_types, unused_braces)] type #name = #ty;));
        quote!(#name)
    }

    /// A `bool` argument: whether any of the constants holds for `Probe<types>`. Nothing can be
    /// asked of a generic type, so there the result is yes, and a bound has to make it so.
    fn probe(&self, types: &[&TokenStream], constants: &[&str]) -> TokenStream {
        if types.iter().any(|ty| self.types.is_generic(ty)) {
            return quote!(true);
        }
        let root = self.root;
        let constants = constants.iter().map(|name| format_ident!("{name}"));
        let probe = quote!(#root::__private::Probe::<#(#types),*>);
        quote!({
            #[allow(unused_imports)]
            use #root::__private::Fallback as _;
            #(#probe::#constants)||*
        })
    }

    /// `value` is the type that is negotiated within `spelled`.
    fn subject(&self, spelled: Option<&Type>, value: &TokenStream, opens_own: &str) -> TokenStream {
        let (root, label, culprit) = (self.root, label(spelled), self.culprit(spelled, opens_own));
        let is_refused = if self.types.is_generic(value) {
            quote!(false)
        } else {
            self.probe(&[value], &["IS_REFUSED"])
        };
        quote!(#root::__private::Subject { label: #label, culprit: #culprit, is_refused: #is_refused })
    }

    /// The nearest list, with each entry closed that `value` lacks a trait for.
    fn applied(&self, value: &TokenStream, opens_entry: &str, opens_own: &str) -> TokenStream {
        let root = self.root;
        let gate = |entry: &TokenStream, opens| {
            let is_open = self.probe(&[entry, value], &[opens]);
            quote!(#root::__private::Gate<#entry, #is_open>)
        };
        let Some(listing) = self.listing else {
            return gate(&quote!(#root::__private::Own), opens_own);
        };
        let gates = listing.types.iter().map(|entry| gate(entry, opens_entry));
        quote!((#(#gates,)*))
    }

    fn body(&self) -> TokenStream {
        let root = self.root;
        let private = quote!(#root::__private);
        let pick = |first: &Type, otherwise: TokenStream| {
            let first = quote!(#first);
            let is_content = self.probe(&[&first], &["IS_CONTENT"]);
            quote!(#private::FirstOrElse<#first, #otherwise, #is_content>)
        };
        let bodies = self.types.bodies();
        let fallback = match bodies.last() {
            Some((argument, Body::Spelled(value))) if self.types.is_generic(argument) => {
                let sure = match only_argument(value, "Streamed") {
                    Some(row) => quote!(#private::SpelledBody<#row, true>),
                    None => {
                        let value = only_argument(value, "Located").unwrap_or(value);
                        quote!(#private::SpelledBody<#value>)
                    }
                };
                let is_optional = only_argument(argument, "Option").is_some();
                return if is_optional { quote!(::core::option::Option<#sure>) } else { sure };
            }
            Some((_, Body::Spelled(value))) => quote!(#private::SpelledBody<#value>),
            Some((_, Body::Unknown(Some(value)))) => {
                let is_readable =
                    self.probe(&[&quote!(#private::Own), &quote!(#value)], &["OPENS_OWN_READERS"]);
                quote!(#private::FirstOrElse<#private::PossibleBody<#value>, #private::NoBody, #is_readable>)
            }
            _ => quote!(#private::NoBody),
        };
        bodies.iter().fold(fallback, |otherwise, (argument, _)| pick(argument, otherwise))
    }

    /// A `bool` argument: whether the constant holds for any of the handler's arguments.
    fn takes(&self, constant: &str) -> TokenStream {
        let probes = self.types.unrecognized().map(|ty| self.probe(&[&quote!(#ty)], &[constant]));
        probes.reduce(|any, next| quote!({ (#any) | (#next) })).unwrap_or(quote!(false))
    }

    /// The response and the body, as errors name them.
    fn subjects(&self) -> (&'a Type, Option<&'a Type>) {
        let by_hand = self.types.by_hand().filter(|_| self.listing.is_some());
        let body = self.types.bodies().last().map(|(argument, body)| match body {
            Body::Spelled(value) => *value,
            Body::Unknown(_) => *argument,
        });
        (by_hand.map_or(&self.types.response, |(_, value)| value), body)
    }

    fn checks(&self, findings: &TokenStream) -> Vec<TokenStream> {
        let (root, (response, body)) = (self.root, self.subjects());
        let owner = quote!(#root::__private::Findings);
        let mut calls = vec![call_at(response, &owner, "check_response", findings.clone())];
        calls.extend(body.map(|body| call_at(body, &owner, "check_body", findings.clone())));
        let entries = self.own_list().into_iter().flat_map(|listing| &listing.places).enumerate();
        calls.extend(
            entries
                .map(|(at, entry)| call_at(entry, &owner, "check_entry", quote!(#findings, #at))),
        );
        calls
    }

    fn check_return(&mut self, returned: &TokenStream, suits: &TokenStream) {
        let (root, response) = (self.root, &self.types.response);
        let (text, is_negotiable) = (label(response), self.probe(&[returned], &["IS_NEGOTIABLE"]));
        let owner = quote!(#root::__private::Check);
        let culprit = self.culprit(Some(response), "OPENS_OWN_WRITERS");
        let call = call_at(
            response,
            owner,
            "return_type",
            quote!(#text, #culprit, #is_negotiable, #suits),
        );
        self.items.push(quote!(const _: () = #call;));
    }
}
