//! The traits that a format implements to be read.

use std::fmt;

use serde::de::{Error, Expected, Unexpected};

use super::Primitive;
use crate::ReadError;

/// Gives serde one value of a body.
///
/// A format that says what each value is can ignore the [`Hint`]. One that has only text goes by it,
/// or by the layout where it is `Any`. A source must refuse nesting beyond [`MAX_DEPTH`](crate::MAX_DEPTH).
///
/// ```
/// use conneg::ReadError;
/// use conneg::engine::{Hint, Primitive, Source, Visitor};
///
/// struct Word<'a>(&'a str);
///
/// impl<'de> Source<'de> for Word<'_> {
///     fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
///         visitor.primitive(match self.0.parse() {
///             Ok(number) if !matches!(hint, Hint::Str | Hint::String) => Primitive::I64(number),
///             _ => Primitive::Str(self.0),
///         })
///     }
/// }
/// ```
pub trait Source<'de> {
    /// Reads the value, and gives it to `visitor`.
    ///
    /// # Errors
    ///
    /// When the body is not well-formed, or `visitor` fails. Add the error's place, and return it.
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError>;

    /// Whether a UUID, an address and the like come as text.
    fn is_human_readable(&self) -> bool {
        true
    }

    /// Whether it gets a [`Hint::Newtype`] for every newtype.
    #[doc(hidden)]
    fn sees_newtypes(&self) -> bool {
        false
    }

    // The short paths. Each takes the value only if that is plainly what is asked for, and else
    // leaves it for `read`.

    #[doc(hidden)]
    fn plain_bool(&mut self) -> Option<bool> {
        None
    }

    #[doc(hidden)]
    fn plain_unsigned(&mut self, _most: u64) -> Option<u64> {
        None
    }

    /// From `!most` to `most`.
    #[doc(hidden)]
    fn plain_signed(&mut self, _most: i64) -> Option<Integer> {
        None
    }

    #[doc(hidden)]
    fn plain_float(&mut self) -> Option<f64> {
        None
    }

    #[doc(hidden)]
    fn plain_f32(&mut self) -> Option<f32> {
        None
    }

    #[doc(hidden)]
    fn plain_string(&mut self) -> Option<Str<'de, '_>> {
        None
    }

    #[doc(hidden)]
    fn plain_borrowed_str(&mut self) -> Option<&'de str> {
        None
    }

    /// Whether it is `Some`. The source then stands for what is inside.
    #[doc(hidden)]
    fn plain_option(&mut self) -> Option<bool> {
        None
    }
}

/// A number for a signed type, as the format has it. A visitor may take only one of the two.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "each is serde's method of its name")]
pub enum Integer {
    I64(i64),
    U64(u64),
}

impl Integer {
    /// For a format in which only a negative number has a sign.
    #[inline]
    pub fn by_sign(number: i64) -> Self {
        number.try_into().map_or(Self::I64(number), Self::U64)
    }
}

/// Text that a source has found.
#[derive(Clone, Copy)]
pub enum Str<'de, 's> {
    /// It lives as long as the body.
    Borrowed(&'de str),
    /// It lives until the source is next used.
    Transient(&'s str),
}

impl<'de: 's, 's> Str<'de, 's> {
    /// As a visitor gets it.
    #[inline]
    pub fn found(self) -> Found<'s, 'de> {
        match self {
            Self::Borrowed(text) => Found::BorrowedStr(text),
            Self::Transient(text) => Found::Primitive(Primitive::Str(text)),
        }
    }

    /// The text itself.
    #[inline]
    pub fn as_str(self) -> &'s str {
        match self {
            Self::Borrowed(text) => text,
            Self::Transient(text) => text,
        }
    }
}

/// The items of a list, or the keys and values of a map.
///
/// ```
/// use conneg::ReadError;
/// use conneg::engine::{Parts, Primitive, Seed};
///
/// struct Letters<'a>(std::str::Chars<'a>);
///
/// impl<'de> Parts<'de> for Letters<'_> {
///     fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
///         let Some(letter) = self.0.next() else { return Ok(false) };
///         seed(&mut Primitive::Char(letter)).map(|()| true)
///     }
/// }
/// ```
pub trait Parts<'de> {
    /// Gives `seed` the next item or key, and says whether there was one.
    ///
    /// # Errors
    ///
    /// When the body is not well-formed, or `seed` fails.
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError>;

    /// Gives `seed` the value of the last key. A list needs none.
    ///
    /// # Errors
    ///
    /// When the body is not well-formed, or `seed` fails.
    fn value(&mut self, _seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        Err(out_of_turn())
    }

    /// How many parts are left, if the body is sure to hold that many.
    fn size_hint(&self) -> Option<usize> {
        None
    }
}

/// The short path for a map that is itself the source of the last key's value.
///
/// An error on it needs no place, since a later pass finds that.
pub trait FieldSource<'de>: Parts<'de> + Source<'de> {
    /// Takes the next key if it is plain text, and else leaves it for [`Parts::next`].
    fn plain_name(&mut self) -> Option<&'de str>;

    /// Passes the end of the map, if that is next.
    fn takes_end(&mut self) -> bool;
}

