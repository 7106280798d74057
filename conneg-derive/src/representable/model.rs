//! A type as the derive understands it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Attribute, Data, DeriveInput, GenericParam, Ident, Type};

use super::marks::{Marks, Place};
use super::serde_attributes::{Serde, Side};
use crate::errors::Errors;
use crate::list::List;
use crate::syntax::{is_named, mentions, only_argument};

pub struct Container<'a> {
    pub input: &'a DeriveInput,
    pub serde: Serde,
    pub marks: Marks,
    pub list: Option<List>,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    Struct(Fields<'a>),
    Enum(Vec<Variant<'a>>),
}

pub struct Variant<'a> {
    pub name: String,
    pub serde: Serde,
    pub marks: Marks,
    pub fields: Fields<'a>,
}

pub enum Fields<'a> {
    Unit,
    Named(Vec<Field<'a>>),
    Unnamed(Vec<Field<'a>>),
}

pub struct Field<'a> {
    syntax: &'a syn::Field,
    /// Its name in Rust, or its position.
    pub name: String,
    /// Its name in messages, which is unique within the type.
    pub label: String,
    pub serde: Serde,
    pub marks: Marks,
}

impl<'a> Container<'a> {
    pub fn parse(input: &'a DeriveInput, errors: &mut Errors) -> Self {
        let marks = Marks::parse(&input.attrs, Place::Type, &Marks::default(), errors);
        let body = match &input.data {
            Data::Struct(data) => Body::Struct(Fields::parse(&data.fields, None, &marks, errors)),
            Data::Enum(data) => Body::Enum(
                data.variants
                    .iter()
                    .map(|variant| Variant::parse(variant, &marks, errors))
                    .collect(),
            ),
            Data::Union(data) => {
                if marks.shape_of.is_none() {
                    errors.add(
                        data.union_token,
                        "serde has no shape for a union; name one with `#[representable(as = …)]`",
                    );
                }
                Body::Struct(Fields::Unit)
            }
        };
        let mut lists = input.attrs.iter().filter(|attribute| is_named(attribute, "formatters"));
        let list = lists.next().map(|attribute| {
            let tokens = attribute.meta.require_list().map(|list| list.tokens.clone());
            List::parse(tokens.unwrap_or_default(), attribute, errors)
        });
        lists.for_each(|extra| {
            errors.add(extra, "a type has one list; move these formatters into the first")
        });
        Self { input, serde: Serde::parse(&input.attrs), marks, list, body }
    }

    /// The type that this one has the shape of, on one side.
    pub fn stands_for(&self, side: Side) -> Option<&Type> {
        self.marks.shape_of.as_ref().or(self.serde.converted[side].as_ref())
    }

    /// Whether any attribute may make writing and reading differ.
    pub fn may_be_sided(&self) -> bool {
        let in_fields =
            |fields: &Fields<'_>| fields.all().iter().any(|field| field.serde.is_sided());
        self.serde.is_sided()
            || match &self.body {
                Body::Struct(fields) => {
                    self.serde.tag.is_some() || self.serde.transparent || in_fields(fields)
                }
                Body::Enum(variants) => variants
                    .iter()
                    .any(|variant| variant.serde.is_sided() || in_fields(&variant.fields)),
            }
    }

    /// Whether the type can write more than its layout for reading has a place for: through `from`
    /// or `try_from`, in a field that is only written, or as a struct's tag.
    pub fn reads_loosely(&self) -> bool {
        let has_unread = matches!(&self.body, Body::Struct(fields @ Fields::Named(_))
            if self.serde.tag.is_some() || fields.has_unread());
        self.marks.shape_of.is_none() && (has_unread || self.serde.converted[Side::Read].is_some())
    }

    /// Whether `ty` names `Self` or a generic parameter, which a const argument cannot.
    pub fn is_generic_in(&self, ty: &Type) -> bool {
        let parameters = self.input.generics.params.iter().map(|parameter| match parameter {
            GenericParam::Lifetime(parameter) => &parameter.lifetime.ident,
            GenericParam::Type(parameter) => &parameter.ident,
            GenericParam::Const(parameter) => &parameter.ident,
        });
        mentions(ty, &parameters.chain([&format_ident!("Self")]).collect::<Vec<_>>())
    }

    /// Whether serde reads it by borrowing from the input, which no body outlives.
    pub fn borrows(&self) -> bool {
        let in_fields = |fields: &Fields<'_>| fields.on(Side::Read).any(Field::borrows);
        match &self.body {
            Body::Struct(fields) => in_fields(fields),
            Body::Enum(variants) => {
                variants.iter().any(|variant| variant.serde.borrow || in_fields(&variant.fields))
            }
        }
    }

    /// The only field of a newtype or of a transparent struct.
    pub fn wrapped(&self, side: Side) -> Option<&Field<'a>> {
        let Body::Struct(fields) = &self.body else { return None };
        match fields {
            Fields::Unnamed(fields) if fields.len() == 1 => fields.first(),
            _ if self.serde.transparent => fields.on(side).find(|field| {
                !field.is_phantom()
                    && (side == Side::Written || !field.serde.default || fields.all().len() == 1)
            }),
            _ => None,
        }
    }

    /// The fields that serde sees on one side.
    pub fn fields(&self, side: Side) -> Vec<&Field<'a>> {
        match (&self.body, self.wrapped(side)) {
            _ if self.stands_for(side).is_some() => Vec::new(),
            (_, Some(only)) => vec![only],
            (Body::Struct(fields), _) => fields.on(side).collect(),
            (Body::Enum(variants), _) => {
                let seen = variants
                    .iter()
                    .filter(|variant| !variant.serde.skip[side] && !variant.serde.with[side]);
                seen.flat_map(|variant| variant.fields.on(side)).collect()
            }
        }
    }
}

