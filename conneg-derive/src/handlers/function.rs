//! One handler: the function as written, and the one that is routed in its place.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Attribute, Block, FnArg, Ident, ItemFn, Signature, Visibility, parse_quote};

use super::attributes;
use super::listing::Listing;
use super::signature::{self, Owner, Types, impl_trait_in};
use super::spec::{Expanded, Spec};
use crate::errors::Errors;
use crate::syntax::Root;

/// Both frameworks take 16 extractors, and one is conneg's.
const MAX_ARGUMENTS: usize = 15;

pub struct Function<'a> {
    pub attributes: &'a mut Vec<Attribute>,
    pub visibility: &'a Visibility,
    pub signature: &'a Signature,
    pub body: &'a Block,
}

pub struct Expansion {
    /// Items that cannot stand in an `impl` block.
    pub beside: TokenStream,
    pub functions: TokenStream,
}

impl<'a> Function<'a> {
    pub fn of_item(item: &'a mut ItemFn) -> Self {
        Self {
            attributes: &mut item.attrs,
            visibility: &item.vis,
            signature: &item.sig,
            body: &item.block,
        }
    }

    pub fn name(&self) -> String {
        self.signature.ident.unraw().to_string()
    }

    /// Says whether it can be a handler, and if not, why.
    fn validate(&self, types: &Types, listing: Option<&Listing>, errors: &mut Errors) -> bool {
        let (signature, before) = (self.signature, errors.count());
        if signature.asyncness.is_none() {
            errors.add(signature.fn_token, "a handler is an `async fn`; add `async`");
        }
        if let Some(receiver) = signature.receiver() {
            errors.add(receiver, "a handler takes no `self`; take shared data through the framework's state extractor");
        }
        if let Some(opaque) = impl_trait_in(&types.response) {
            errors.add(
                opaque,
                "conneg cannot see through `impl Trait` to negotiate the value; name its type, \
                 or return `impl IntoResponse` or `impl Responder` with the value in a `Content`",
            );
        }
        for opaque in types.arguments.iter().filter_map(impl_trait_in) {
            errors.add(opaque, "a handler's argument cannot be `impl Trait`; name its type, or use a type parameter");
        }
        if let Some(extra) = signature.inputs.iter().nth(MAX_ARGUMENTS) {
            errors.add(
                extra,
                format_args!("a handler can take {MAX_ARGUMENTS} arguments; group some in a tuple"),
            );
        }
        if types.negotiates_generic() && !listing.is_some_and(|listing| listing.is_own) {
            errors.add(
                &signature.ident,
                "a generic handler needs a list of its own, since conneg cannot see here which formatters fit: \
                 put `#[formatters(Json, Xml)]` on it, and each of them must then fit",
            );
        }
        errors.count() == before
    }

    /// For a function that has caused an error: itself under its plain name, and under its own
    /// one that any router takes, so that routing it adds no second error.
    pub fn stand_in(&self, root: &Root) -> TokenStream {
        let Self { attributes, visibility, signature, body } = self;
        let Signature { ident: name, generics, .. } = signature;
        let (plain, bounds) = (self.plain_signature(), &generics.where_clause);
        let routed_attributes = attributes::of_routed(attributes);
        let plain_attributes = attributes::of_plain(attributes, &self.name());
        quote! {
            #(#routed_attributes)*
            #visibility async fn #name #generics () -> #root::Problem #bounds {
                #root::Problem::new(500, "")
            }

            #(#plain_attributes)*
            #visibility #plain #body
        }
    }

    fn plain_signature(&self) -> Signature {
        let ident = format_ident!("{}_plain", self.name(), span = self.signature.ident.span());
        Signature { ident, ..self.signature.clone() }
    }
}

