//! Writes one value into one element.
//!
//! A value that is not what its layout says is written as a dynamic one, with a hint.

use conneg_core::WriteError;
use conneg_core::engine::{Primitive, Value};
use conneg_core::shape::{Field, Kind, Layout, Scalar, Side, Tagging, Variant};

use super::fields::Fields;
use super::items::Items;
use super::variant_name::variant_of;
use super::writer::{Ending, Writer};
use crate::members::is_dynamic;
use crate::scalar::append::between;
use crate::scalar::write::{Class, spell};
use crate::xml::plain::hint::TypeHint;
use crate::xml::plain::marks::{self, ENTRY, KEY, Namespace};
use crate::xml::syntax::{escape, name};

/// An element to be written.
#[derive(Clone, Copy)]
pub(super) struct Tag<'n> {
    /// Already escaped.
    pub name: &'n str,
    pub namespace: Option<Namespace>,
    /// The field that it stands for, if that has marks.
    pub field: Option<&'static Field>,
    /// The key of the map entry that it is.
    pub key: Option<&'n str>,
}

impl<'n> Tag<'n> {
    pub fn new(name: &'n str) -> Self {
        Self { name, namespace: None, field: None, key: None }
    }
}

impl Writer<'_> {
    /// Writes a whole element that has no marks. `name` is already escaped.
    #[inline]
    pub fn element(
        &mut self,
        name: &str,
        layout: &'static Layout,
        value: Value<'_>,
    ) -> Result<(), WriteError> {
        let layout = layout.required(Side::Written);
        if !self.is_bare(layout) {
            return self.tagged(Tag::new(name), layout, value);
        }
        self.out.push(b'<');
        self.push(name);
        let ending = Element { writer: self, layout, field: None }.write(value)?;
        self.end_bare(name, ending);
        Ok(())
    }

    /// Writes a whole `<entry key="…">` of a map.
    pub fn entry(
        &mut self,
        key: &str,
        layout: &'static Layout,
        value: Value<'_>,
    ) -> Result<(), WriteError> {
        let layout = layout.required(Side::Written);
        if !self.is_bare(layout) {
            return self.tagged(Tag { key: Some(key), ..Tag::new(ENTRY) }, layout, value);
        }
        between(self.out, "<", ENTRY, "");
        escape::attribute(self.out, KEY, key);
        let ending = Element { writer: self, layout, field: None }.write(value)?;
        self.end_bare(ENTRY, ending);
        Ok(())
    }

    /// Writes a whole element of any kind.
    #[inline(never)]
    pub fn tagged(
        &mut self,
        tag: Tag<'_>,
        layout: &'static Layout,
        value: Value<'_>,
    ) -> Result<(), WriteError> {
        let (start, layout) = (self.out.len(), layout.required(Side::Written));
        let is_choice = tag.field.is_some_and(Field::is_choice);
        let chosen = match layout.kind() {
            Kind::Enum(choices) if is_choice => variant_of(choices, value),
            _ => None,
        };
        let is_bare = chosen.is_none() && tag.namespace.is_none() && self.is_bare(layout);
        if is_bare {
            self.out.push(b'<');
            self.push(tag.name);
            tag.key.into_iter().for_each(|key| escape::attribute(self.out, KEY, key));
        } else if let Some(variant) = chosen {
            let own = marks::namespace(variant.marks())
                .or(tag.field.and_then(|field| marks::namespace(field.marks())))
                .or(marks::variant_namespace(layout, variant, Side::Written))
                .or(tag.namespace);
            let name = name::escaped(marks::variant_name(variant));
            self.begin(&name, own, None, variant.layout(Side::Written));
        } else {
            self.begin(tag.name, tag.namespace, tag.key.map(|key| (KEY, key)), layout);
        }
        // A `choice` field whose value is no variant, such as `None`, is written under the field's name.
        let field = tag.field.filter(|_| !is_choice || chosen.is_some());
        let ending = Element { writer: self, layout, field }.write(value)?;
        if is_bare {
            self.end_bare(tag.name, ending);
        } else {
            self.end(ending);
        }
        if ending == Ending::Nil && (is_choice || tag.field.is_some_and(Field::omits_none)) {
            self.out.truncate(start);
        }
        Ok(())
    }
}

