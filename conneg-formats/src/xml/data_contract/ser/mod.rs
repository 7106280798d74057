//! Writes one value as one element, as .NET would.
//!
//! A value that is not what its layout says is written as a dynamic one, with `i:type`.

mod compound;
mod markup;
mod sink;
mod spelling;

use conneg_core::engine::{Primitive, Value};
use conneg_core::shape::{Kind, Layout, Scalar, Side, Tagging};
use conneg_core::{Output, WriteError};

use self::compound::{Items, Parts, Written};
use self::markup::Markup;
use self::sink::Content;
use self::spelling::Precision;
use crate::members::is_dynamic;
use crate::scalar::write::{Class, spell};
use crate::xml::data_contract::contract::{self, ANY_LIST, ANY_MAP, Contracts, KEY, TEXT, VALUE};
use crate::xml::data_contract::namespace::Namespace;
use crate::xml::syntax::{decimal, escape};

struct Writer<'o> {
    pub markup: Markup<'o>,
    pub contracts: Contracts,
    /// The members of the records that have not ended, outermost first.
    pub members: Vec<Written>,
}

/// Writes a document, or the part of a streamed one that `output` stands for.
pub(super) fn root(
    output: &mut Output<'_>,
    contracts: Contracts,
    layout: &'static Layout,
    value: Value<'_>,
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
    Element::new(&mut writer, namespace, layout).write(value)?;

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
    pub fn element(
        &mut self,
        namespace: Namespace,
        name: &str,
        layout: &'static Layout,
        value: Value<'_>,
    ) -> Result<(), WriteError> {
        let depth = self.markup.depth();
        self.markup.open(namespace, name);
        Element::new(self, namespace, layout).write(value)?;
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

/// Writes a value into an element whose start tag is open. Whoever opened it closes it.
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

    fn write(self, value: Value<'_>) -> Result<(), WriteError> {
        value.write(&mut Content::Unwritten(self))
    }

    fn primitive(self, mut value: Primitive<'_>) {
        match (value, self.layout.kind()) {
            (Primitive::Unit, Kind::Unit) => return,
            (Primitive::None | Primitive::Unit, _) => return self.writer.markup.nil(),
            (Primitive::Char(letter), Kind::Scalar(Scalar::Char)) => {
                value = Primitive::U32(letter.into());
            }
            _ => {}
        }
        spell(value, |class, text| {
            let text = match value {
                Primitive::F32(it) if it.is_finite() => {
                    spelling::float(text, it.into(), Precision::SINGLE)
                }
                Primitive::F64(it) if it.is_finite() => {
                    spelling::float(text, it, Precision::DOUBLE)
                }
                Primitive::Str(_) if contract::primitive(self.layout) == Some("dateTime") => {
                    spelling::date_time(text)
                }
                _ => text.into(),
            };
            self.put(class, contract_of(value), &text);
        });
    }

    /// Writes a number of JSON's under the contract that keeps every digit.
    fn json_number(self, text: &str) {
        let contract = match text {
            _ if text.parse::<i64>().is_ok() => "long",
            _ if text.parse::<u64>().is_ok() => "unsignedLong",
            _ if text.contains(['e', 'E']) || text.len() <= 17 => "double",
            _ => "decimal",
        };
        self.put(Class::Float, contract, text);
    }

    fn items(self) -> Items<'w, 'o> {
        let fits = matches!(self.layout.kind(), Kind::List(_) | Kind::Tuple(_));
        Items::start(self.or_dynamic(fits, ANY_LIST))
    }

    fn parts(self) -> Parts<'w, 'o> {
        let has_parts =
            matches!(self.layout.kind(), Kind::Record(_) | Kind::Map(..) | Kind::Enum(_));
        let fits = has_parts && !self.layout.is_scalar() && !is_dynamic(self.layout);
        Parts::start(self.or_dynamic(fits, ANY_MAP))
    }

    /// `contract` is what the value is called where the layout leaves that open.
    fn put(self, class: Class, contract: &str, text: &str) {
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
            writer.element(namespace, KEY, TEXT.written(), Value::new(&name))?;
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

/// What .NET calls the type of a value.
fn contract_of(value: Primitive<'_>) -> &'static str {
    match value {
        Primitive::Bool(_) => "boolean",
        Primitive::I8(_) => "byte",
        Primitive::I16(_) => "short",
        Primitive::I32(_) => "int",
        Primitive::U8(_) => "unsignedByte",
        Primitive::U16(_) => "unsignedShort",
        Primitive::U32(_) => "unsignedInt",
        // `serde_json::Value` keeps every positive number as a `u64`, where .NET has a `long`.
        Primitive::U64(number) if i64::try_from(number).is_err() => "unsignedLong",
        Primitive::I64(_) | Primitive::U64(_) => "long",
        Primitive::I128(_) | Primitive::U128(_) => "integer",
        Primitive::F32(_) => "float",
        Primitive::F64(_) => "double",
        Primitive::Bytes(_) => "base64Binary",
        _ => "string",
    }
}