/// Reads one part from a source, and keeps it for the type.
///
/// ```
/// use conneg::ReadError;
/// use conneg::engine::{Primitive, Seed};
///
/// fn give_name(name: &str, seed: Seed<'_, '_>) -> Result<(), ReadError> {
///     seed(&mut Primitive::Str(name))
/// }
/// ```
pub type Seed<'a, 'de> = &'a mut dyn FnMut(&mut dyn Source<'de>) -> Result<(), ReadError>;

/// Takes what a [`Source`] has found, and keeps what the type makes of it.
///
/// ```
/// use conneg::ReadError;
/// use conneg::engine::{Found, Parts, Visitor};
///
/// fn list<'de>(mut items: impl Parts<'de>, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
///     visitor.visit(Found::Seq(&mut items))
/// }
/// ```
pub trait Visitor<'de>: Expected {
    /// Takes the value. It may leave parts unread, as a tuple does if there are too many.
    ///
    /// # Errors
    ///
    /// When the type refuses the value.
    fn visit(&mut self, found: Found<'_, 'de>) -> Result<(), ReadError>;
}

impl dyn Visitor<'_> + '_ {
    /// Short for [`visit`](Visitor::visit) with a [`Found::Primitive`].
    ///
    /// # Errors
    ///
    /// When the type refuses the value.
    #[inline]
    pub fn primitive(&mut self, value: Primitive<'_>) -> Result<(), ReadError> {
        self.visit(Found::Primitive(value))
    }
}

/// What stands in a body. An enum is the name of its variant, or a map from that to the data.
///
/// ```
/// use conneg::engine::{Found, Primitive};
///
/// let null: Found<'_, '_> = Found::Primitive(Primitive::None);
/// ```
#[non_exhaustive]
pub enum Found<'a, 'de> {
    /// A value with no parts.
    Primitive(Primitive<'a>),
    /// Text that lives as long as the body.
    BorrowedStr(&'de str),
    /// Bytes that live as long as the body.
    BorrowedBytes(&'de [u8]),
    /// For [`Hint::Option`]: the source of what is inside, which then gets a hint of its own.
    Some(&'a mut dyn Source<'de>),
    /// For [`Hint::Newtype`]: the source of what is inside.
    Newtype(&'a mut dyn Source<'de>),
    /// A list.
    Seq(&'a mut dyn Parts<'de>),
    /// A map or a record.
    Map(&'a mut dyn Parts<'de>),
    #[doc(hidden)]
    Fields(&'a mut dyn FieldSource<'de>),
}

impl Found<'_, '_> {
    /// The same without the short path, for a visitor that needs to see each part.
    pub(crate) fn into_plain(self) -> Self {
        if let Self::Fields(entries) = self { Self::Map(entries) } else { self }
    }

    /// The value, if it has no parts.
    pub(crate) fn as_primitive(&self) -> Option<Primitive<'_>> {
        match *self {
            Self::Primitive(value) => Some(value),
            Self::BorrowedStr(text) => Some(Primitive::Str(text)),
            Self::BorrowedBytes(bytes) => Some(Primitive::Bytes(bytes)),
            _ => None,
        }
    }

    /// As serde names it in a message.
    pub(crate) fn unexpected(&self) -> Unexpected<'_> {
        match (self.as_primitive(), self) {
            (Some(value), _) => value.unexpected(),
            (_, Self::Seq(_)) => Unexpected::Seq,
            (_, Self::Map(_) | Self::Fields(_)) => Unexpected::Map,
            (_, Self::Some(_)) => Unexpected::Option,
            _ => Unexpected::NewtypeStruct,
        }
    }

    /// The value if it is text, and else its refusal.
    #[cold]
    pub(crate) fn text_for(&self, expected: &dyn Expected) -> Result<&str, ReadError> {
        match self.as_primitive() {
            Some(Primitive::Str(text)) => Ok(text),
            _ => Err(self.refusal(expected)),
        }
    }

    /// The error for a visitor that takes no such value.
    #[cold]
    pub(crate) fn refusal(&self, expected: &dyn Expected) -> ReadError {
        ReadError::invalid_type(self.unexpected(), expected)
    }
}

impl fmt::Debug for Found<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.unexpected().fmt(formatter)
    }
}

/// What the type asks for: which method of serde's `Deserializer` it called.
///
/// The data of a unit, tuple or struct variant is asked for as a struct with an empty name.
///
/// ```
/// use conneg::engine::Hint;
///
/// let wants_text = |hint| matches!(hint, Hint::Str | Hint::String | Hint::Char);
/// assert!(!wants_text(Hint::Any));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is the method of its name")]
pub enum Hint {
    Any,
    Ignored,
    Identifier,
    Bool,
    I8,
    I16,
    I32,
    I64,
    I128,
    U8,
    U16,
    U32,
    U64,
    U128,
    F32,
    F64,
    Char,
    Str,
    String,
    Bytes,
    ByteBuf,
    Option,
    Unit,
    UnitStruct(&'static str),
    /// Only for a name that another crate uses as a signal, such as that of serde_json's `RawValue`.
    /// Other newtypes are read as what they hold.
    Newtype(&'static str),
    Seq,
    Tuple(usize),
    TupleStruct(&'static str, usize),
    Map,
    Struct(&'static str, &'static [&'static str]),
    Enum(&'static str, &'static [&'static str]),
}

/// The error for a type or a format that calls serde's methods in an order that serde forbids.
#[cold]
pub(crate) fn out_of_turn() -> ReadError {
    ReadError::mismatch("a value was asked for out of turn")
}
