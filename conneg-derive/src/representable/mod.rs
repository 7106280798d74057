//! `#[derive(Representable)]`: parse into a model, then expand its shape, bounds and checks.

mod bounds;
mod case;
mod checks;
mod marks;
mod model;
mod placement;
mod serde_attributes;
mod shape;

use proc_macro2::TokenStream;
use quote::quote;
use syn::DeriveInput;

use self::checks::Checks;
use self::model::Container;
use crate::errors::Errors;
use crate::list::{Expanded, Scope};
use crate::syntax::Root;

pub fn derive(input: &DeriveInput) -> TokenStream {
    let mut errors = Errors::default();
    let mut container = Container::parse(input, &mut errors);
    placement::check(&mut container, &mut errors);
    let listed_path = container.list.as_ref().and_then(|list| list.crate_path.as_ref());
    let root = Root::new(container.marks.crate_path.as_ref().or(listed_path));

    let list = container.list.as_ref().map(|list| list.expand(&root, "__ConnegEntry", Scope::Same));
    let Expanded { items: list_items, types: entries } = list.unwrap_or_default();
    let list_type = if entries.is_empty() {
        quote!(#root::__private::Unlisted)
    } else {
        quote!((#(#entries,)*))
    };
    let shapes = shape::constants(&container, &root);
    let Checks { report, items: checks } = checks::expand(&container, &root, &entries);

    let name = &input.ident;
    let (generics, arguments, own_bounds) = input.generics.split_for_impl();
    let bounded = bounds::generics(&container, &root);
    let bounds = &bounded.where_clause;
    let type_arguments =
        cfg!(all(feature = "web", feature = "utoipa")).then(|| type_arguments(input, &root));
    let rules = cfg!(feature = "rules").then(|| rules(input, &root));
    quote! {
        #errors

        #[allow(deprecated, unused_qualifications)]
        const _: () = {
            #(#list_items)*

            #[automatically_derived]
            impl #generics #root::Representable for #name #arguments #bounds {
                type Item = Self;
                type List = #list_type;
                #shapes

                fn for_each_item(&self, __conneg_visit: &mut dyn ::core::ops::FnMut(&Self)) {
                    __conneg_visit(self);
                }

                fn push_items<'__conneg>(&'__conneg self, __conneg_items: &mut ::std::vec::Vec<&'__conneg Self>) -> ::core::primitive::bool {
                    __conneg_items.push(self);
                    true
                }
            }

            #[automatically_derived]
            impl #generics #root::__private::Returnable for #name #arguments #own_bounds {
                #report
            }

            #type_arguments
            #rules
            #checks
        };
    }
}

/// Lets OpenAPI describe a generic type together with its arguments.
fn type_arguments(input: &DeriveInput, root: &Root) -> TokenStream {
    let (name, (generics, arguments, bounds)) = (&input.ident, input.generics.split_for_impl());
    let parameters: Vec<_> =
        input.generics.type_params().map(|parameter| &parameter.ident).collect();
    let list = parameters
        .iter()
        .rfold(quote!(()), |rest, first| quote!(#root::__private::TypeArgument<#first, #rest>));
    quote! {
        #[automatically_derived]
        impl #generics #root::__private::TypeArguments for #name #arguments #bounds {
            type Arguments = #list;
        }
    }
}

/// Finds the type's rules for `Valid`. Only here is the type known, and so which crate's trait it has.
fn rules(input: &DeriveInput, root: &Root) -> TokenStream {
    let (name, (generics, arguments, bounds)) = (&input.ident, input.generics.split_for_impl());
    quote! {
        #[allow(unused_imports)]
        use #root::__private::NoRules as _;

        #[automatically_derived]
        impl #generics #root::__private::Rules for #name #arguments #bounds {
            const VALIDATOR: #root::__private::RunRules<Self> = #root::__private::Probe::<Self>::VALIDATOR;
            const GARDE: #root::__private::RunRules<Self> = #root::__private::Probe::<Self>::GARDE;
        }
    }
}
