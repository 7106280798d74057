//! From the text of a JSON number to what a visitor gets, for all but the plainest numbers.

use conneg_core::__private::Guide;
use conneg_core::__private::foreign::{HAS_ARBITRARY_PRECISION, visit_arbitrary_number};
use conneg_core::ReadError;
use conneg_core::engine::{Hint, Primitive, Visitor};
use conneg_core::shape::{Kind, Scalar};

use crate::scalar::number::{NotWhole, check_decimal, whole_digits};

/// The kind of number that the type asks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Any,
    Integer,
    Float,
    Decimal,
}

impl Wanted {
    /// `None` if it asks for no number.
    pub fn of(hint: Hint) -> Option<Self> {
        Some(match hint {
            Hint::Any => Self::Any,
            Hint::F32 | Hint::F64 => Self::Float,
            Hint::I8 | Hint::I16 | Hint::I32 | Hint::I64 | Hint::I128 => Self::Integer,
            Hint::U8 | Hint::U16 | Hint::U32 | Hint::U64 | Hint::U128 => Self::Integer,
            _ => return None,
        })
    }

    /// The kind that suits every layout for which serde may be setting `text` aside.
    pub fn by_layout(self, text: &str, guide: &Guide) -> Self {
        let is_for_float = || {
            text.parse().is_ok_and(|number| guide.must_stay_float(number))
                || (guide.possibilities().float && whole_digits(text).is_err())
        };
        match (self, guide.expected().kind()) {
            (Self::Decimal, _) if guide.may_be_other_number() && is_narrow(text) => Self::Any,
            (Self::Decimal, _) if guide.may_be_other_number() && is_exact(text) => Self::Float,
            (Self::Any, Kind::Scalar(Scalar::Integer { .. })) => {
                if !is_narrow(text) && is_for_float() { Self::Float } else { Self::Integer }
            }
            // serde makes a float of an integer by itself, and another variant may need it whole.
            (Self::Any, Kind::Scalar(Scalar::F32 | Scalar::F64)) if !is_narrow(text) => Self::Float,
            _ => self,
        }
    }
}

pub(super) fn visit(
    text: &str,
    wanted: Wanted,
    visitor: &mut dyn Visitor<'_>,
) -> Result<(), ReadError> {
    let is_integer = !text.contains(['.', 'e', 'E']);
    let exact = match wanted {
        Wanted::Decimal => check_decimal(text).map(|()| Some(Primitive::Str(text)))?,
        Wanted::Integer if is_integer => wide(text),
        // JSON has one kind of number, and pandas and spreadsheets write a whole one as `12.0`.
        Wanted::Integer => match whole_digits(text) {
            Ok(digits) => digits.as_deref().and_then(wide),
            Err(NotWhole::Fraction) => None,
            Err(rounded) => return Err(rounded.error(text)),
        },
        Wanted::Any if is_integer && text != "-0" => narrow(text),
        Wanted::Any | Wanted::Float => None,
    };
    if let Some(exact) = exact {
        return visitor.primitive(exact);
    }
    let float = text.parse().ok().filter(|float: &f64| float.is_finite());
    let is_same = |float| zmij::Buffer::new().format_finite(float) == text;
    if HAS_ARBITRARY_PRECISION && wanted == Wanted::Any && !float.is_some_and(is_same) {
        return visit_arbitrary_number(text, visitor);
    }
    visitor.primitive(Primitive::F64(float.ok_or_else(|| too_large(text))?))
}

fn narrow(digits: &str) -> Option<Primitive<'static>> {
    digits.parse().map(Primitive::U64).or_else(|_| digits.parse().map(Primitive::I64)).ok()
}

fn wide(digits: &str) -> Option<Primitive<'static>> {
    let wide =
        || digits.parse().map(Primitive::U128).or_else(|_| digits.parse().map(Primitive::I128));
    narrow(digits).or_else(|| wide().ok())
}

/// Whether an integer of up to 64 bits keeps this number. None keeps the sign of `-0`.
fn is_narrow(text: &str) -> bool {
    text != "-0" && narrow(text).is_some()
}

/// Whether an `f64` keeps the value of this number.
#[cold]
fn is_exact(text: &str) -> bool {
    let digits = |text: &str| {
        let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
        mantissa.replace(['-', '.'], "").trim_matches('0').to_owned()
    };
    text.parse::<f64>().is_ok_and(|float| digits(&format!("{float:e}")) == digits(text))
}

#[cold]
pub(super) fn too_large(text: &str) -> ReadError {
    ReadError::expected("a number that is not this large", text)
}
