//! serde_json's compact output, byte for byte. A field's name is a constant here, so its check and
//! its copy are done at compile time, which serde_json's generic writer cannot do.

use std::fmt::Display;

use conneg_core::WriteError;
use serde::ser::{self, Serialize, Serializer};

use super::digits;
use super::quote::{quote, quote_display};
use crate::scalar::append::{between, is_word};
use crate::scalar::write::{Class, as_text};

/// How serde_json's `RawValue` and arbitrary-precision `Number` name themselves.
const VERBATIM: &str = "$serde_json::private::";

#[inline]
pub(crate) fn value<T: Serialize + ?Sized>(out: &mut Vec<u8>, value: &T) -> Result<(), WriteError> {
    value.serialize(Writer::<false>(out))
}

/// Writes each item of a list as a [`line`].
pub(crate) fn lines<T: Serialize + ?Sized>(out: &mut Vec<u8>, list: &T) -> Result<(), WriteError> {
    list.serialize(Writer::<true>(out))
}

/// Writes a value and a line end.
pub(crate) fn line<T: Serialize + ?Sized>(out: &mut Vec<u8>, item: &T) -> Result<(), WriteError> {
    let start = out.len();
    value(out, item)?;
    // A `RawValue` keeps the line ends between its parts.
    if memchr::memchr2(b'\n', b'\r', &out[start..]).is_some() {
        out[start..]
            .iter_mut()
            .filter(|byte| matches!(byte, b'\n' | b'\r'))
            .for_each(|byte| *byte = b' ');
    }
    out.push(b'\n');
    Ok(())
}

#[inline]
fn string(out: &mut Vec<u8>, text: &str) -> Result<(), WriteError> {
    quote(out, text.as_bytes());
    Ok(())
}

/// With `LINES`, the items of a list go on lines, with no brackets.
struct Writer<'o, const LINES: bool>(&'o mut Vec<u8>);

impl<'o, const LINES: bool> Writer<'o, LINES> {
    #[inline(always)]
    fn push(self, text: &str) -> Result<(), WriteError> {
        self.0.extend_from_slice(text.as_bytes());
        Ok(())
    }

    #[inline(always)]
    fn open<const BARE: bool>(
        self,
        opening: u8,
        closing: &'static str,
    ) -> Result<Compound<'o, BARE>, WriteError> {
        if !BARE {
            self.0.push(opening);
        }
        Ok(Compound { out: self.0, closing, is_empty: true })
    }

    /// Opens the object that holds a variant's data under its name.
    fn variant(self, name: &str) -> Result<Self, WriteError> {
        self.0.push(b'{');
        string(self.0, name)?;
        self.0.push(b':');
        Ok(self)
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

impl<'o, const LINES: bool> Serializer for Writer<'o, LINES> {
    type Ok = ();
    type Error = WriteError;
    type SerializeSeq = Compound<'o, LINES>;
    type SerializeTuple = Compound<'o, LINES>;
    type SerializeTupleStruct = Compound<'o, LINES>;
    type SerializeTupleVariant = Compound<'o, false>;
    type SerializeMap = Compound<'o, false>;
    type SerializeStruct = Compound<'o, false>;
    type SerializeStructVariant = Compound<'o, false>;

    serialize_through!();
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
        string(self.0, value)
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

    fn serialize_unit(self) -> Result<(), WriteError> {
        self.push("null")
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
        let writer = self.variant(name)?;
        value(writer.0, data)?;
        writer.push("}")
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<'o, LINES>, WriteError> {
        self.open(b'[', "]")
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound<'o, LINES>, WriteError> {
        self.open(b'[', "]")
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Compound<'o, LINES>, WriteError> {
        self.open(b'[', "]")
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        name: &str,
        _: usize,
    ) -> Result<Compound<'o, false>, WriteError> {
        self.variant(name)?.open(b'[', "]}")
    }

    #[inline]
    fn serialize_map(self, _: Option<usize>) -> Result<Compound<'o, false>, WriteError> {
        self.open(b'{', "}")
    }

    #[inline(always)]
    fn serialize_struct(self, name: &str, _: usize) -> Result<Compound<'o, false>, WriteError> {
        if name.starts_with(VERBATIM) {
            return Ok(Compound { out: self.0, closing: "", is_empty: true });
        }
        self.open(b'{', "}")
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        name: &str,
        _: usize,
    ) -> Result<Compound<'o, false>, WriteError> {
        self.variant(name)?.open(b'{', "}}")
    }
}

/// A list or object that is being written.
struct Compound<'o, const LINES: bool> {
    out: &'o mut Vec<u8>,
    /// Empty for a value that is already JSON.
    closing: &'static str,
    is_empty: bool,
}

impl<const LINES: bool> Compound<'_, LINES> {
    #[inline(always)]
    fn separate(&mut self) {
        if !std::mem::take(&mut self.is_empty) {
            self.out.push(b',');
        }
    }

    #[inline(always)]
    fn item<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), WriteError> {
        if LINES {
            return line(self.out, item);
        }
        self.separate();
        value(self.out, item)
    }

    #[inline(always)]
    fn field<T: Serialize + ?Sized>(&mut self, name: &str, field: &T) -> Result<(), WriteError> {
        if name.starts_with(VERBATIM) && self.closing.is_empty() {
            return as_text(field, |_, json| self.out.extend_from_slice(json.as_bytes()));
        }
        if is_word(name) {
            let opening = if std::mem::take(&mut self.is_empty) { "\"" } else { ",\"" };
            between(self.out, opening, name, "\":");
        } else {
            ser::SerializeMap::serialize_key(self, name)?;
        }
        value(self.out, field)
    }

    #[inline(always)]
    fn close(self) -> Result<(), WriteError> {
        match self.closing {
            _ if LINES => Ok(()),
            "" if !self.is_empty => Err(tag_beside_raw_json()),
            closing => Writer::<false>(self.out).push(closing),
        }
    }
}

/// An internally tagged enum adds its tag to whatever struct its variant writes, even to one that
/// only stands for JSON text.
#[cold]
pub(crate) fn tag_beside_raw_json() -> WriteError {
    WriteError::new("an enum's tag cannot be put inside a number or a RawValue")
}

macro_rules! compounds {
    ($($kind:ident $method:ident($($name:ident)?) $by:ident;)+) => {$(
        impl<const LINES: bool> ser::$kind for Compound<'_, LINES> {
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

impl<const LINES: bool> ser::SerializeMap for Compound<'_, LINES> {
    type Ok = ();
    type Error = WriteError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), WriteError> {
        self.separate();
        as_text(key, |class, text| match class {
            Class::Text | Class::Boolean | Class::Integer => string(self.out, text),
            Class::Float if text.ends_with(|last: char| last.is_ascii_digit()) => {
                string(self.out, text)
            }
            _ => Err(WriteError::new("a map's key must be text or a finite number")),
        })??;
        self.out.push(b':');
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, field: &T) -> Result<(), WriteError> {
        value(self.out, field)
    }

    fn end(self) -> Result<(), WriteError> {
        Writer::<false>(self.out).push(self.closing)
    }
}
