//! The constants whose failure is a compile error at a field or a list entry.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{GenericParam, Generics, Type, TypeParamBound, WherePredicate};

use super::model::{Container, Field};
use super::serde_attributes::Side;
use crate::syntax::{Root, call_at};

/// The traits that both stand-ins for a generic argument implement.
const SAMPLE_TRAITS: [&str; 17] = [
    "Serialize",
    "Deserialize",
    "DeserializeOwned",
    "Representable",
    "Sized",
    "Send",
    "Sync",
    "Unpin",
    "Debug",
    "Clone",
    "Copy",
    "Default",
    "PartialEq",
    "Eq",
    "PartialOrd",
    "Ord",
    "Hash",
];

pub fn expand(container: &Container<'_>, root: &Root, entries: &[TokenStream]) -> TokenStream {
    let generics = &container.input.generics;
    if !can_be_sampled(generics) {
        return TokenStream::new();
    }
    let owns_fields =
        container.stands_for(Side::Written).is_none() && container.wrapped(Side::Written).is_none();
    let report = |sample| report(container, root, entries, owns_fields, &sample);
    let mut whole = report(quote!(u32));
    if generics.type_params().next().is_some() {
        let second = report(quote!(#root::__private::Sample));
        whole.extend(quote!(.agreeing_with(&#second)));
    }

    let name = format_ident!("__REPORT");
    let check = |field: &Field<'_>| {
        let label = &field.label;
        call_at(field.place(), &name, "check_field", quote!(#label))
    };
    let mut fields = container.fields(Side::Written);
    let only_read =
        container.fields(Side::Read).into_iter().filter(|field| field.serde.skip[Side::Written]);
    fields.extend(only_read.filter(|_| owns_fields));
    // A constant stops at its first failure, so each field that is at all likely to fail has its own.
    let (unlikely, likely): (Vec<_>, Vec<_>) =
        fields.into_iter().partition(|field| field.looks_scalar());
    let (unlikely, mut own) =
        (unlikely.into_iter().map(check), likely.into_iter().map(check).collect::<Vec<_>>());
    if let Some(other) = container.stands_for(Side::Written) {
        own.push(call_at(other, &name, "check_field", quote!("")));
    }
    let listed = container.list.iter().flat_map(|list| &list.entries).enumerate();
    own.extend(
        listed
            .map(|(position, entry)| call_at(&entry.path, &name, "check_entry", quote!(#position))),
    );
    quote! {
        #[allow(unused_imports)]
        use #root::__private::Fallback as _;

        const #name: &#root::__private::TypeReport = &#whole;
        const _: () = { #(#unlikely;)* };
        #(const _: () = #own;)*
    }
}

fn report(
    container: &Container<'_>,
    root: &Root,
    entries: &[TokenStream],
    owns_fields: bool,
    sample: &TokenStream,
) -> TokenStream {
    let name = &container.input.ident;
    let arguments = container.input.generics.params.iter().map(|parameter| match parameter {
        GenericParam::Lifetime(_) => quote!('static),
        GenericParam::Type(_) => sample.clone(),
        GenericParam::Const(_) => quote!(1),
    });
    let subject = quote!(#name<#(#arguments),*>);
    let (title, labels) = (name.to_string(), container.list.iter().flat_map(|list| list.labels()));
    let private = quote!(#root::__private);
    quote! {
        #private::TypeReport::new(#title, #owns_fields, <#subject as #root::Representable>::SHAPE, &[#(
            #private::Verdict::new(
                #labels,
                &<#entries as #private::Listed>::TRAITS,
                #private::Probe::<#entries, #subject>::WRITES,
                #private::Probe::<#entries, #subject>::READS,
            )
        ),*])
    }
}

/// Whether the type can be named with stand-ins for its arguments. If not, it is checked only
/// where a handler uses it.
fn can_be_sampled(generics: &Generics) -> bool {
    let is_met = |bound: &TypeParamBound| match bound {
        TypeParamBound::Trait(bound) => bound
            .path
            .segments
            .last()
            .is_some_and(|last| SAMPLE_TRAITS.iter().any(|known| last.ident == known)),
        _ => true,
    };
    let mut predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    generics.type_params().all(|parameter| parameter.bounds.iter().all(is_met))
        && generics
            .const_params()
            .all(|parameter| matches!(&parameter.ty, Type::Path(ty) if ty.path.is_ident("usize")))
        && predicates.all(|predicate| match predicate {
            WherePredicate::Type(predicate) => predicate.bounds.iter().all(is_met),
            _ => true,
        })
}
