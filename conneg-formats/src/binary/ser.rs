//! MessagePack or CBOR as a [`Sink`]. A record is a map with its field names, and an enum is laid
//! out as in JSON.

use std::fmt::Display;
use std::marker::PhantomData;
use std::mem;

use conneg_core::__private::FieldSink;
use conneg_core::__private::foreign::Marker;
use conneg_core::WriteError;
use conneg_core::engine::{Compound, Primitive, Sink, Value};

use super::out::{Out, Room, SHORT};
use super::raw_json;
use super::syntax::{Head, Syntax, checked, put_length_at, put_text};
use crate::scalar::append::display_into;

/// After so many items, a list makes room for the others by their size. To grow, the buffer is
/// copied, and that is much of the work for long text.
const SAMPLE: usize = 16;
const MOST_ROOM: usize = 1 << 21;

/// Writes one value. A struct's fields are written by the struct's own writer, since nothing is left
/// to do at its end. Other parts get a new one.
pub(super) struct Writer<'o, S> {
    out: &'o mut Vec<u8>,
    /// Where the head of the array or map is.
    start: usize,
    /// How many parts it has so far, and how many it is to have.
    count: usize,
    length: usize,
    ending: Ending,
    syntax: PhantomData<S>,
}

/// What is left to do after the last part.
#[derive(Clone, Copy)]
enum Ending {
    Nothing,
    /// To put in the length, which was not known at the start.
    Length(Head),
    /// To turn the pair of a number and data into an extension or a tagged value.
    Numbered,
}

impl<'o, S: Syntax> Writer<'o, S> {
    pub fn new(out: &'o mut Vec<u8>) -> Self {
        Self { out, start: 0, count: 0, length: 0, ending: Ending::Nothing, syntax: PhantomData }
    }

    /// Opens the map that holds a variant's data under its name.
    fn open_variant(&mut self, name: &str) -> Result<(), WriteError> {
        S::put_length(self.out, Head::Map, 1);
        put_text::<S>(self.out, Head::Text, name.as_bytes())
    }
}

#[inline]
fn put_signed<S: Syntax>(out: &mut impl Out, number: i64) {
    match u64::try_from(number) {
        Ok(number) => S::put_unsigned(out, number),
        Err(_) => S::put_negative(out, number),
    }
}

impl<S: Syntax> Sink for Writer<'_, S> {
    fn primitive(&mut self, value: Primitive<'_>) -> Result<(), WriteError> {
        let out = &mut *self.out;
        match value {
            Primitive::Str(text) => return put_str::<S>(out, text),
            Primitive::Bytes(bytes) => return put_text::<S>(out, Head::Bytes, bytes),
            Primitive::Char(letter) => return self.display(&letter),
            Primitive::None | Primitive::Unit => out.push(S::NULL),
            Primitive::Bool(truth) => out.push(if truth { S::TRUE } else { S::FALSE }),
            Primitive::I8(number) => put_signed::<S>(out, number.into()),
            Primitive::I16(number) => put_signed::<S>(out, number.into()),
            Primitive::I32(number) => put_signed::<S>(out, number.into()),
            Primitive::I64(number) => put_signed::<S>(out, number),
            Primitive::I128(number) => S::put_i128(out, number),
            Primitive::U8(number) => S::put_unsigned(out, number.into()),
            Primitive::U16(number) => S::put_unsigned(out, number.into()),
            Primitive::U32(number) => S::put_unsigned(out, number.into()),
            Primitive::U64(number) => S::put_unsigned(out, number),
            Primitive::U128(number) => S::put_u128(out, number),
            Primitive::F32(number) => S::put_f32(out, number),
            Primitive::F64(number) => S::put_f64(out, number),
        }
        Ok(())
    }

    fn variant(&mut self, name: &'static str, data: Value<'_>) -> Result<(), WriteError> {
        self.open_variant(name).and_then(|()| data.write(self))
    }

    fn begin(&mut self, compound: Compound) -> Result<(), WriteError> {
        let (head, length) = match compound {
            Compound::Seq(length) => (Head::Array, length),
            Compound::Map(length) => (Head::Map, length),
            Compound::Struct(_, length) => (Head::Map, Some(length)),
            Compound::TupleVariant(name, length) => {
                self.open_variant(name).map(|()| (Head::Array, Some(length)))?
            }
            Compound::StructVariant(name, length) => {
                self.open_variant(name).map(|()| (Head::Map, Some(length)))?
            }
        };
        (self.start, self.count, self.length) = (self.out.len(), 0, length.unwrap_or(0));
        match length {
            Some(length) => S::put_length(self.out, head, checked(length)?),
            None => {
                self.out.push(0);
                self.ending = Ending::Length(head);
            }
        }
        Ok(())
    }

    fn item(&mut self, item: Value<'_>) -> Result<(), WriteError> {
        if self.count == SAMPLE {
            let size = (self.out.len() - self.start) / SAMPLE;
            self.out.reserve(size.saturating_mul(self.length).min(MOST_ROOM));
        }
        self.key(item)
    }

    fn key(&mut self, key: Value<'_>) -> Result<(), WriteError> {
        self.count += 1;
        self.value(key)
    }

    fn value(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        value.write(&mut Writer::<S>::new(self.out))
    }

    fn end(&mut self) -> Result<(), WriteError> {
        match mem::replace(&mut self.ending, Ending::Nothing) {
            Ending::Nothing => {}
            Ending::Length(head) => S::close(self.out, self.start, head, checked(self.count)?),
            Ending::Numbered => {
                let pair = self.out.split_off(self.start);
                S::put_numbered(self.out, &pair)
                    .ok_or_else(|| WriteError::new("expected a number and its data"))?;
            }
        }
        Ok(())
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    fn begins_fields(&mut self, length: usize) -> bool {
        let is_plain = matches!(self.ending, Ending::Nothing) && u32::try_from(length).is_ok();
        if is_plain {
            S::put_length(self.out, Head::Map, length);
        }
        is_plain
    }

    fn as_fields(&mut self) -> Option<&mut dyn FieldSink> {
        Some(self)
    }

    fn display(&mut self, value: &dyn Display) -> Result<(), WriteError> {
        let start = self.out.len();
        self.out.push(0);
        display_into(self.out, value)?;
        match self.out.len() - start - 1 {
            length @ ..24 => self.out[start] = S::short_text(length as u8),
            length => put_length_at::<S>(self.out, start, Head::Text, checked(length)?),
        }
        Ok(())
    }

    fn raw_json(&mut self, json: &str) -> Result<bool, WriteError> {
        raw_json::write::<S>(self.out, json).map(|()| true)
    }

    fn takes_marker(&mut self, marker: Marker) -> bool {
        let is_own = S::IS_CBOR != (marker == Marker::Extension);
        if is_own && marker != Marker::NoTag {
            self.ending = Ending::Numbered;
        }
        is_own
    }
}

