//! A serde `Serializer` for a binary format. A record is a map with its field names, and an enum
//! is laid out as in JSON.

use std::fmt::Display;
use std::marker::PhantomData;

use conneg_core::WriteError;
use serde::ser::{self, Serialize, Serializer};

use super::raw_json;
use super::syntax::{EXTENSION, Head, Syntax, checked, put_length_at, put_string};
use crate::guide::{NUMBER, RAW_VALUE};
use crate::json::writer::tag_beside_raw_json;
use crate::scalar::append::display_into;
use crate::scalar::write::as_text;

/// The enum by which ciborium's users write a value with a tag, or with none.
const TAG: &str = "@@TAG@@";

#[inline]
pub(crate) fn write<S: Syntax, T: Serialize + ?Sized>(
    out: &mut Vec<u8>,
    value: &T,
) -> Result<(), WriteError> {
    value.serialize(Writer::<S>(out, PhantomData))
}

struct Writer<'o, S>(&'o mut Vec<u8>, PhantomData<S>);

/// serde passes names as constants, so once this is inlined it is one copy of a fixed size.
#[inline(always)]
fn name<S: Syntax>(out: &mut Vec<u8>, name: &str) -> Result<(), WriteError> {
    let mut joined = [S::short_text(name.len() as u8); 24];
    let Some(place) = joined.get_mut(1..=name.len()) else {
        return put_string::<S>(out, Head::Text, name.as_bytes());
    };
    place.copy_from_slice(name.as_bytes());
    out.extend_from_slice(&joined[..=name.len()]);
    Ok(())
}

impl<'o, S: Syntax> Writer<'o, S> {
    #[inline(always)]
    fn put(self, put: impl FnOnce(&mut Vec<u8>)) -> Result<(), WriteError> {
        put(self.0);
        Ok(())
    }

    #[inline(always)]
    fn open(self, head: Head, length: Option<usize>) -> Result<Compound<'o, S>, WriteError> {
        let start = self.0.len();
        match length {
            Some(length) => S::put_length(self.0, head, checked(length)?),
            None => self.0.push(0),
        }
        let ending = if length.is_some() { Ending::Nothing } else { Ending::Length(head) };
        Ok(Compound { out: self.0, start, count: 0, ending, syntax: PhantomData })
    }

    /// Opens the map that holds a variant's data under its name.
    fn variant(self, variant: &str) -> Result<Self, WriteError> {
        S::put_length(self.0, Head::Map, 1);
        put_string::<S>(self.0, Head::Text, variant.as_bytes()).map(|()| self)
    }
}

/// Rewrites the array of a number and data that starts at `start`.
#[cold]
fn numbered<S: Syntax>(out: &mut Vec<u8>, start: usize) -> Result<(), WriteError> {
    let pair = out.split_off(start);
    S::put_numbered(out, &pair).ok_or_else(|| WriteError::new("expected a number and its data"))
}

macro_rules! widened {
    ($($method:ident $number:ty => $wide:ident),+) => {$(
        #[inline]
        fn $method(self, number: $number) -> Result<(), WriteError> {
            self.$wide(number.into())
        }
    )+};
}

macro_rules! by_syntax {
    ($($method:ident $number:ty => $put:ident),+) => {$(
        #[inline]
        fn $method(self, number: $number) -> Result<(), WriteError> {
            self.put(|out| S::$put(out, number))
        }
    )+};
}

impl<'o, S: Syntax> Serializer for Writer<'o, S> {
    type Ok = ();
    type Error = WriteError;
    type SerializeSeq = Compound<'o, S>;
    type SerializeTuple = Compound<'o, S>;
    type SerializeTupleStruct = Compound<'o, S>;
    type SerializeTupleVariant = Compound<'o, S>;
    type SerializeMap = Compound<'o, S>;
    type SerializeStruct = Compound<'o, S>;
    type SerializeStructVariant = Compound<'o, S>;

    widened! {
        serialize_i8 i8 => serialize_i64, serialize_i16 i16 => serialize_i64,
        serialize_i32 i32 => serialize_i64, serialize_u8 u8 => serialize_u64,
        serialize_u16 u16 => serialize_u64, serialize_u32 u32 => serialize_u64
    }

    by_syntax! {
        serialize_u64 u64 => put_unsigned, serialize_u128 u128 => put_u128,
        serialize_i128 i128 => put_i128, serialize_f32 f32 => put_f32, serialize_f64 f64 => put_f64
    }

    #[inline]
    fn serialize_i64(self, number: i64) -> Result<(), WriteError> {
        match u64::try_from(number) {
            Ok(number) => self.serialize_u64(number),
            Err(_) => self.put(|out| S::put_negative(out, number)),
        }
    }

    #[inline]
    fn serialize_bool(self, truth: bool) -> Result<(), WriteError> {
        self.put(|out| out.push(if truth { S::TRUE } else { S::FALSE }))
    }

