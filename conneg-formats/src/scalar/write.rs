//! Writes one value as text, for the serializers of the formats.

use std::fmt::{self, Display, Write};

use conneg_core::WriteError;
use serde::ser::{Impossible, Serialize, Serializer};

/// What a piece of text stands for. Only `Text` and `Bytes` can hold characters to escape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Text,
    Bytes,
    Boolean,
    Integer,
    Float,
    /// `None` or a unit, with empty text.
    Nothing,
}

/// Whether serde writes the value as a string.
pub(crate) fn is_text<T: Serialize + ?Sized>(value: &T) -> bool {
    matches!(as_text(value, |class, _| class), Ok(Class::Text))
}

/// The scalar methods of a `Serializer` that has `fn put(self, Class, &str)`.
macro_rules! serialize_scalars {
    () => {
        serialize_scalars! {
            @integers serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64,
            serialize_i128 i128, serialize_u8 u8, serialize_u16 u16, serialize_u32 u32,
            serialize_u64 u64, serialize_u128 u128
        }
        serialize_scalars!(@floats serialize_f32 f32, serialize_f64 f64);

        #[inline]
        fn serialize_bool(self, value: bool) -> Result<Self::Ok, Self::Error> {
            self.put($crate::scalar::write::Class::Boolean, if value { "true" } else { "false" })
        }

        fn serialize_char(self, value: char) -> Result<Self::Ok, Self::Error> {
            self.serialize_str(value.encode_utf8(&mut [0; 4]))
        }

        #[inline]
        fn serialize_str(self, value: &str) -> Result<Self::Ok, Self::Error> {
            self.put($crate::scalar::write::Class::Text, value)
        }

        fn serialize_bytes(self, value: &[u8]) -> Result<Self::Ok, Self::Error> {
            let text = base64::Engine::encode(&base64::prelude::BASE64_STANDARD, value);
            self.put($crate::scalar::write::Class::Bytes, &text)
        }

        fn collect_str<T>(self, value: &T) -> Result<Self::Ok, Self::Error>
        where
            T: std::fmt::Display + ?Sized,
        {
            $crate::scalar::write::with_display(&value, |text| self.serialize_str(text))
        }

        serialize_through!();
    };
    (@integers $($method:ident $number:ty),+) => {$(
        #[inline]
        fn $method(self, value: $number) -> Result<Self::Ok, Self::Error> {
            self.put($crate::scalar::write::Class::Integer, itoa::Buffer::new().format(value))
        }
    )+};
    (@floats $($method:ident $number:ty),+) => {$(
        #[inline]
        fn $method(self, value: $number) -> Result<Self::Ok, Self::Error> {
            let mut digits = zmij::Buffer::new();
            let text = if value.is_finite() {
                digits.format_finite(value)
            } else {
                $crate::scalar::write::not_finite(value.into())
            };
            self.put($crate::scalar::write::Class::Float, text)
        }
    )+};
}

/// The `Serializer` methods that leave no trace: `Some`, newtypes, and the name of a unit struct.
macro_rules! serialize_through {
    () => {
        #[inline]
        fn serialize_some<T>(self, value: &T) -> Result<Self::Ok, Self::Error>
        where
            T: serde::Serialize + ?Sized,
        {
            value.serialize(self)
        }

        #[inline]
        fn serialize_newtype_struct<T>(self, _: &str, value: &T) -> Result<Self::Ok, Self::Error>
        where
            T: serde::Serialize + ?Sized,
        {
            value.serialize(self)
        }

        fn serialize_unit_struct(self, _: &str) -> Result<Self::Ok, Self::Error> {
            self.serialize_unit()
        }
    };
}

/// `Serializer` methods that fail, because the declared shape has no place for `$found`.
macro_rules! refuse {
    ($found:literal: $($method:ident($($argument:ty),*) -> $ok:ident;)+) => {$(
        fn $method(self, $(_: $argument),*) -> Result<Self::$ok, Self::Error> {
            Err($crate::scalar::write::untrue_shape($found))
        }
    )+};
}