impl<S: Syntax> FieldSink for Writer<'_, S> {
    fn name(&mut self, name: &'static str) -> Result<(), WriteError> {
        put_str::<S>(self.out, name)
    }

    fn none(&mut self, name: &'static str) -> Result<(), WriteError> {
        self.small_field(name, |room| room.push(S::NULL), || Primitive::None)
    }

    fn bool(&mut self, name: &'static str, truth: bool) -> Result<(), WriteError> {
        let byte = if truth { S::TRUE } else { S::FALSE };
        self.small_field(name, |room| room.push(byte), move || Primitive::Bool(truth))
    }

    fn unsigned(&mut self, name: &'static str, number: u64) -> Result<(), WriteError> {
        self.small_field(name, |room| S::put_unsigned(room, number), move || Primitive::U64(number))
    }

    fn signed(&mut self, name: &'static str, number: i64) -> Result<(), WriteError> {
        self.small_field(name, |room| put_signed::<S>(room, number), move || Primitive::I64(number))
    }

    fn float(&mut self, name: &'static str, number: f64) -> Result<(), WriteError> {
        self.small_field(name, |room| S::put_f64(room, number), move || Primitive::F64(number))
    }

    fn f32(&mut self, name: &'static str, number: f32) -> Result<(), WriteError> {
        self.small_field(name, |room| S::put_f32(room, number), move || Primitive::F32(number))
    }

    fn str(&mut self, name: &'static str, text: &str) -> Result<(), WriteError> {
        if text.len() > SHORT {
            return self.long_text_field(name, text);
        }
        self.small_field(name, |room| put_short::<S>(room, text), move || Primitive::Str(text))
    }
}

impl<S: Syntax> Writer<'_, S> {
    /// Writes a field whose value `put` can put in a [`Room`].
    #[inline(always)]
    fn small_field<'v>(
        &mut self,
        name: &str,
        put: impl FnOnce(&mut Room<'_>),
        value: impl FnOnce() -> Primitive<'v>,
    ) -> Result<(), WriteError> {
        if name.len() > SHORT || !Room::is_in(self.out) {
            return self.any_field(name, value);
        }
        Room::fill(self.out, |room| {
            put_short::<S>(room, name);
            put(room);
        });
        Ok(())
    }

    #[inline(never)]
    fn long_text_field(&mut self, name: &str, text: &str) -> Result<(), WriteError> {
        put_str::<S>(self.out, name)?;
        put_text::<S>(self.out, Head::Text, text.as_bytes())
    }

    #[cold]
    #[inline(never)]
    fn any_field<'v>(
        &mut self,
        name: &str,
        value: impl FnOnce() -> Primitive<'v>,
    ) -> Result<(), WriteError> {
        put_text::<S>(self.out, Head::Text, name.as_bytes()).and_then(|()| self.primitive(value()))
    }
}

#[inline(always)]
fn put_short<S: Syntax>(room: &mut Room<'_>, text: &str) {
    room.short_text(S::short_text(text.len() as u8), text.as_bytes());
}

#[inline]
fn put_str<S: Syntax>(out: &mut Vec<u8>, text: &str) -> Result<(), WriteError> {
    if text.len() > SHORT || !Room::is_in(out) {
        return put_text::<S>(out, Head::Text, text.as_bytes());
    }
    Room::fill(out, |room| put_short::<S>(room, text));
    Ok(())
}
