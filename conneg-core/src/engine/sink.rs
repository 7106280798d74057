//! The trait that a format implements to be written.

use std::fmt::{self, Display, Write};

use super::foreign::Marker;
use super::{Primitive, Value};
use crate::WriteError;

/// Takes one value from serde, and writes it in a format's syntax.
///
/// A value is a [`primitive`](Self::primitive), a [`variant`](Self::variant), or parts between
/// [`begin`](Self::begin) and [`end`](Self::end). `Some` and newtypes leave no trace. Each part is a
/// [`Value`], which the sink can write to itself or to another sink, more than once, or not at all.
/// The methods that a sink leaves out refuse their kind of value.
///
/// ```
/// use conneg::WriteError;
/// use conneg::engine::{Compound, Primitive, Sink, Value};
///
/// struct Sum(i128);
///
/// impl Sink for Sum {
///     fn primitive(&mut self, value: Primitive<'_>) -> Result<(), WriteError> {
///         Ok(self.0 += value.as_i128().unwrap_or(0))
///     }
///
///     fn begin(&mut self, _: Compound) -> Result<(), WriteError> {
///         Ok(())
///     }
///
///     fn item(&mut self, item: Value<'_>) -> Result<(), WriteError> {
///         item.write(self)
///     }
/// }
///
/// let mut sum = Sum(0);
/// Value::new(&(1, [2, 3])).write(&mut sum)?;
/// assert_eq!(sum.0, 6);
/// # Ok::<(), WriteError>(())
/// ```
pub trait Sink {
    /// Takes a value that has no parts.
    fn primitive(&mut self, value: Primitive<'_>) -> Result<(), WriteError>;

    /// Takes a variant that holds one value.
    fn variant(&mut self, _name: &'static str, _data: Value<'_>) -> Result<(), WriteError> {
        Err(untrue_shape("a variant with data"))
    }

    /// Begins a value that has parts.
    fn begin(&mut self, compound: Compound) -> Result<(), WriteError> {
        Err(untrue_shape(compound.description()))
    }

    /// Takes an item of a sequence or of a tuple variant.
    fn item(&mut self, _item: Value<'_>) -> Result<(), WriteError> {
        Err(untrue_shape("a list"))
    }

    /// Takes a field of a struct or of a struct variant. By default it is a key and a value.
    fn field(&mut self, name: &'static str, value: Value<'_>) -> Result<(), WriteError> {
        self.key(Value::new(&name))?;
        self.value(value)
    }

    /// Learns that serde leaves out the next field.
    fn skip_field(&mut self) {}

    /// Takes a key of a map. serde writes a struct with a flattened field as a map too.
    fn key(&mut self, _key: Value<'_>) -> Result<(), WriteError> {
        Err(untrue_shape("a record or map"))
    }

    /// Takes the value of the last key.
    fn value(&mut self, _value: Value<'_>) -> Result<(), WriteError> {
        Err(untrue_shape("a record or map"))
    }

    /// Follows the last part.
    fn end(&mut self) -> Result<(), WriteError> {
        Ok(())
    }

    /// Whether a UUID, an address and the like are written as text.
    fn is_human_readable(&self) -> bool {
        true
    }

    /// Begins a struct, if it can take the short path,  and says whether it did.
    #[doc(hidden)]
    fn begins_fields(&mut self, _length: usize) -> bool {
        false
    }

    /// The short path for the struct or variant that has just been begun.
    #[doc(hidden)]
    fn as_fields(&mut self) -> Option<&mut dyn FieldSink> {
        None
    }

    /// Takes text that is yet to be made, such as a date's.
    #[doc(hidden)]
    fn display(&mut self, value: &dyn Display) -> Result<(), WriteError> {
        with_display(value, &mut |text| self.primitive(Primitive::Str(text)))
    }

    /// Takes a value as JSON text, and says whether it did. If not, it gets what the text stands for.
    #[doc(hidden)]
    fn raw_json(&mut self, _json: &str) -> Result<bool, WriteError> {
        Ok(false)
    }

    /// Says whether the format has a form of its own for the next value, which has this marker.
    #[doc(hidden)]
    fn takes_marker(&mut self, _marker: Marker) -> bool {
        false
    }
}

/// The short path for a struct whose fields go to the struct's own sink, the commonest in one call.
/// The struct gets no [`Sink::end`].
#[expect(missing_docs, reason = "each takes a field's name and a value of its kind")]
pub trait FieldSink: Sink {
    /// Takes the name of a field of any other kind. The sink itself gets the value next.
    fn name(&mut self, name: &'static str) -> Result<(), WriteError>;

    fn none(&mut self, name: &'static str) -> Result<(), WriteError>;
    fn bool(&mut self, name: &'static str, truth: bool) -> Result<(), WriteError>;
    fn unsigned(&mut self, name: &'static str, number: u64) -> Result<(), WriteError>;
    fn signed(&mut self, name: &'static str, number: i64) -> Result<(), WriteError>;
    fn float(&mut self, name: &'static str, number: f64) -> Result<(), WriteError>;
    fn f32(&mut self, name: &'static str, number: f32) -> Result<(), WriteError>;
    fn str(&mut self, name: &'static str, text: &str) -> Result<(), WriteError>;
}

/// The kind of a value that has parts, and their number if that is known.
///
/// ```
/// use conneg::engine::Compound;
///
/// let has_items = |compound| matches!(compound, Compound::Seq(_) | Compound::TupleVariant(..));
/// assert!(has_items(Compound::Seq(Some(2))));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Compound {
    /// A list, a tuple or a tuple struct.
    Seq(Option<usize>),
    /// Keys and values.
    Map(Option<usize>),
    /// The struct of this name.
    Struct(&'static str, usize),
    /// The variant of this name, which has items.
    TupleVariant(&'static str, usize),
    /// The variant of this name, which has fields.
    StructVariant(&'static str, usize),
}

impl Compound {
    /// The kind in plain words, such as "a list", for messages.
    pub const fn description(self) -> &'static str {
        match self {
            Self::Seq(_) => "a list",
            Self::Map(_) | Self::Struct(..) => "a record or map",
            Self::TupleVariant(..) | Self::StructVariant(..) => "a variant with data",
        }
    }
}

/// The error for a value that is not what its type's shape says.
#[cold]
pub fn untrue_shape(found: impl Display) -> WriteError {
    WriteError::new(format_args!(
        "serde wrote {found} where the type's shape has none; a type with its own `Serialize` \
         needs a true `#[representable(as = …)]`"
    ))
}

/// Lends `value` as text, from the stack if it is as short as dates and ids are.
fn with_display(
    value: &dyn Display,
    take: &mut dyn FnMut(&str) -> Result<(), WriteError>,
) -> Result<(), WriteError> {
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
