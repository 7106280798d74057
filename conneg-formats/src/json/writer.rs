//! serde_json's compact output, byte for byte. A field's name is a constant here, so its check and
//! its copy are done at compile time, which serde_json's generic writer cannot do.

use std::fmt::Display;

use conneg_core::__private::foreign::{is_json_text, tag_beside_json_text};
use conneg_core::WriteError;
use conneg_core::engine::Value;
use serde::ser::{self, Serialize, Serializer};

use super::digits;
use super::quote::{quote, quote_display};
use crate::scalar::append::{between, is_word};
use crate::scalar::write::{Class, as_text};

#[inline]
pub(crate) fn value<T: Serialize + ?Sized>(out: &mut Vec<u8>, value: &T) -> Result<(), WriteError> {
    value.serialize(Writer(out, Mode::Plain))
}

/// Writes a whole body: JSON, or with `is_lines` each item of a list on a line.
#[inline(never)]
pub(crate) fn body<T>(out: &mut Vec<u8>, value: &T, is_lines: bool) -> Result<(), WriteError>
where
    T: Serialize + ?Sized,
{
    value.serialize(Writer(out, if is_lines { Mode::Lines } else { Mode::Plain }))
}

/// Ends the line that began at `start`.
pub(crate) fn end_line(out: &mut Vec<u8>, start: usize) {
    // A `RawValue` keeps the line ends between its parts.
    if memchr::memchr2(b'\n', b'\r', &out[start..]).is_some() {
        let line_ends = out[start..].iter_mut().filter(|byte| matches!(byte, b'\n' | b'\r'));
        line_ends.for_each(|byte| *byte = b' ');
    }
    out.push(b'\n');
}

#[inline]
fn string(out: &mut Vec<u8>, text: &str) -> Result<(), WriteError> {
    quote(out, text.as_bytes());
    Ok(())
}

struct Writer<'o>(&'o mut Vec<u8>, Mode);

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Plain,
    /// The items of a list go on lines, with no brackets.
    Lines,
    /// A string is JSON already, as that of a `RawValue` is.
    JsonText,
}

impl<'o> Writer<'o> {
    #[inline]
    fn push(self, text: &str) -> Result<(), WriteError> {
        self.0.extend_from_slice(text.as_bytes());
        Ok(())
    }

    #[inline]
    fn open(self, opening: u8, closing: &'static str) -> Result<Compound<'o>, WriteError> {
        self.0.push(opening);
        Ok(Compound { out: self.0, closing, mode: Mode::Plain, is_empty: true })
    }

    /// Begins a value that has no brackets.
    #[inline]
    fn bare(self, mode: Mode) -> Result<Compound<'o>, WriteError> {
        Ok(Compound { out: self.0, closing: "", mode, is_empty: true })
    }

    /// Opens the object that holds a variant's data under its name.
    fn variant(self, name: &str) -> Self {
        self.0.push(b'{');
        quote(self.0, name.as_bytes());
        self.0.push(b':');
        self
    }
}

macro_rules! numbers {
    ($($write:ident: $($method:ident $number:ty),+;)+) => {$($(
        #[inline]
        fn $method(self, value: $number) -> Result<(), WriteError> {
            digits::$write(self.0, value.into());
            Ok(())
        }
    )+)+};
}

impl<'o> Serializer for Writer<'o> {
    type Ok = ();
    type Error = WriteError;
    type SerializeSeq = Compound<'o>;
    type SerializeTuple = Compound<'o>;
    type SerializeTupleStruct = Compound<'o>;
    type SerializeTupleVariant = Compound<'o>;
    type SerializeMap = Compound<'o>;
    type SerializeStruct = Compound<'o>;
    type SerializeStructVariant = Compound<'o>;

    numbers! {
        signed: serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64;
        unsigned: serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64;
        single: serialize_f32 f32;
        double: serialize_f64 f64;
    }

    fn serialize_i128(self, value: i128) -> Result<(), WriteError> {
        self.push(itoa::Buffer::new().format(value))
    }

