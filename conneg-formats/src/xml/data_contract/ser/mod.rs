//! Writes one value as one element, as .NET would.
//!
//! A value that is not what its layout says is written as a dynamic one, with `i:type`.

mod compound;
mod markup;
mod spelling;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use conneg_core::shape::{Kind, Layout, Scalar, Side, Tagging};
use conneg_core::{Output, WriteError};
use serde::{Serialize, Serializer};

use self::compound::{Items, Parts, Written};
use self::markup::Markup;
use self::spelling::Precision;
use crate::members::is_dynamic;
use crate::scalar::write::{Class, not_finite};
use crate::xml::data_contract::contract::{self, ANY_LIST, ANY_MAP, Contracts, KEY, TEXT, VALUE};
use crate::xml::data_contract::namespace::Namespace;
use crate::xml::syntax::{decimal, escape, raw_json};

struct Writer<'o> {
    pub markup: Markup<'o>,
    pub contracts: Contracts,
    /// The members of the records that have not ended, outermost first.
    pub members: Vec<Written>,
}

/// Writes a document, or the part of a streamed one that `output` stands for.
pub(super) fn root<T: Serialize + ?Sized>(
    output: &mut Output<'_>,
    contracts: Contracts,
    layout: &'static Layout,
    value: &T,
) -> Result<(), WriteError> {
    let (opens, closes, start) = (output.opens(), output.closes(), output.buffer().len());
    let required = layout.required(Side::Written);
    let namespace = match contracts.namespace(required, Side::Written) {
        Namespace::SCHEMA => Namespace::SERIALIZATION,
        namespace => namespace,
    };
    let mut markup = Markup::new(output.buffer());
    markup.open(namespace, &contracts.name(required, Side::Written));
    if !required.is_scalar() {
        markup.declare_instance();
    }
    let mut writer = Writer { markup, contracts, members: Vec::new() };
    value.serialize(Element::new(&mut writer, namespace, layout))?;

    let mut markup = writer.markup;
    if !(opens && closes) {
        markup.content();
    }
    markup.close_to(if closes { 0 } else { 1 });
    if !opens {
        markup.out.drain(start..markup.root_content);
    }
    Ok(())
}

impl Writer<'_> {
    /// Writes a whole element. `name` is already escaped.
    pub fn element<T: Serialize + ?Sized>(
        &mut self,
        namespace: Namespace,
        name: &str,
        layout: &'static Layout,
        value: &T,
    ) -> Result<(), WriteError> {
        let depth = self.markup.depth();
        self.markup.open(namespace, name);
        value.serialize(Element::new(self, namespace, layout))?;
        self.markup.close_to(depth);
        Ok(())
    }

    /// Declares the namespace of the children that a value of `layout` has, and returns it.
    pub fn declare_children(&mut self, layout: &Layout) -> Option<Namespace> {
        // A variant's fields have no type of their own, and stay in the namespace of the enum.
        let is_variant = matches!(layout.kind(), Kind::Record(_)) && layout.name().is_none();
        if layout.is_scalar() || is_variant || contract::primitive(layout).is_some() {
            return None;
        }
        let namespace = self.contracts.namespace(layout, Side::Written);
        self.markup.declare(namespace);
        Some(namespace)
    }
}

/// Serializes a value into an element whose start tag is open. Whoever opened it closes it.
struct Element<'w, 'o> {
    pub writer: &'w mut Writer<'o>,
    /// That of its children.
    pub namespace: Namespace,
    /// Without any `Option` around it.
    pub layout: &'static Layout,
}

impl<'w, 'o> Element<'w, 'o> {
    fn new(writer: &'w mut Writer<'o>, own: Namespace, declared: &'static Layout) -> Self {
        let layout = declared.required(Side::Written);
        let namespace = writer.declare_children(layout).unwrap_or(own);
        Self { writer, namespace, layout }
    }

    /// `contract` is what the value is called where the layout leaves that open.
    pub fn put(self, class: Class, contract: &str, text: &str) -> Result<(), WriteError> {
        let markup = &mut self.writer.markup;
        if !holds(self.layout, class) {
            markup.instance_type(Namespace::SCHEMA, contract);
        }
        let is_decimal = matches!(self.layout.kind(), Kind::Scalar(Scalar::Decimal));
        let text = &*if is_decimal { decimal::without_exponent(text) } else { text.into() };
        // An empty string has an end tag, and an empty byte array has none.
        if class != Class::Bytes || !text.is_empty() {
            markup.content();
            escape::text(markup.out, text);
        }
        Ok(())
    }

    /// Takes the value for the dynamic `collection`, unless its layout `fits` what serde gives.
    fn or_dynamic(mut self, fits: bool, collection: &'static Layout) -> Self {
        if !fits {
            let items = self.writer.contracts.item_name(collection, Side::Written);
            self.writer.markup.instance_type(Namespace::ARRAYS, &format!("ArrayOf{items}"));
            (self.namespace, self.layout) = (Namespace::ARRAYS, collection);
        }
        self
    }

    /// Opens the element of a variant's data: a member, or in a dynamic value a map's only entry.
    fn variant(self, name: &str) -> Result<Self, WriteError> {
        let variant = match self.layout.kind() {
            Kind::Enum(choices) if choices.tagging() == Tagging::External => choices.variant(name),
            _ => None,
        };
        let Self { writer, namespace, layout } = self.or_dynamic(variant.is_some(), ANY_MAP);
        if variant.is_some() {
            writer.markup.open(namespace, &contract::local_name(name));
        } else {
            writer.markup.open(namespace, &writer.contracts.item_name(layout, Side::Written));
            writer.element(namespace, KEY, TEXT.written(), name)?;
            writer.markup.open(namespace, VALUE);
        }
        let data = variant.map_or(Layout::DYNAMIC, |variant| variant.layout(Side::Written));
        Ok(Self::new(writer, namespace, data))
    }
}