/// The `Serializer` methods for variants with data, refused.
macro_rules! refuse_variants {
    () => {
        refuse! { "a variant with data":
            serialize_tuple_variant(&str, u32, &str, usize) -> SerializeTupleVariant;
            serialize_struct_variant(&str, u32, &str, usize) -> SerializeStructVariant;
        }

        fn serialize_newtype_variant<T: serde::Serialize + ?Sized>(
            self,
            _: &str,
            _: u32,
            _: &str,
            _: &T,
        ) -> Result<Self::Ok, Self::Error> {
            Err($crate::scalar::write::untrue_shape("a variant with data"))
        }
    };
}

#[cold]
pub(crate) fn untrue_shape(found: impl Display) -> WriteError {
    WriteError::new(format_args!(
        "serde wrote {found} where the type's shape has none; a type with its own `Serialize` \
         needs a true `#[representable(as = …)]`"
    ))
}

/// The spellings of XML Schema.
pub(crate) fn not_finite(value: f64) -> &'static str {
    match (value.is_nan(), value > 0.0) {
        (true, _) => "NaN",
        (false, true) => "INF",
        (false, false) => "-INF",
    }
}

/// Lends `value` as text, from the stack if it is as short as dates and ids are.
pub(crate) fn with_display<R>(
    value: &dyn Display,
    take: impl FnOnce(&str) -> Result<R, WriteError>,
) -> Result<R, WriteError> {
    struct Short([u8; 64], usize);

    impl Write for Short {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let end = self.1 + text.len();
            self.0.get_mut(self.1..end).ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
            self.1 = end;
            Ok(())
        }

        // chrono writes a date one character at a time.
        fn write_char(&mut self, letter: char) -> fmt::Result {
            match self.0.get_mut(self.1) {
                Some(slot) if letter.is_ascii() => (*slot, self.1) = (letter as u8, self.1 + 1),
                _ => return self.write_str(letter.encode_utf8(&mut [0; 4])),
            }
            Ok(())
        }
    }

    let mut short = Short([0; 64], 0);
    if write!(short, "{value}").is_ok() {
        return take(str::from_utf8(&short.0[..short.1]).map_err(WriteError::new)?);
    }
    let mut long = String::new();
    write!(long, "{value}").map_err(WriteError::new)?;
    take(&long)
}

/// Hands the text of a single value to `take`, and fails for any other.
#[inline]
pub(crate) fn as_text<T: Serialize + ?Sized, R>(
    value: &T,
    take: impl FnOnce(Class, &str) -> R,
) -> Result<R, WriteError> {
    value.serialize(AsText(take))
}

struct AsText<F>(F);

impl<R, F: FnOnce(Class, &str) -> R> AsText<F> {
    #[inline(always)]
    fn put(self, class: Class, text: &str) -> Result<R, WriteError> {
        Ok((self.0)(class, text))
    }
}

impl<R, F: FnOnce(Class, &str) -> R> Serializer for AsText<F> {
    type Ok = R;
    type Error = WriteError;
    type SerializeSeq = Impossible<R, WriteError>;
    type SerializeTuple = Impossible<R, WriteError>;
    type SerializeTupleStruct = Impossible<R, WriteError>;
    type SerializeTupleVariant = Impossible<R, WriteError>;
    type SerializeMap = Impossible<R, WriteError>;
    type SerializeStruct = Impossible<R, WriteError>;
    type SerializeStructVariant = Impossible<R, WriteError>;

    serialize_scalars!();
    refuse_variants!();
    refuse! { "a list":
        serialize_seq(Option<usize>) -> SerializeSeq;
        serialize_tuple(usize) -> SerializeTuple;
        serialize_tuple_struct(&str, usize) -> SerializeTupleStruct;
    }
    refuse! { "a record or map":
        serialize_map(Option<usize>) -> SerializeMap;
        serialize_struct(&str, usize) -> SerializeStruct;
    }

    #[inline]
    fn serialize_none(self) -> Result<R, WriteError> {
        self.put(Class::Nothing, "")
    }

    fn serialize_unit(self) -> Result<R, WriteError> {
        self.put(Class::Nothing, "")
    }

    #[inline]
    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Result<R, WriteError> {
        self.put(Class::Text, name)
    }
}
