//! One value as one element, straight into the output buffer.

use conneg_core::WriteError;
use conneg_core::shape::{Kind, Layout, Side, Tagging};
use serde::{Serialize, Serializer};

use super::compound::{Fields, Items};
use super::dynamic::{self, Hint};
use super::{escape, name};
use crate::append::between;
use crate::scalar::write::{Class, as_text, untrue_shape};

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

pub(super) struct Writer<'o> {
    pub out: &'o mut Vec<u8>,
    /// The default namespace at this point.
    namespace: Option<&'static str>,
    declares_xsi: bool,
}

/// Where a value leaves its element.
pub(super) enum Left {
    InStartTag,
    InContent,
}

pub(super) fn root<T: Serialize + ?Sized>(
    out: &mut Vec<u8>,
    layout: &'static Layout,
    value: &T,
) -> Result<(), WriteError> {
    let type_name = name::of_type(layout, Side::Written);
    let name = name::escaped(&type_name);
    let mut writer = Writer::start(out, &name, layout);
    writer.finish(&name, layout, value)
}

impl<'o> Writer<'o> {
    fn start(out: &'o mut Vec<u8>, name: &str, layout: &'static Layout) -> Self {
        let declares_xsi = may_hold_nil(layout, &mut Vec::new());
        let mut writer = Self { out, namespace: namespace_within(layout), declares_xsi };
        writer.open(name);
        if declares_xsi {
            escape::attribute(writer.out, "xmlns:xsi", XSI);
        }
        if let Some(namespace) = writer.namespace {
            escape::attribute(writer.out, "xmlns", namespace);
        }
        writer
    }

    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    #[inline(always)]
    pub fn open(&mut self, name: &str) {
        self.out.push(b'<');
        self.push(name);
    }

    #[inline(always)]
    pub fn close(&mut self, name: &str) {
        between(self.out, "</", name, ">");
    }

    /// The short path for a field that is declared as a single value, with no namespace. It says
    /// whether the value was one; if not, it writes nothing.
    #[inline(always)]
    pub fn leaf<T: Serialize + ?Sized>(
        &mut self,
        name: &str,
        value: &T,
    ) -> Result<bool, WriteError> {
        let start = self.out.len();
        between(self.out, "<", name, ">");
        let class = as_text(value, |class, text| {
            match class {
                Class::Text => escape::text(self.out, text),
                _ => self.push(text),
            }
            class
        })?;
        match class {
            Class::Nothing => self.out.truncate(start),
            _ => self.close(name),
        }
        Ok(class != Class::Nothing)
    }

    /// Writes a whole element. `name` is already escaped.
    #[inline]
    pub fn element<T: Serialize + ?Sized>(
        &mut self,
        name: &str,
        layout: &'static Layout,
        value: &T,
    ) -> Result<(), WriteError> {
        self.open(name);
        self.finish(name, layout, value)
    }

    /// Writes the rest of an element whose start tag is open.
    #[inline(always)]
    pub fn finish<T: Serialize + ?Sized>(
        &mut self,
        name: &str,
        layout: &'static Layout,
        value: &T,
    ) -> Result<(), WriteError> {
        match self.content(layout, value)? {
            Left::InStartTag => self.push("/>"),
            Left::InContent => self.close(name),
        }
        Ok(())
    }

    fn content<T: Serialize + ?Sized>(
        &mut self,
        layout: &'static Layout,
        value: &T,
    ) -> Result<Left, WriteError> {
        let layout = layout.required(Side::Written);
        let outer = self.namespace;
        if let Some(namespace) = layout.namespace().filter(|own| Some(*own) != outer) {
            escape::attribute(self.out, "xmlns", namespace);
            self.namespace = Some(namespace);
        }
        let left = value.serialize(Element { writer: self, layout });
        self.namespace = outer;
        left
    }
}

/// A list at the root takes the namespace of its items.
fn namespace_within(layout: &Layout) -> Option<&'static str> {
    layout.namespace().or_else(|| match layout.kind() {
        Kind::List(inner) | Kind::Option(inner) => namespace_within(inner.written()),
        _ => None,
    })
}

/// Decided by the shape and not the value, so that a stream starts as the whole list would.
fn may_hold_nil(layout: &'static Layout, seen: &mut Vec<&'static Layout>) -> bool {
    if matches!(layout.kind(), Kind::Scalar(_))
        || seen.iter().any(|known| std::ptr::eq(*known, layout))
    {
        return false;
    }
    seen.push(layout);
    let mut within = |layout| may_hold_nil(layout, seen);
    let fields = match layout.kind() {
        Kind::Unit => return false,
        Kind::List(inner) | Kind::Map(_, inner) => return within(inner.written()),
        Kind::Enum(choices) if choices.tagging() != Tagging::Untagged => {
            return choices.variants().iter().any(|variant| within(variant.layout(Side::Written)));
        }
        Kind::Record(record) => record.fields(),
        Kind::Tuple(fields) => fields,
        _ => return true,
    };
    fields.iter().any(|field| !field.is_attribute() && within(field.shape().written()))
}