/// Writes a value into an element whose start tag is open.
pub(super) struct Element<'w, 'o> {
    pub writer: &'w mut Writer<'o>,
    /// Without any `Option` around it.
    pub layout: &'static Layout,
    pub field: Option<&'static Field>,
}

impl<'w, 'o> Element<'w, 'o> {
    #[inline]
    pub fn new(writer: &'w mut Writer<'o>, layout: &'static Layout) -> Self {
        Self { writer, layout: layout.required(Side::Written), field: None }
    }

    /// Writes a variant's data into the element that names the variant.
    pub fn data(self, value: Value<'_>) -> Result<Ending, WriteError> {
        let Self { writer, layout, .. } = self;
        if marks::needs_instance_type(layout) && writer.tag_has(writer.out.len(), "xsi:type") {
            return Err(WriteError::new("an `xsi_type` enum cannot directly hold another"));
        }
        let outer = writer.scope;
        if let Some(namespace) = marks::namespace_of(layout) {
            writer.inherit(namespace);
        }
        let ending = Element::new(writer, layout).write(value)?;
        writer.scope = outer;
        // A variant that holds `None` must not be left out, as a field that is `None` can be.
        Ok(if ending == Ending::Nil { Ending::InStartTag } else { ending })
    }

    #[inline]
    pub fn primitive(self, value: Primitive<'_>) -> Ending {
        match (value, self.layout.kind()) {
            (Primitive::Unit, Kind::Unit) => Ending::InStartTag,
            (Primitive::None | Primitive::Unit, _) => {
                self.writer.nil();
                Ending::Nil
            }
            _ => spell(value, |class, text| self.put(class, text)),
        }
    }

    /// Writes a single value, and says what it is if the layout does not.
    #[inline]
    pub fn put(self, class: Class, text: &str) -> Ending {
        let Kind::Scalar(scalar) = self.layout.kind() else { return self.put_other(class, text) };
        self.writer.out.push(b'>');
        self.writer.text(class, text, *scalar == Scalar::Decimal);
        Ending::InContent
    }

    /// The same, where the layout is not that of a scalar.
    fn put_other(mut self, class: Class, mut text: &str) -> Ending {
        match (class, self.layout.kind()) {
            (Class::Text, Kind::Dynamic) => {}
            (Class::Text, Kind::Enum(choices)) if choices.tagging() == Tagging::External => {
                if self.names_variant() {
                    let (data, is_nested) = self.variant(text);
                    return data.writer.leave(is_nested, Ending::InStartTag);
                }
                text = marks::written_text(self.layout, text);
            }
            // As serde_repr writes a variant.
            (Class::Integer, _) if self.layout.is_scalar() => {}
            (Class::Boolean, _) => self.hint(TypeHint::Boolean),
            (Class::Bytes, _) => self.hint(TypeHint::Bytes),
            (Class::Integer | Class::Float, _) => self.hint(TypeHint::Number),
            (Class::Text | Class::Nothing, _) => self.hint(TypeHint::String),
        }
        self.writer.out.push(b'>');
        match class {
            Class::Text => escape::text(self.writer.out, text),
            _ => self.writer.push(text),
        }
        Ending::InContent
    }

    /// Says what the value is, since the layout does not.
    #[inline]
    fn hint(&mut self, hint: TypeHint) {
        between(self.writer.out, " ", TypeHint::ATTRIBUTE, "=\"");
        between(self.writer.out, "", hint.name(), "\"");
        self.layout = Layout::DYNAMIC;
    }

