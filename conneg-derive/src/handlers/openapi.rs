//! Connects a handler's `#[utoipa::path]` to its tables.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Attribute, Ident, ImplItem, ItemImpl, Meta, MetaList};

use super::attributes;
use super::signature::Types;
use crate::syntax::{Root, is_named};

/// The arguments of utoipa's attribute, if this is it.
fn arguments(attribute: &Attribute) -> Option<&TokenStream> {
    let is_utoipa = cfg!(feature = "utoipa") && is_named(attribute, "path");
    attribute.meta.require_list().ok().filter(|_| is_utoipa).map(|list| &list.tokens)
}

/// The user's own type for the operation, from `impl_for = Name`.
fn chosen_type(arguments: &TokenStream) -> Option<Ident> {
    let mut tokens = arguments.clone().into_iter();
    tokens.find(|token| matches!(token, TokenTree::Ident(key) if key == "impl_for"))?;
    match tokens.nth(1)? {
        TokenTree::Ident(name) => Some(name),
        _ => None,
    }
}

/// The type that utoipa's `paths(name)` looks for.
fn usual_type(name: &Ident) -> Ident {
    format_ident!("__path_{}", name.unraw())
}

/// utoipa cannot declare a method's type from within the `impl` block, so these stand beside it.
pub fn types_beside(block: &ItemImpl) -> TokenStream {
    let types = block.items.iter().filter_map(|member| {
        let ImplItem::Fn(method) = member else { return None };
        method.attrs.iter().find_map(arguments).filter(|found| chosen_type(found).is_none())?;
        let (name, conditions) =
            (usual_type(&method.sig.ident), attributes::conditions(&method.attrs));
        Some(
            quote!(#(#conditions)* #[doc(hidden)] #[allow(non_camel_case_types)] pub struct #name;),
        )
    });
    types.collect()
}

/// `arguments` with one more entry in `responses(…)`.
fn with_response(arguments: &TokenStream, response: &TokenStream) -> TokenStream {
    let mut tokens: Vec<_> = arguments.clone().into_iter().collect();
    for at in 1..tokens.len() {
        if let (TokenTree::Ident(key), TokenTree::Group(written)) = (&tokens[at - 1], &tokens[at])
            && key == "responses"
        {
            let written = written.stream();
            tokens[at] = Group::new(Delimiter::Parenthesis, quote!(#response, #written)).into();
            return tokens.into_iter().collect();
        }
    }
    quote!(responses(#response), #arguments)
}

/// Rewrites the attribute, or takes it off a method, and returns the items that complete it.
pub fn describe(
    attributes: &mut Vec<Attribute>,
    name: &Ident,
    types: &Types,
    is_method: bool,
    handles: &TokenStream,
    root: &Root,
) -> TokenStream {
    let Some((position, written)) = attributes
        .iter()
        .enumerate()
        .find_map(|(position, attribute)| Some((position, arguments(attribute)?.clone())))
    else {
        return TokenStream::new();
    };
    let chosen = chosen_type(&written);
    let described = chosen.clone().unwrap_or_else(|| usual_type(name));
    let components = format_ident!("__conneg_{}_Components", name.unraw());
    let mut rewritten =
        with_response(&written, &quote!((status = 599, body = inline(#components))));
    if is_method && chosen.is_none() {
        rewritten = quote!(impl_for = #described, #rewritten);
    }
    if let Meta::List(MetaList { tokens, .. }) = &mut attributes[position].meta {
        *tokens = rewritten;
    }

    // utoipa reads a method's doc comment and parameters from a function that is never called.
    let stand_in = is_method.then(|| {
        let attribute = attributes.remove(position);
        let is_read = |other: &&Attribute| is_named(other, "doc") || is_named(other, "deprecated");
        let (read, types) = (attributes.iter().filter(is_read), &types.arguments);
        let names = (0..types.len()).map(|at| format_ident!("__conneg_argument{at}"));
        quote!(#attribute #(#read)* #[allow(dead_code, clippy::all, clippy::pedantic)] fn #name(#(#names: #types),*) {})
    });
    let (conditions, private) = (attributes::conditions(attributes), quote!(#root::__private));
    // As in utoipa's own output, the path leads to the application's version of it.
    let operation = quote!(utoipa::openapi::path::Operation);
    let schema = |value: TokenStream| {
        let probe = quote!(#private::Probe::<<#value as #root::Representable>::Item, #operation>);
        quote!(#private::ValueSchema::of::<#value>(#probe::COMPOSED, #probe::SCHEMA))
    };
    let arguments = types.arguments.iter().filter(|ty| !types.is_generic(ty));
    let handles = quote!(<#handles as #private::HandlerTypes>);
    let response = schema(quote!(<#handles::Returned as #private::IntoNegotiated>::Value));
    let body = schema(quote!(<#handles::Body as #private::BodyOf>::Value));
    quote! {
        #(#conditions)*
        #[allow(non_camel_case_types)]
        type #components = #private::Components<#described, #operation>;

        #(#conditions)*
        const _: () = {
            #[allow(unused_imports)]
            use #private::{Fallback as _, NoSchema as _};

            #stand_in

            impl #private::Described for #described {
                type Operation = #operation;
                const ENDPOINT: &'static #root::Endpoint = #handles::ENDPOINT;
                const RESPONSE: #private::ValueSchema<#operation> = #response;
                const BODY: #private::ValueSchema<#operation> = #body;
                const QUERIES: &'static [::core::option::Option<&'static #root::shape::Layout>] =
                    &[#(#private::Probe::<#arguments>::QUERY),*];
            }

            // utoipa's macros call this by its path, where it hides the one of their trait.
            impl #described {
                #[doc(hidden)]
                #[must_use]
                pub fn operation() -> #operation {
                    <#operation as #private::Complete<Self>>::complete()
                }
            }
        };
    }
}