    fn serialize_char(self, character: char) -> Result<(), WriteError> {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<(), WriteError> {
        put_string::<S>(self.0, Head::Text, text.as_bytes())
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<(), WriteError> {
        let start = self.0.len();
        self.0.push(0);
        display_into(self.0, &value)?;
        match self.0.len() - start - 1 {
            length @ ..24 => self.0[start] = S::short_text(length as u8),
            length => put_length_at::<S>(self.0, start, Head::Text, checked(length)?),
        }
        Ok(())
    }

    #[inline]
    fn serialize_bytes(self, bytes: &[u8]) -> Result<(), WriteError> {
        put_string::<S>(self.0, Head::Bytes, bytes)
    }

    #[inline]
    fn serialize_none(self) -> Result<(), WriteError> {
        self.put(|out| out.push(S::NULL))
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), WriteError> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<(), WriteError> {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &str) -> Result<(), WriteError> {
        self.serialize_none()
    }

    #[inline]
    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<(), WriteError> {
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &str,
        value: &T,
    ) -> Result<(), WriteError> {
        let start = self.0.len();
        write::<S, T>(self.0, value)?;
        if name == EXTENSION && !S::IS_CBOR { numbered::<S>(self.0, start) } else { Ok(()) }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Result<(), WriteError> {
        value.serialize(if name == TAG && S::IS_CBOR { self } else { self.variant(variant)? })
    }

    #[inline]
    fn serialize_seq(self, length: Option<usize>) -> Result<Compound<'o, S>, WriteError> {
        self.open(Head::Array, length)
    }

    /// Makes room for a long list by the size of its first items: to grow, the buffer is copied,
    /// and that is much of the work for long text.
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<(), WriteError> {
        const SAMPLE: usize = 16;
        const MOST_ROOM: usize = 1 << 21;
        let items = items.into_iter();
        let (least, most) = items.size_hint();
        let mut list = self.open(Head::Array, most.filter(|most| *most == least))?;
        for item in items {
            list.item(&item)?;
            if list.count == SAMPLE {
                let size = (list.out.len() - list.start) / SAMPLE;
                list.out.reserve(size.saturating_mul(least).min(MOST_ROOM));
            }
        }
        list.close()
    }

    #[inline]
    fn serialize_tuple(self, length: usize) -> Result<Compound<'o, S>, WriteError> {
        self.open(Head::Array, Some(length))
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &str, length: usize) -> Result<Compound<'o, S>, WriteError> {
        self.open(Head::Array, Some(length))
    }

    fn serialize_tuple_variant(
        self,
        name: &str,
        _: u32,
        variant: &str,
        length: usize,
    ) -> Result<Compound<'o, S>, WriteError> {
        if name == TAG && S::IS_CBOR {
            return Ok(Compound { ending: Ending::Tag, ..self.serialize_tuple(length)? });
        }
        self.variant(variant)?.serialize_tuple(length)
    }

    #[inline]
    fn serialize_map(self, length: Option<usize>) -> Result<Compound<'o, S>, WriteError> {
        self.open(Head::Map, length)
    }

    #[inline(always)]
    fn serialize_struct(self, name: &str, length: usize) -> Result<Compound<'o, S>, WriteError> {
        if name == RAW_VALUE || name == NUMBER {
            return Ok(Compound {
                out: self.0,
                start: 0,
                count: 0,
                ending: Ending::Json,
                syntax: PhantomData,
            });
        }
        self.open(Head::Map, Some(length))
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &str,
        length: usize,
    ) -> Result<Compound<'o, S>, WriteError> {
        self.variant(variant)?.open(Head::Map, Some(length))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// An array or map that is being written.
struct Compound<'o, S> {
    out: &'o mut Vec<u8>,
    /// Where its head is.
    start: usize,
    count: usize,
    ending: Ending,
    syntax: PhantomData<S>,
}

/// What is left to do after the last part.
#[derive(Clone, Copy)]
enum Ending {
    Nothing,
    /// To put in the length, which was not known at the start.
    Length(Head),
    /// To turn the pair into one of CBOR's tagged values.
    Tag,
    /// Nothing, for it is no map, but JSON text in a wrapper of serde_json's.
    Json,
}

impl<S: Syntax> Compound<'_, S> {
    #[inline(always)]
    fn item<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), WriteError> {
        self.count += 1;
        write::<S, T>(self.out, item)
    }

    #[inline(always)]
    fn field<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Result<(), WriteError> {
        if (key == RAW_VALUE || key == NUMBER) && matches!(self.ending, Ending::Json) {
            return as_text(value, |_, text| raw_json::write::<S>(self.out, text))?;
        }
        name::<S>(self.out, key)?;
        self.item(value)
    }

    #[inline(always)]
    fn close(self) -> Result<(), WriteError> {
        match self.ending {
            Ending::Json if self.count > 0 => return Err(tag_beside_raw_json()),
            Ending::Nothing | Ending::Json => {}
            Ending::Length(head) => S::close(self.out, self.start, head, checked(self.count)?),
            Ending::Tag => numbered::<S>(self.out, self.start)?,
        }
        Ok(())
    }
}

macro_rules! compounds {
    ($($kind:ident $method:ident($($name:ident)?) $by:ident;)+) => {$(
        impl<S: Syntax> ser::$kind for Compound<'_, S> {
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
    SerializeStruct serialize_field(key) field;
    SerializeStructVariant serialize_field(key) field;
}

impl<S: Syntax> ser::SerializeMap for Compound<'_, S> {
    type Ok = ();
    type Error = WriteError;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), WriteError> {
        self.item(key)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), WriteError> {
        write::<S, T>(self.out, value)
    }

    #[inline]
    fn end(self) -> Result<(), WriteError> {
        self.close()
    }
}
