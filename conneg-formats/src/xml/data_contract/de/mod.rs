//! Reads a value from .NET's XML: the [`Mapping`] of `DataContract`.

mod children;

use conneg_core::__private::Ignore;
use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Primitive, Target, Visitor};
use conneg_core::shape::{Kind, Scalar, Tagging};

use self::children::Entries;
use super::contract::{self, ANY_LIST, ANY_MAP, Contracts};
use crate::members;
use crate::scalar::date::DateOptions;
use crate::xml::syntax::document::{Attribute, Document};
use crate::xml::syntax::read::read;
use crate::xml::syntax::value::{self, Mapping};

type Value<'a> = value::Value<'a, Contracts>;

pub(super) fn root(
    text: &str,
    contracts: &Contracts,
    dates: DateOptions,
    target: &mut Target<'_>,
) -> Result<(), ReadError> {
    read(contracts, dates, Document::parse(text)?.root(), |_| Ok(()), target)
}

/// The value by the layout that its type writes, if the one that it reads says too little.
fn as_written(value: Value<'_>) -> Value<'_> {
    let written = members::written_instead(value.layout).map(|layout| Value { layout, ..value });
    let fits = |written: &Value<'_>| match written.layout.kind() {
        _ if value.element.instance_type().is_some() => false,
        Kind::Scalar(_) => written.visit(Hint::Any, &mut Ignore).is_ok(),
        Kind::Enum(_) => true,
        _ => !value.element.has_text(),
    };
    written.filter(fits).unwrap_or(value)
}

/// Whether `i:type` names a built-in contract that the layout is not.
fn has_other_type(value: Value<'_>) -> bool {
    let Some(name) = value.element.instance_type() else { return false };
    match (name, value.layout.kind()) {
        ("ArrayOfanyType", Kind::List(_)) | ("ArrayOfKeyValueOfstringanyType", Kind::Map(..)) => {
            false
        }
        ("ArrayOfanyType" | "ArrayOfKeyValueOfstringanyType", _) => true,
        _ => contract::is_primitive_name(name) && contract::primitive(value.layout) != Some(name),
    }
}

fn character(value: Value<'_>) -> Result<char, ReadError> {
    let text = value.text()?.text;
    let letter = text.trim().parse().ok().and_then(char::from_u32);
    letter.ok_or_else(|| ReadError::expected("the number of a character, such as 65", text))
}

/// The element of an enum with data, as a map with one entry.
fn variant_entry(value: Value<'_>) -> Result<Entries<'_>, ReadError> {
    if value.layout.is_scalar() && !has_other_type(value) {
        return Err(value.unexpected("a single value"));
    }
    value.variant_element()?;
    Entries::of(or_dynamic_map(value), &[])
}

fn or_dynamic_map(value: Value<'_>) -> Value<'_> {
    let has_parts = matches!(value.layout.kind(), Kind::Record(_) | Kind::Map(..) | Kind::Enum(_));
    let fits = has_parts && !members::is_dynamic(value.layout) && !has_other_type(value);
    if fits { value } else { Value { layout: ANY_MAP, ..value } }
}

impl Mapping for Contracts {
    fn is_nil(value: Value<'_>) -> bool {
        value.element.is_nil()
    }

    fn is_none(value: Value<'_>) -> Result<bool, ReadError> {
        Ok(value.element.is_nil())
    }

    fn is_data(_: Value<'_>, _: Attribute<'_>) -> bool {
        true
    }

    fn is_dynamic(value: Value<'_>) -> bool {
        members::is_dynamic(value.layout) || has_other_type(value)
    }

    fn dynamic(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        if value.element.is_nil() {
            return visitor.primitive(Primitive::Unit);
        }
        let value = as_written(value);
        if !Self::is_dynamic(value) {
            return value.visit(Hint::Any, visitor);
        }
        match value.element.instance_type().unwrap_or_default() {
            "boolean" => value.visit(Hint::Bool, visitor),
            "float" => value.visit(Hint::F32, visitor),
            "double" => value.visit(Hint::F64, visitor),
            "base64Binary" => value.visit(Hint::ByteBuf, visitor),
            "char" => visitor.primitive(Primitive::Char(character(value)?)),
            "byte" | "short" | "int" | "long" | "integer" | "decimal" => value.number(visitor),
            name if name.starts_with("unsigned") => value.number(visitor),
            name if name.starts_with("ArrayOfKeyValueOf") => Self::map(value, &[], visitor),
            name if name.starts_with("ArrayOf") => Self::list(value, visitor),
            _ if value.element.has_children() => {
                Err(value.unexpected("a single value, or a list or dictionary with an i:type"))
            }
            _ => value.visit(Hint::Str, visitor),
        }
    }

    fn list(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        let value = as_written(value);
        match value.layout.kind() {
            Kind::Tuple(fields) => children::visit_tuple(value, fields, visitor),
            Kind::List(item) => children::visit_list(value, item.read(), visitor),
            _ => Self::list(Value { layout: ANY_LIST, ..value }, visitor),
        }
    }

    fn map(
        value: Value<'_>,
        fields: &'static [&'static str],
        visitor: &mut dyn Visitor<'_>,
    ) -> Result<(), ReadError> {
        visitor.visit(Found::Map(&mut Entries::of(or_dynamic_map(as_written(value)), fields)?))
    }

    fn variant(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        if !value.element.has_children() {
            return value.text()?.visit(Hint::Enum("", &[]), visitor);
        }
        visitor.visit(Found::Map(&mut variant_entry(value)?))
    }

    fn any_variant(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        match value.layout.kind() {
            Kind::Enum(choices) if choices.tagging() != Tagging::External => {
                Self::map(value, &[], visitor)
            }
            _ if value.element.has_children() => {
                visitor.visit(Found::Map(&mut variant_entry(value)?))
            }
            _ => value.text()?.visit(Hint::Any, visitor),
        }
    }

    fn character(value: Value<'_>) -> Result<char, ReadError> {
        match value.layout.kind() {
            Kind::Scalar(Scalar::Char) => character(value),
            _ => value.text()?.character(),
        }
    }
}