/// Serializes a value into an element whose start tag is open.
struct Element<'w, 'o> {
    writer: &'w mut Writer<'o>,
    layout: &'static Layout,
}

impl<'w, 'o> Element<'w, 'o> {
    #[inline(always)]
    fn put(mut self, class: Class, text: &str) -> Result<Left, WriteError> {
        if !matches!(self.layout.kind(), Kind::Scalar(_)) {
            self.mark_scalar(class)?;
        }
        self.writer.out.push(b'>');
        match class {
            Class::Text => escape::text(self.writer.out, text),
            _ => self.writer.push(text),
        }
        Ok(Left::InContent)
    }

    fn mark_scalar(&mut self, class: Class) -> Result<(), WriteError> {
        let hint = match (class, self.layout.kind()) {
            (Class::Text, Kind::Dynamic) => return Ok(()),
            (Class::Text, Kind::Enum(choices)) if choices.tagging() == Tagging::External => {
                return Ok(());
            }
            // As serde_repr writes a variant.
            (Class::Integer, _) if self.layout.is_scalar() => return Ok(()),
            (Class::Boolean, _) => Hint::Boolean,
            (Class::Bytes, _) => Hint::Bytes,
            (Class::Integer | Class::Float, _) => Hint::Number,
            (Class::Text | Class::Nothing, _) => Hint::String,
        };
        self.hint(hint, "a single value")
    }

    /// Says what a dynamic value is. Under any other layout, the value is not what was declared.
    fn hint(&mut self, hint: Hint, found: &str) -> Result<(), WriteError> {
        if !dynamic::is_dynamic(self.layout) {
            return Err(untrue_shape(found));
        }
        escape::attribute(self.writer.out, Hint::ATTRIBUTE, hint.name());
        Ok(())
    }

    #[inline]
    fn items(mut self, variant: Option<&'static str>) -> Result<Items<'w, 'o>, WriteError> {
        if !matches!(self.layout.kind(), Kind::List(_) | Kind::Tuple(_)) {
            self.hint(Hint::List, "a list")?;
        }
        Ok(Items::start(self.writer, self.layout, variant))
    }

    #[inline]
    fn fields(mut self, variant: Option<&'static str>) -> Result<Fields<'w, 'o>, WriteError> {
        match self.layout.kind() {
            Kind::Record(_) | Kind::Map(..) => {}
            Kind::Enum(_) if !dynamic::is_dynamic(self.layout) => {}
            _ => self.hint(Hint::Map, "a record or map")?,
        }
        Ok(Fields::start(self.writer, self.layout, variant))
    }

    /// Ends this start tag, and opens that of a variant's data.
    fn variant(mut self, name: &str) -> Result<Self, WriteError> {
        let layout = match self.layout.kind() {
            Kind::Enum(choices) if choices.tagging() == Tagging::External => {
                let variant = choices.variant(name);
                variant
                    .ok_or_else(|| untrue_shape(format_args!("the variant {name}")))?
                    .layout(Side::Written)
            }
            _ => {
                self.hint(Hint::Map, "a variant with data")?;
                Layout::DYNAMIC
            }
        };
        self.writer.out.push(b'>');
        self.writer.open(&name::escaped(name));
        Ok(Self { writer: self.writer, layout })
    }
}

impl<'w, 'o> Serializer for Element<'w, 'o> {
    type Ok = Left;
    type Error = WriteError;
    type SerializeSeq = Items<'w, 'o>;
    type SerializeTuple = Items<'w, 'o>;
    type SerializeTupleStruct = Items<'w, 'o>;
    type SerializeTupleVariant = Items<'w, 'o>;
    type SerializeMap = Fields<'w, 'o>;
    type SerializeStruct = Fields<'w, 'o>;
    type SerializeStructVariant = Fields<'w, 'o>;

    serialize_scalars!();

    fn serialize_none(self) -> Result<Left, WriteError> {
        if !self.writer.declares_xsi {
            escape::attribute(self.writer.out, "xmlns:xsi", XSI);
        }
        self.writer.push(r#" xsi:nil="true""#);
        Ok(Left::InStartTag)
    }

    fn serialize_unit(self) -> Result<Left, WriteError> {
        match self.layout.kind() {
            Kind::Unit => Ok(Left::InStartTag),
            _ => self.serialize_none(),
        }
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Result<Left, WriteError> {
        self.put(Class::Text, name)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        name: &str,
        value: &T,
    ) -> Result<Left, WriteError> {
        let Element { writer, layout } = self.variant(name)?;
        writer.finish(&name::escaped(name), layout, value).map(|()| Left::InContent)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Items<'w, 'o>, WriteError> {
        self.items(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Items<'w, 'o>, WriteError> {
        self.items(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Items<'w, 'o>, WriteError> {
        self.items(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Items<'w, 'o>, WriteError> {
        self.variant(name)?.items(Some(name))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Fields<'w, 'o>, WriteError> {
        self.fields(None)
    }

    #[inline]
    fn serialize_struct(self, _: &str, _: usize) -> Result<Fields<'w, 'o>, WriteError> {
        self.fields(None)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Fields<'w, 'o>, WriteError> {
        self.variant(name)?.fields(Some(name))
    }
}