    fn serialize_u128(self, value: u128) -> Result<(), WriteError> {
        self.push(itoa::Buffer::new().format(value))
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<(), WriteError> {
        if value { self.push("true") } else { self.push("false") }
    }

    fn serialize_char(self, value: char) -> Result<(), WriteError> {
        string(self.0, value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<(), WriteError> {
        if self.1 == Mode::JsonText { self.push(value) } else { string(self.0, value) }
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<(), WriteError> {
        quote_display(self.0, &value)
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<(), WriteError> {
        self.collect_seq(value)
    }

    #[inline]
    fn serialize_none(self) -> Result<(), WriteError> {
        self.push("null")
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), WriteError> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<(), WriteError> {
        self.push("null")
    }

    fn serialize_unit_struct(self, _: &str) -> Result<(), WriteError> {
        self.push("null")
    }

    #[inline]
    fn serialize_newtype_struct<T>(self, _: &str, value: &T) -> Result<(), WriteError>
    where
        T: Serialize + ?Sized,
    {
        value.serialize(self)
    }

    #[inline]
    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Result<(), WriteError> {
        string(self.0, name)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        name: &str,
        data: &T,
    ) -> Result<(), WriteError> {
        let writer = self.variant(name);
        value(writer.0, data)?;
        writer.push("}")
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<'o>, WriteError> {
        if self.1 == Mode::Lines { self.bare(Mode::Lines) } else { self.open(b'[', "]") }
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound<'o>, WriteError> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Compound<'o>, WriteError> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        name: &str,
        _: usize,
    ) -> Result<Compound<'o>, WriteError> {
        self.variant(name).open(b'[', "]}")
    }

    #[inline]
    fn serialize_map(self, _: Option<usize>) -> Result<Compound<'o>, WriteError> {
        self.open(b'{', "}")
    }

    #[inline(always)]
    fn serialize_struct(self, name: &str, _: usize) -> Result<Compound<'o>, WriteError> {
        if is_json_text(name) { self.bare(Mode::JsonText) } else { self.open(b'{', "}") }
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        name: &str,
        _: usize,
    ) -> Result<Compound<'o>, WriteError> {
        self.variant(name).open(b'{', "}}")
    }
}

/// A list or object that is being written.
struct Compound<'o> {
    out: &'o mut Vec<u8>,
    closing: &'static str,
    mode: Mode,
    is_empty: bool,
}

impl Compound<'_> {
    #[inline]
    fn item<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), WriteError> {
        let start = self.out.len();
        if !std::mem::take(&mut self.is_empty) && self.mode != Mode::Lines {
            self.out.push(b',');
        }
        value(self.out, item)?;
        if self.mode == Mode::Lines {
            end_line(self.out, start);
        }
        Ok(())
    }

    #[inline(always)]
    fn field<T: Serialize + ?Sized>(&mut self, name: &str, field: &T) -> Result<(), WriteError> {
        let is_first = std::mem::take(&mut self.is_empty);
        if self.mode == Mode::JsonText {
            if !is_json_text(name) {
                return Err(tag_beside_json_text());
            }
        } else if is_word(name) {
            between(self.out, if is_first { "\"" } else { ",\"" }, name, "\":");
        } else {
            key(self.out, is_first, name);
        }
        field.serialize(Writer(self.out, self.mode))
    }

    #[inline]
    fn close(self) -> Result<(), WriteError> {
        Writer(self.out, self.mode).push(self.closing)
    }
}

fn key(out: &mut Vec<u8>, is_first: bool, name: &str) {
    out.extend((!is_first).then_some(b','));
    quote(out, name.as_bytes());
    out.push(b':');
}

fn map_key(out: &mut Vec<u8>, is_first: bool, value: Value<'_>) -> Result<(), WriteError> {
    let written = as_text(value, |class, text| {
        let is_finite = class == Class::Float && text.ends_with(|last: char| last.is_ascii_digit());
        let is_key = is_finite || matches!(class, Class::Text | Class::Boolean | Class::Integer);
        is_key.then(|| key(out, is_first, text))
    });
    written
        .ok()
        .flatten()
        .ok_or_else(|| WriteError::new("a map's key must be text or a finite number"))
}

macro_rules! compounds {
    ($($kind:ident $method:ident($($name:ident)?) $by:ident;)+) => {$(
        impl ser::$kind for Compound<'_> {
            type Ok = ();
            type Error = WriteError;

            #[inline(always)]
            fn $method<T>(&mut self, $($name: &'static str,)? value: &T) -> Result<(), WriteError>
            where
                T: Serialize + ?Sized,
            {
                self.$by($($name,)? value)
            }

            #[inline(always)]
            fn end(self) -> Result<(), WriteError> {
                self.close()
            }
        }
    )+};
}

compounds! {
    SerializeSeq serialize_element() item;
    SerializeTuple serialize_element() item;
    SerializeTupleStruct serialize_field() item;
    SerializeTupleVariant serialize_field() item;
    SerializeStruct serialize_field(name) field;
    SerializeStructVariant serialize_field(name) field;
}

impl ser::SerializeMap for Compound<'_> {
    type Ok = ();
    type Error = WriteError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), WriteError> {
        map_key(self.out, std::mem::take(&mut self.is_empty), Value::new(&key))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, field: &T) -> Result<(), WriteError> {
        value(self.out, field)
    }

    fn end(self) -> Result<(), WriteError> {
        self.close()
    }
}