fn holds(layout: &Layout, class: Class) -> bool {
    match layout.kind() {
        Kind::Scalar(Scalar::Bool) => class == Class::Boolean,
        Kind::Scalar(Scalar::Integer { .. } | Scalar::Char) => class == Class::Integer,
        Kind::Scalar(Scalar::F32 | Scalar::F64) => matches!(class, Class::Integer | Class::Float),
        Kind::Scalar(Scalar::Bytes) => class == Class::Bytes,
        Kind::Scalar(_) => class != Class::Bytes,
        // As serde_repr writes a variant.
        Kind::Enum(choices) if class == Class::Integer => choices.is_text(),
        Kind::Enum(choices) => choices.tagging() == Tagging::External && class == Class::Text,
        _ => false,
    }
}

macro_rules! integers {
    ($($method:ident $integer:ty: $contract:literal),+) => {$(
        fn $method(self, value: $integer) -> Result<(), WriteError> {
            self.put(Class::Integer, $contract, itoa::Buffer::new().format(value))
        }
    )+};
}

macro_rules! floats {
    ($($method:ident $float:ty: $contract:literal $precision:ident),+) => {$(
        fn $method(self, value: $float) -> Result<(), WriteError> {
            let mut digits = zmij::Buffer::new();
            let text = if value.is_finite() {
                spelling::float(digits.format_finite(value), value.into(), Precision::$precision)
            } else {
                not_finite(value.into()).into()
            };
            self.put(Class::Float, $contract, &text)
        }
    )+};
}

impl<'w, 'o> Serializer for Element<'w, 'o> {
    type Ok = ();
    type Error = WriteError;
    type SerializeSeq = Items<'w, 'o>;
    type SerializeTuple = Items<'w, 'o>;
    type SerializeTupleStruct = Items<'w, 'o>;
    type SerializeTupleVariant = Items<'w, 'o>;
    type SerializeMap = Parts<'w, 'o>;
    type SerializeStruct = Parts<'w, 'o>;
    type SerializeStructVariant = Parts<'w, 'o>;

    serialize_through!();
    floats!(serialize_f32 f32: "float" SINGLE, serialize_f64 f64: "double" DOUBLE);
    integers! {
        serialize_i8 i8: "byte", serialize_i16 i16: "short", serialize_i32 i32: "int",
        serialize_i64 i64: "long", serialize_i128 i128: "integer",
        serialize_u8 u8: "unsignedByte", serialize_u16 u16: "unsignedShort",
        serialize_u32 u32: "unsignedInt", serialize_u128 u128: "integer"
    }

    /// `serde_json::Value` keeps every positive number as a `u64`, where .NET has a `long`.
    fn serialize_u64(self, value: u64) -> Result<(), WriteError> {
        let contract = if i64::try_from(value).is_ok() { "long" } else { "unsignedLong" };
        self.put(Class::Integer, contract, itoa::Buffer::new().format(value))
    }

    fn serialize_bool(self, value: bool) -> Result<(), WriteError> {
        self.put(Class::Boolean, "boolean", if value { "true" } else { "false" })
    }

    fn serialize_char(self, value: char) -> Result<(), WriteError> {
        match self.layout.kind() {
            Kind::Scalar(Scalar::Char) => self.serialize_u32(value.into()),
            _ => self.serialize_str(value.encode_utf8(&mut [0; 4])),
        }
    }

    fn serialize_str(self, value: &str) -> Result<(), WriteError> {
        match contract::primitive(self.layout) {
            Some("dateTime") => self.put(Class::Text, "string", &spelling::date_time(value)),
            _ => self.put(Class::Text, "string", value),
        }
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<(), WriteError> {
        self.put(Class::Bytes, "base64Binary", &BASE64_STANDARD.encode(value))
    }

    fn serialize_none(self) -> Result<(), WriteError> {
        self.writer.markup.nil();
        Ok(())
    }

    fn serialize_unit(self) -> Result<(), WriteError> {
        if matches!(self.layout.kind(), Kind::Unit) { Ok(()) } else { self.serialize_none() }
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Result<(), WriteError> {
        self.put(Class::Text, "string", name)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        name: &str,
        value: &T,
    ) -> Result<(), WriteError> {
        value.serialize(self.variant(name)?)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Items<'w, 'o>, WriteError> {
        let fits = matches!(self.layout.kind(), Kind::List(_) | Kind::Tuple(_));
        Ok(Items::start(self.or_dynamic(fits, ANY_LIST)))
    }

    fn serialize_tuple(self, _: usize) -> Result<Items<'w, 'o>, WriteError> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Items<'w, 'o>, WriteError> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        name: &str,
        _: usize,
    ) -> Result<Items<'w, 'o>, WriteError> {
        self.variant(name)?.serialize_seq(None)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts<'w, 'o>, WriteError> {
        let has_parts =
            matches!(self.layout.kind(), Kind::Record(_) | Kind::Map(..) | Kind::Enum(_));
        let fits = has_parts && !self.layout.is_scalar() && !is_dynamic(self.layout);
        Ok(Parts::start(self.or_dynamic(fits, ANY_MAP)))
    }

    fn serialize_struct(self, name: &str, _: usize) -> Result<Parts<'w, 'o>, WriteError> {
        if raw_json::is_private(name) {
            Ok(Parts::raw_json(self))
        } else {
            self.serialize_map(None)
        }
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        name: &str,
        _: usize,
    ) -> Result<Parts<'w, 'o>, WriteError> {
        self.variant(name)?.serialize_map(None)
    }
}
