//! The constants whose failure is a compile error at a field or a list entry.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{GenericParam, Generics, Type, TypeParamBound, WherePredicate};

use super::model::{Body, Container, Field, Fields};
use super::serde_attributes::Side;
use crate::list::Entry;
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

#[derive(Default)]
pub struct Checks {
    /// The type's `Returnable::REPORT`, where handlers can see it.
    pub report: TokenStream,
    pub items: TokenStream,
}

/// A constant stops at its first failure, so each field and entry that can fail has its own.
pub fn expand(container: &Container<'_>, root: &Root, entries: &[TokenStream]) -> Checks {
    let generics = &container.input.generics;
    let subject = Subject::new(container, root, entries);
    let other = container.stands_for(Side::Written);
    if !can_be_sampled(generics)
        || (subject.entries.is_empty() && subject.fields.is_empty() && other.is_none())
    {
        return Checks::default();
    }

    let private = quote!(#root::__private);
    let mut whole = subject.report(&quote!(::core::primitive::u32));
    if generics.type_params().next().is_some() {
        let second = subject.report(&quote!(#private::Sample));
        whole.extend(quote!(.agreeing_with(&#second)));
    }
    let definition = |name: TokenStream| {
        quote!(#[allow(non_upper_case_globals)] const #name: &'static #private::TypeReport = {
            #[allow(unused_imports)]
            use #private::Fallback as _;
            &#whole
        };)
    };
    let (mut checks, report) = if generics.params.is_empty() && !entries.is_empty() {
        let name = &container.input.ident;
        let checks = Checks { report: definition(quote!(REPORT)), items: TokenStream::new() };
        (checks, quote!(<#name as #private::Returnable>::REPORT))
    } else {
        (
            Checks { report: TokenStream::new(), items: definition(quote!(__ConnegReport)) },
            quote!(__ConnegReport),
        )
    };

    let owner = quote!(#private::TypeReport);
    let of_fields = subject.fields.iter().map(|field @ Field { label, .. }| {
        call_at(field.place(), &owner, "check_field", quote!(#report, #label))
    });
    let of_other = other.map(|other| call_at(other, &owner, "check_field", quote!(#report, "")));
    let of_entries = subject.listed.iter().enumerate().map(|(position, entry)| {
        call_at(&entry.path, &owner, "check_entry", quote!(#report, #position))
    });
    let item = container.marks.key("item").filter(|_| entries.is_empty());
    let of_item = item.map(|item| call_at(item, &owner, "check_entry", quote!(#report, 0)));
    let calls = of_fields.chain(of_other).chain(of_entries).chain(of_item);
    checks.items.extend(quote!(#(const _: () = #calls;)*));
    checks
}

/// A type, and what is checked of it.
struct Subject<'a> {
    container: &'a Container<'a>,
    root: &'a Root,
    /// The entries of its list that are checked.
    listed: Vec<&'a Entry>,
    /// The label and type of each.
    entries: Vec<(String, TokenStream)>,
    fields: Vec<&'a Field<'a>>,
    /// Whether misfits name this type's fields, and not those of a type that it stands for.
    owns_fields: bool,
}

impl<'a> Subject<'a> {
    fn new(container: &'a Container<'a>, root: &'a Root, types: &[TokenStream]) -> Self {
        let owns_fields = container.stands_for(Side::Written).is_none()
            && container.wrapped(Side::Written).is_none();
        let mut fields = container.fields(Side::Written);
        let only_read = container
            .fields(Side::Read)
            .into_iter()
            .filter(|field| field.serde.skip[Side::Written]);
        fields.extend(only_read.filter(|_| owns_fields));

        // No built-in formatter refuses a scalar field, and each check adds to the compile time.
        let listed: Vec<_> = container.list.iter().flat_map(|list| &list.entries).collect();
        if listed.iter().all(|entry| entry.built_in().is_some()) && container.serde.tag.is_none() {
            fields.retain(|field| !field.looks_scalar());
        }
        let labels = container.list.iter().flat_map(|list| list.labels());
        let is_flat = fields.is_empty()
            && owns_fields
            && container.marks.is_empty()
            && matches!(container.body, Body::Struct(Fields::Named(_)));
        let all = listed.iter().copied().zip(labels.zip(types.iter().cloned()));
        let (listed, mut entries): (_, Vec<_>) =
            all.filter(|(entry, _)| !is_flat || !is_implied(entry, &listed)).unzip();
        // A misplaced mark would otherwise take XML off the default list without a word.
        let has_item = container.marks.key("item").is_some();
        if entries.is_empty() && (has_item || fields.iter().any(|field| field.marks.is_for_xml())) {
            entries.push(("Xml".to_owned(), quote!(#root::__private::Plain<#root::formats::Xml>)));
        }
        Self { container, root, listed, entries, fields, owns_fields }
    }

    /// `sample` stands in for each type argument.
    fn report(&self, sample: &TokenStream) -> TokenStream {
        let Self { container, root, .. } = *self;
        let name = &container.input.ident;
        let arguments = container.input.generics.params.iter().map(|parameter| match parameter {
            GenericParam::Lifetime(_) => quote!('static),
            GenericParam::Type(_) => sample.clone(),
            GenericParam::Const(_) => quote!(1),
        });
        let (subject, title) = (quote!(#name<#(#arguments),*>), name.to_string());
        let labels = self.fields.iter().map(|field| &field.label);
        let fields = if self.owns_fields { quote!(Some(&[#(#labels),*])) } else { quote!(None) };
        let private = quote!(#root::__private);
        // A probe cannot see lifetimes, so it would take a borrowing type for a readable one.
        let read = if container.borrows() { quote!(#private::Unlisted) } else { subject.clone() };
        let verdicts = self.entries.iter().map(|(label, entry)| {
            quote!(#private::Verdict {
                label: #label,
                requires: <#entry as #private::Listed>::REQUIRES,
                writes: #private::Probe::<#entry, #subject>::WRITES,
                reads: #private::Probe::<#entry, #read>::READS,
            })
        });
        quote!(#private::TypeReport::new(
            #title,
            ::core::option::Option::#fields,
            <#subject as #root::Representable>::SHAPE,
            &[#(#verdicts),*],
        ))
    }
}

/// Whether another entry's check says all that this one's would, for a struct of scalars. These
/// formats take any such struct, so only serde's traits are in question, and one check finds those.
fn is_implied(entry: &Entry, list: &[&Entry]) -> bool {
    let is_among = |entry: &Entry, names: &[&str]| {
        entry.built_in().is_some_and(|name| names.iter().any(|known| name == known))
    };
    let takes_any = |entry: &Entry| is_among(entry, &["Json", "NdJson", "Xml", "MsgPack", "Cbor"]);
    let csv = list.iter().find(|it| is_among(it, &["Csv"]));
    let checked = csv.or_else(|| list.iter().find(|it| takes_any(it)));
    takes_any(entry) && checked.is_some_and(|it| !std::ptr::eq(*it, entry))
}

/// Whether the type can be named with stand-ins for its arguments. If not, it is checked only
/// where a handler uses it.
fn can_be_sampled(generics: &Generics) -> bool {
    let is_met = |bound: &TypeParamBound| match bound {
        TypeParamBound::Trait(bound) => bound
            .path
            .segments
            .last()
            .filter(|last| last.arguments.is_none() || last.ident == "Deserialize")
            .is_some_and(|last| SAMPLE_TRAITS.iter().any(|known| last.ident == known)),
        _ => true,
    };
    let is_parameter = |ty: &Type| matches!(ty, Type::Path(ty) if generics.type_params().any(|parameter| ty.path.is_ident(&parameter.ident)));
    let mut predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    generics.type_params().all(|parameter| parameter.bounds.iter().all(is_met))
        && generics
            .const_params()
            .all(|parameter| matches!(&parameter.ty, Type::Path(ty) if ty.path.is_ident("usize")))
        && predicates.all(|predicate| match predicate {
            WherePredicate::Type(predicate) => {
                is_parameter(&predicate.bounded_ty) && predicate.bounds.iter().all(is_met)
            }
            _ => true,
        })
}