pub fn expand(
    function: Function<'_>,
    owner: Option<&Owner<'_>>,
    listing: Option<&Listing>,
    root: &Root,
    errors: &mut Errors,
) -> Expansion {
    // An inner attribute means the same as an outer one, and only an outer one can be moved.
    function.attributes.iter_mut().for_each(|attribute| attribute.style = syn::AttrStyle::Outer);
    let (name, types) = (function.name(), Types::of(function.signature, owner, root));
    if !function.validate(&types, listing, errors) {
        return Expansion { beside: TokenStream::new(), functions: function.stand_in(root) };
    }
    let mut plain = function.plain_signature();
    let Function { attributes, visibility, signature, body } = function;
    let conditions = attributes::conditions(attributes);
    let conditions = quote!(#(#conditions)*);
    let Expanded {
        mut items,
        handles,
        checked,
        routed,
        own_responses,
        is_typed_path,
        is_readable,
        by_hand,
        late_checks,
        bare_json_warning,
    } = Spec::new(root, listing, &types, &format!("__conneg_{name}_")).expand();
    let described = (!types.is_generic(&handles)).then(|| {
        super::openapi::describe(
            attributes,
            &signature.ident,
            &types,
            owner.is_some(),
            &handles,
            root,
        )
    });

    if let (Some(list), Some((position, value))) = (&by_hand, types.by_hand())
        && let FnArg::Typed(argument) = &mut plain.inputs[position]
    {
        // The user's own path stays in use, so that its import does.
        let written = &argument.ty;
        *argument.ty =
            parse_quote!(<#written as #root::__private::WithList<#value, #list>>::Listed);
    }
    let mut generics = signature.generics.clone();
    if types.negotiates_generic() {
        let bounds = &mut generics.make_where_clause().predicates;
        bounds.push(parse_quote!(#handles: #root::__private::HandlerTypes<Returned = #checked>));
        bounds.push(parse_quote!(#checked: #root::__private::IntoNegotiated + 'static));
    }
    let bounds = &generics.where_clause;

    let argument_types = plain.inputs.iter().filter_map(|input| match input {
        FnArg::Typed(argument) => Some(argument),
        FnArg::Receiver(_) => None,
    });
    let (names, mut arguments): (Vec<_>, Vec<_>) = argument_types
        .enumerate()
        .map(|(position, argument)| {
            let (name, ty) = (
                Ident::new(&format!("__conneg_argument{position}"), Span::mixed_site()),
                &argument.ty,
            );
            let conditions = attributes::conditions(&argument.attrs);
            if types.spelled_body().is_some_and(|(body, _)| body == position)
                && let Some(is_readable) = is_readable.as_ref().filter(|_| !types.is_generic(ty))
            {
                let ty = &types.arguments[position];
                let argument = quote!(<#ty as #root::__private::Argument<#is_readable>>);
                return (quote!(#argument::admitted(#name)), quote!(#name: #argument::Extracted));
            }
            (quote!(#(#conditions)* #name), quote!(#(#conditions)* #name: #ty))
        })
        .unzip();
    let negotiated = Ident::new("__conneg_negotiated", Span::mixed_site());
    let hint = format_ident!("__conneg_call_{name}_plain_instead");
    items.push(quote! {
        #[doc(hidden)]
        #[allow(non_camel_case_types, unreachable_pub, missing_debug_implementations)]
        pub enum #hint {}
    });
    let named = if types.is_generic(&handles) {
        quote!((#hint, #handles))
    } else {
        items.push(quote! {
            impl #root::__private::Routed for #hint {
                const ENDPOINT: &'static #root::Endpoint = <#handles as #root::__private::HandlerTypes>::ENDPOINT;
            }
        });
        quote!(#hint)
    };
    let for_aide = cfg!(feature = "aide").then(|| quote!(, #checked));
    let mut first = quote!(#root::__private::Negotiated<#named #for_aide>);
    let sort_arguments = is_typed_path.map(|is_typed_path| {
        let (name, ty) = (&names[0], &types.arguments[0]);
        let order = quote!(<(#first, #ty) as #root::__private::ArgumentOrder<#is_typed_path>>);
        (first, arguments[0]) = (quote!(#order::First), quote!(#name: #order::Second));
        quote!(let (#negotiated, #name) = #order::sorted(#negotiated, #name);)
    });
    let (routed_name, plain_name) = (&signature.ident, &plain.ident);
    let endpoint_name = format_ident!("{name}_endpoint");
    let through = owner.map(|_| quote!(Self::));
    let parameters = signature::parameters(&signature.generics);
    let run_late_checks = (!late_checks.is_empty())
        .then(|| quote!(let _ = #through #endpoint_name::<#(#parameters),*>();));
    let routed_attributes = attributes::of_routed(attributes);
    let plain_attributes = attributes::of_plain(attributes, &name);
    let plain_doc = format!("`{name}` as it was written, for calling without a request.");
    let endpoint_doc = format!("The media types of `{name}`.");
    let functions = quote! {
        #(#routed_attributes)*
        #[allow(private_interfaces, private_bounds, clippy::too_many_arguments, clippy::future_not_send, clippy::type_complexity, clippy::used_underscore_binding, unused_braces)]
        #visibility async fn #routed_name #generics (
            #negotiated: #first,
            #(#arguments),*
        ) -> #root::__private::NegotiatedResponse<#routed> #bounds {
            #[allow(unused_imports)]
            use #root::__private::NoOwnResponse as _;
            #run_late_checks
            #sort_arguments
            #bare_json_warning
            #negotiated.run::<#handles, _, _>(#through #plain_name::<#(#parameters),*>(#(#names),*), #own_responses).await
        }

        #[doc = #plain_doc]
        #(#plain_attributes)*
        #[allow(clippy::unused_async, clippy::unused_async_trait_impl, clippy::missing_errors_doc, clippy::missing_panics_doc)]
        #visibility #plain #body

        #[doc = #endpoint_doc]
        #conditions
        #[allow(dead_code, private_bounds, clippy::extra_unused_type_parameters, clippy::extra_unused_lifetimes)]
        #[must_use]
        #visibility const fn #endpoint_name #generics () -> &'static #root::Endpoint #bounds {
            #late_checks
            <#named as #root::__private::Routed>::ENDPOINT
        }
    };
    let list_items = listing.iter().filter(|listing| listing.is_own).flat_map(|own| &own.items);
    let items = list_items.chain(&items);
    Expansion { beside: quote!(#(#conditions #items)* #described), functions }
}
