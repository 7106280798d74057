//! The constants that describe a type.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Type, parse_quote};

use super::marks::Place;
use super::model::{Body, Container, Field, Fields, Variant};
use super::serde_attributes::Side;
use super::{bounds, case};
use crate::syntax::{Root, mentions};

/// How much of the type a constant shows. Each is a constant of `Representable`.
#[derive(Clone, Copy, PartialEq)]
enum Depth {
    Shape,
    Outline,
    Inlined,
}

pub fn constants(container: &Container<'_>, root: &Root) -> TokenStream {
    let stands_for_another = [Side::Written, Side::Read]
        .into_iter()
        .any(|side| container.stands_for(side).is_some() || container.wrapped(side).is_some());
    let depths = [Depth::Shape, Depth::Outline]
        .into_iter()
        .chain(stands_for_another.then_some(Depth::Inlined));
    let constants = depths.map(|depth| {
        let expander = |side| Expander { container, root, side, depth };
        // A newtype has the sides of what it holds.
        let shape = if stands_for_another || container.may_be_sided() {
            let (written, read) = (expander(Side::Written).layout(), expander(Side::Read).layout());
            quote!(sided(#written, #read))
        } else {
            expander(Side::Written).one_sided()
        };
        let name = depth.constant();
        quote!(const #name: &'static #root::shape::Shape = &#root::shape::Shape::#shape;)
    });
    constants.collect()
}

impl Depth {
    fn constant(self) -> syn::Ident {
        match self {
            Self::Shape => format_ident!("SHAPE"),
            Self::Outline => format_ident!("OUTLINE"),
            Self::Inlined => format_ident!("INLINED"),
        }
    }
}

struct Expander<'a> {
    container: &'a Container<'a>,
    root: &'a Root,
    side: Side,
    depth: Depth,
}

impl Expander<'_> {
    /// The call that makes a shape with this layout on both sides.
    fn one_sided(&self) -> TokenStream {
        let Self { container, side, depth, .. } = *self;
        let is_ordinary = container.stands_for(side).is_none()
            && container.marks.is_empty()
            && !container.serde.denies_unknown
            && container.input.generics.params.is_empty();
        let (Body::Struct(fields @ Fields::Named(_)), true) = (&container.body, is_ordinary) else {
            let layout = self.layout();
            return quote!(new(#layout));
        };
        let (name, rule) = (self.name(), container.serde.rename_all[side].as_deref());
        let shown = fields.on(side).filter(|_| depth != Depth::Outline);
        let each = shown.map(|field| self.field(field, rule));
        quote!(record(#name, &[#(#each),*]))
    }

    fn name(&self) -> String {
        let renamed = self.container.serde.rename[self.side].clone();
        renamed.unwrap_or_else(|| self.container.input.ident.unraw().to_string())
    }

    fn layout(&self) -> TokenStream {
        let Self { container, root, side, .. } = *self;
        let (mut layout, is_own) = match (container.stands_for(side), container.wrapped(side)) {
            (Some(other), _) => (self.layout_of(Some(other)), false),
            (None, Some(field)) => {
                let layout = self.layout_of(self.shape_of(field).as_ref());
                let with = field.serde.with[Side::Read].then(|| quote!(.deserialize_with()));
                (quote!(#layout #with), false)
            }
            (None, None) => {
                let kind = self.kind();
                (quote!(#root::shape::Layout::new(#kind)), true)
            }
        };
        if !container.serde.transparent {
            let name = self.name();
            layout.extend(quote!(.named(#name)));
        }
        if let Some(namespace) = &container.marks.namespace {
            layout.extend(quote!(.in_namespace(#namespace)));
        }
        layout.extend(container.marks.with_marks(Place::Type, root));
        if side == Side::Read && container.reads_loosely() {
            layout.extend(quote!(.written_by::<Self>()));
        }
        let arguments = bounds::shaped_parameters(container);
        if is_own && !arguments.is_empty() {
            layout.extend(
                quote!(.with_arguments(&[#(<#arguments as #root::Representable>::OUTLINE),*])),
            );
        }
        layout
    }

    /// The type whose shape a field has. `None` is any shape.
    ///
    /// The derive cannot see which of serde's traits a type has. So where only one side needs the
    /// field's own type, as with `serialize_with` or `skip_serializing`, that side may be unused,
    /// and takes any shape for a type that is not `Representable`.
    fn shape_of(&self, field: &Field<'_>) -> Option<Type> {
        let Self { container, root, side, .. } = *self;
        let ty = field.shape_of(side)?;
        let other = if side == Side::Written { Side::Read } else { Side::Written };
        let is_on_other = || container.fields(other).iter().any(|seen| seen.label == field.label);
        let has_with = field.serde.with[side] || field.serde.with[other];
        let is_one_sided = container.may_be_sided() && (has_with || !is_on_other());
        if !is_one_sided || field.marks.shape_of.is_some() || container.is_generic_in(ty) {
            return Some(ty.clone());
        }
        let private = quote!(#root::__private);
        Some(parse_quote!(<#private::Known<{
            #[allow(unused_imports)]
            use #private::Fallback as _;
            #private::Probe::<#ty>::IS_REPRESENTABLE
        }> as #private::OrDynamic<#ty>>::Type))
    }

    /// A constant cannot contain itself, so a newtype that holds itself has no fixed shape.
    fn layout_of(&self, other: Option<&Type>) -> TokenStream {
        let Self { container, root, side, depth } = *self;
        let own_names = [&container.input.ident, &format_ident!("Self")];
        let is_own = |ty: &&Type| bounds::heads(ty).iter().any(|head| mentions(head, &own_names));
        let Some(other) = other.filter(|other| !is_own(other)) else {
            return quote!((*#root::shape::Layout::DYNAMIC));
        };
        let constant = depth.constant();
        let side = if side == Side::Written { quote!(written) } else { quote!(read) };
        quote!((*<#other as #root::Representable>::#constant.#side()))
    }

    fn kind(&self) -> TokenStream {
        let Self { container, side, .. } = *self;
        match &container.body {
            Body::Struct(fields) => {
                let tag = container.serde.tag.as_deref().filter(|_| side == Side::Written);
                self.fields(fields, container.serde.rename_all[side].as_deref(), tag)
            }
            Body::Enum(variants) => self.variants(variants),
        }
    }

    fn fields(&self, fields: &Fields<'_>, rule: Option<&str>, tag: Option<&str>) -> TokenStream {
        let Self { container, root, side, depth } = *self;
        let tag =
            tag.map(|tag| quote!(#root::shape::Field::of::<::core::primitive::str>(#tag, #tag)));
        let each = tag.into_iter().chain(fields.on(side).map(|field| self.field(field, rule)));
        let each = each.filter(|_| depth != Depth::Outline);
        match fields {
            Fields::Unit => quote!(#root::shape::Kind::Unit),
            Fields::Unnamed(_) => quote!(#root::shape::Kind::Tuple(&[#(#each),*])),
            Fields::Named(_) => {
                let deny = container.serde.denies_unknown.then(|| quote!(.deny_unknown()));
                quote!(#root::shape::Kind::Record(#root::shape::Record::new(&[#(#each),*]) #deny))
            }
        }
    }

    fn field(&self, field: &Field<'_>, rule: Option<&str>) -> TokenStream {
        let Self { container, root, side, .. } = *self;
        let Field { label, serde, marks, .. } = field;
        let name = serde.rename[side].clone().unwrap_or_else(|| case::field(rule, &field.name));
        let shape_of = self.shape_of(field).map_or(quote!(#root::Dynamic), |ty| quote!(#ty));
        let inlines = serde.flatten || marks.key("columns").or(marks.key("rows")).is_some();
        let constructor = if inlines { quote!(inlining) } else { quote!(of) };
        let of_serde = [
            (serde.flatten, "flatten"),
            (serde.default || container.serde.default, "with_default"),
            // To a reader, a field that is never written is one that can be left out.
            (serde.skippable || serde.skip[Side::Written], "skippable"),
            (container.marks.key("omit_none").is_some() && !serde.flatten, "omit_none_by_type"),
            (serde.with[Side::Read], "deserialize_with"),
        ];
        let of_serde =
            of_serde.iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| format_ident!("{flag}"));
        let flags = marks.flags().cloned().chain(of_serde);
        let aliases = aliases(&serde.aliases, side);
        let marks = marks.with_marks(Place::NamedField, root);
        quote!(#root::shape::Field::#constructor::<#shape_of>(#label, #name) #(.#flags())* #aliases #marks)
    }

    fn variants(&self, variants: &[Variant<'_>]) -> TokenStream {
        let Self { container, root, side, depth } = *self;
        let variants: Vec<_> =
            variants.iter().filter(|variant| !variant.serde.skip[side]).collect();
        let is_untagged =
            container.serde.untagged || variants.iter().any(|variant| variant.serde.untagged);
        let is_unit = |variant: &&Variant<'_>| {
            matches!(variant.fields, Fields::Unit) && !variant.serde.with[side]
        };
        let each = variants.iter().map(|variant| self.variant(variant));
        let tagging = match (&container.serde.tag, &container.serde.content) {
            _ if container.serde.untagged => quote!(Untagged),
            (Some(tag), Some(content)) => quote!(Adjacent { tag: #tag, content: #content }),
            (Some(tag), None) => quote!(Internal { tag: #tag }),
            _ if !is_untagged && variants.iter().all(is_unit) => {
                return quote!(#root::shape::Kind::Enum(#root::shape::Enum::text(&[#(#each),*])));
            }
            _ => quote!(External),
        };
        let each = each.filter(|_| depth != Depth::Outline);
        let partly = (is_untagged && !container.serde.untagged).then(|| quote!(.partly_untagged()));
        let xsi_type = container.marks.key("xsi_type").map(|_| quote!(.xsi_type()));
        let choices =
            quote!(#root::shape::Enum::new(#root::shape::Tagging::#tagging, &[#(#each),*]));
        quote!(#root::shape::Kind::Enum(#choices #partly #xsi_type))
    }

    fn variant(&self, variant: &Variant<'_>) -> TokenStream {
        let Self { container, root, side, .. } = *self;
        let Variant { serde, fields, marks, .. } = variant;
        let name = serde.rename[side].clone().unwrap_or_else(|| {
            case::variant(container.serde.rename_all[side].as_deref(), &variant.name)
        });
        let rule = serde.rename_all[side]
            .as_deref()
            .or(container.serde.rename_all_fields[side].as_deref());
        let (constructor, data) = match (fields, fields.all()) {
            _ if serde.with[side] => (quote!(new), quote!(#root::shape::Kind::Dynamic)),
            (Fields::Unnamed(_), [only]) if only.serde.skip[side] => {
                (quote!(new), quote!(#root::shape::Kind::Unit))
            }
            (Fields::Unnamed(_), [only]) => (quote!(newtype), self.field(only, None)),
            _ => (quote!(new), self.fields(fields, rule, None)),
        };
        let aliases = aliases(&serde.aliases, side);
        let marks = marks.with_marks(Place::Variant, root);
        let untagged = serde.untagged.then(|| quote!(.untagged()));
        let other = serde.other.then(|| quote!(.other()));
        let written = self.written_position(variant).map(|at| quote!(.written_by::<Self>(#at)));
        quote!(#root::shape::Variant::#constructor(#name, #data) #aliases #marks #untagged #other #written)
    }

    /// Where a variant stands among those that are written, if it writes a field that it does not read.
    fn written_position(&self, variant: &Variant<'_>) -> Option<u16> {
        let Self { container, side, .. } = *self;
        let Body::Enum(variants) = &container.body else { return None };
        let is_own = container.stands_for(Side::Written).is_none();
        if side == Side::Written || !is_own || !variant.fields.has_unread() {
            return None;
        }
        let mut written = variants.iter().filter(|it| !it.serde.skip[Side::Written]);
        written.position(|it| it.name == variant.name)?.try_into().ok()
    }
}

fn aliases(aliases: &[String], side: Side) -> Option<TokenStream> {
    (side == Side::Read && !aliases.is_empty()).then(|| quote!(.with_aliases(&[#(#aliases),*])))
}