impl<'a> Variant<'a> {
    fn parse(variant: &'a syn::Variant, outer: &Marks, errors: &mut Errors) -> Self {
        let marks = Marks::parse(&variant.attrs, Place::Variant, outer, errors);
        refuse_list(&variant.attrs, errors);
        let fields = Fields::parse(&variant.fields, Some(&variant.ident), outer, errors);
        Self {
            name: variant.ident.unraw().to_string(),
            serde: Serde::parse(&variant.attrs),
            marks,
            fields,
        }
    }
}

impl<'a> Fields<'a> {
    /// Whether a named field is written but not read.
    pub fn has_unread(&self) -> bool {
        matches!(self, Self::Named(_)) && self.on(Side::Written).any(|it| it.serde.skip[Side::Read])
    }

    fn parse(
        fields: &'a syn::Fields,
        variant: Option<&Ident>,
        outer: &Marks,
        errors: &mut Errors,
    ) -> Self {
        let parsed = fields
            .iter()
            .enumerate()
            .map(|(position, field)| Field::parse(field, position, variant, outer, errors))
            .collect();
        match fields {
            syn::Fields::Named(_) => Self::Named(parsed),
            syn::Fields::Unnamed(_) => Self::Unnamed(parsed),
            syn::Fields::Unit => Self::Unit,
        }
    }

    pub fn all(&self) -> &[Field<'a>] {
        match self {
            Self::Unit => &[],
            Self::Named(fields) | Self::Unnamed(fields) => fields,
        }
    }

    pub fn all_mut(&mut self) -> &mut [Field<'a>] {
        match self {
            Self::Unit => &mut [],
            Self::Named(fields) | Self::Unnamed(fields) => fields,
        }
    }

    pub fn on(&self, side: Side) -> impl Iterator<Item = &Field<'a>> {
        self.all().iter().filter(move |field| !field.serde.skip[side])
    }
}

impl<'a> Field<'a> {
    fn parse(
        syntax: &'a syn::Field,
        position: usize,
        variant: Option<&Ident>,
        outer: &Marks,
        errors: &mut Errors,
    ) -> Self {
        let name =
            syntax.ident.as_ref().map_or(position.to_string(), |name| name.unraw().to_string());
        let label = variant.map_or(name.clone(), |variant| format!("{variant}.{name}"));
        let place = if syntax.ident.is_some() { Place::NamedField } else { Place::UnnamedField };
        let (serde, marks) =
            (Serde::parse(&syntax.attrs), Marks::parse(&syntax.attrs, place, outer, errors));
        refuse_list(&syntax.attrs, errors);
        Self { syntax, name, label, serde, marks }
    }

    /// The type whose shape it has. `None` is any shape.
    ///
    /// With `deserialize_with` alone, what is read is taken to be what the type itself writes.
    pub fn shape_of(&self, side: Side) -> Option<&Type> {
        let is_replaced = self.serde.with[side] && self.serde.with[Side::Written];
        self.marks.shape_of.as_ref().or((!is_replaced).then_some(&self.syntax.ty))
    }

    /// The name and type, for an error to underline.
    pub fn place(&self) -> TokenStream {
        let syn::Field { ident, ty, .. } = self.syntax;
        quote!(#ident #ty)
    }

    /// Whether its type is spelled as a number, `bool` or `String`, or an `Option` of one, and
    /// nothing changes its shape.
    pub fn looks_scalar(&self) -> bool {
        const SCALARS: [&str; 15] = [
            "String", "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "isize", "u8",
            "u16", "u32", "u64", "usize",
        ];
        let Self { syntax, serde, marks, .. } = self;
        let is_changed = serde.flatten
            || serde.with[Side::Written]
            || serde.with[Side::Read]
            || marks.shape_of.is_some()
            || !marks.is_empty();
        let ty = only_argument(&syntax.ty, "Option").unwrap_or(&syntax.ty);
        let name = if let Type::Path(ty) = ty { ty.path.get_ident() } else { None };
        !is_changed && name.is_some_and(|name| SCALARS.contains(&name.to_string().as_str()))
    }

    fn borrows(&self) -> bool {
        let mut ty = only_argument(&self.syntax.ty, "Option").unwrap_or(&self.syntax.ty);
        while let Type::Group(group) = ty {
            ty = &group.elem;
        }
        self.serde.borrow || matches!(ty, Type::Reference(_))
    }

    fn is_phantom(&self) -> bool {
        matches!(&self.syntax.ty, Type::Path(ty) if ty.path.segments.last().is_some_and(|last| last.ident == "PhantomData"))
    }
}

fn refuse_list(attributes: &[Attribute], errors: &mut Errors) {
    for attribute in attributes.iter().filter(|attribute| is_named(attribute, "formatters")) {
        errors.add(attribute, "`#[formatters]` goes on the whole type, below its derive");
    }
}