    /// Whether this element says which variant it holds: by its name, or by `xsi:type`.
    fn names_variant(&self) -> bool {
        self.field.is_some_and(Field::is_choice)
            || matches!(self.layout.kind(), Kind::Enum(choices) if choices.is_xsi_type())
    }

    /// `is_nested` says that this is a variant's element, which ends with its data.
    #[inline]
    pub fn items(mut self, is_nested: bool) -> Items<'w, 'o> {
        if !matches!(self.layout.kind(), Kind::List(_) | Kind::Tuple(_)) {
            self.hint(TypeHint::List);
        }
        Items::start(self, is_nested)
    }

    #[inline]
    pub fn fields(mut self, is_nested: bool) -> Fields<'w, 'o> {
        if !matches!(self.layout.kind(), Kind::Record(_) | Kind::Map(..)) {
            self.prepare_for_fields(None);
        }
        Fields::start(self, is_nested)
    }

    /// The same for the struct of this name.
    #[inline]
    pub fn record(mut self, name: &str) -> Fields<'w, 'o> {
        if !matches!(self.layout.kind(), Kind::Record(_)) {
            self.prepare_for_fields(Some(name));
        }
        Fields::start(self, false)
    }

    /// Finds the layout for a map, or for the struct of this name, and writes a hint if there is none.
    #[inline(never)]
    fn prepare_for_fields(&mut self, name: Option<&str>) {
        self.layout = name.and_then(|name| self.untagged_struct(name)).unwrap_or(self.layout);
        match self.layout.kind() {
            Kind::Record(_) | Kind::Map(..) => {}
            Kind::Enum(choices) if !is_dynamic(self.layout) && !choices.is_text() => {}
            _ => self.hint(TypeHint::Map),
        }
    }

    /// Goes to the element of a variant's data, and says whether that is a new one inside this.
    #[inline]
    pub fn variant(self, name: &str) -> (Self, bool) {
        let variant = match self.layout.kind() {
            Kind::Enum(choices) if choices.tagging() == Tagging::External => choices.variant(name),
            _ => None,
        };
        let is_plain = |it: &&Variant| {
            !self.writer.survey.is_tailored && name::is_plain(name) && it.name() == name
        };
        let Some(variant) = variant.filter(is_plain) else {
            return self.any_variant(name, variant);
        };
        let layout = variant.layout(Side::Written);
        self.writer.out.push(b'>');
        self.writer.begin_variant(name, None, layout);
        (Self::new(self.writer, layout), true)
    }

    /// The same where marks can give it another name or place. `variant` is `None` if the layout is untrue.
    #[inline(never)]
    fn any_variant(mut self, name: &str, variant: Option<&'static Variant>) -> (Self, bool) {
        let Some(variant) = variant else {
            self.hint(TypeHint::Map);
            self.writer.out.push(b'>');
            self.writer.begin(&name::escaped(name), None, None, self.layout);
            return (Self::new(self.writer, self.layout), true);
        };
        let (name, layout) = (marks::variant_name(variant), variant.layout(Side::Written));
        let (own, is_nested) = (marks::namespace(variant.marks()), !self.names_variant());
        if is_nested {
            self.writer.out.push(b'>');
            self.writer.begin_variant(&name::escaped(name), own, layout);
        } else if !self.field.is_some_and(Field::is_choice) {
            self.writer.instance_type(name, own);
        }
        (Self::new(self.writer, layout), is_nested)
    }

    /// The layout of the struct of this name in an untagged variant, so that its marks still apply.
    fn untagged_struct(&self, name: &str) -> Option<&'static Layout> {
        let Kind::Enum(choices) = self.layout.kind() else { return None };
        if !self.writer.survey.is_tailored {
            return None;
        }
        let untagged =
            choices.variants().iter().filter(|it| choices.tagging_of(it) == Tagging::Untagged);
        let mut layouts = untagged.map(|it| it.layout(Side::Written).required(Side::Written));
        layouts.find(|layout| layout.name() == Some(name) && marks::is_tailored(layout))
    }
}
