use std::io::Cursor;

use conneg_core::shape::{Kind, Layout, Scalar, Side};
use conneg_core::{
    Charset, Formatter, Input, MAX_DEPTH, MediaType, Output, ReadError, ReadWrite, Reads,
    Representable, WriteError, Writes,
};
use rmp_serde::Deserializer;
use rmp_serde::decode::Error as DecodeError;
use serde::de::{DeserializeOwned, Error, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_path_to_error::{Path, Segment};

use crate::members::Members;
use crate::path::with_path;

/// MessagePack, by rmp-serde, with field names.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct MsgPack;

impl Formatter for MsgPack {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "msgpack";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("application/msgpack")];
    const CHARSETS: &'static [Charset] = &[];
}

impl<T: Serialize + ?Sized> Writes<T> for MsgPack {
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        rmp_serde::encode::write_named(output.buffer(), value).map_err(WriteError::new)
    }
}

impl<T: DeserializeOwned + Representable> Reads<T> for MsgPack {
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        check_form(input.bytes())?;
        serde_path_to_error::deserialize(&mut Deserializer::from_read_ref(input.bytes())).map_err(
            |error| {
                let mismatch = match error.inner() {
                    DecodeError::Syntax(message) => ReadError::custom(message),
                    DecodeError::LengthMismatch(_) => {
                        ReadError::mismatch("there are too many items")
                    }
                    DecodeError::OutOfRange => ReadError::mismatch("the number is out of range"),
                    _ => ReadError::mismatch(format!(
                        "expected {}",
                        expected_at(T::SHAPE.read(), error.path())
                    )),
                };
                with_path(mismatch, error.path())
            },
        )
    }
}

/// rmp-serde does not always say what it expected, so the shape has to.
fn expected_at(root: &'static Layout, path: &Path) -> &'static str {
    let layout = path.iter().try_fold(root, |layout, segment| {
        let layout = layout.required(Side::Read);
        match (segment, layout.kind()) {
            (Segment::Seq { .. }, Kind::List(item)) => Some(item.read()),
            (Segment::Seq { index }, Kind::Tuple(fields)) => {
                Some(fields.get(*index)?.shape().read())
            }
            (Segment::Map { key: name } | Segment::Enum { variant: name }, _) => {
                let members = Members::of(layout, Side::Read);
                members.get(name).map(|member| member.layout).or(members.rest.map(|(_, rest)| rest))
            }
            _ => None,
        }
    });
    match layout.map(|layout| layout.required(Side::Read).kind()) {
        Some(Kind::Scalar(Scalar::Integer { .. })) => "a whole number",
        Some(Kind::Scalar(Scalar::F32 | Scalar::F64)) => "a number",
        Some(Kind::Scalar(Scalar::Bool)) => "true or false",
        Some(Kind::Enum(_)) => "a name, or a map with one name",
        _ => "another kind of value",
    }
}

/// A pass of its own, because rmp-serde does not count the nesting of enums.
fn check_form(bytes: &[u8]) -> Result<(), ReadError> {
    let mut skipper = Deserializer::new(Cursor::new(bytes));
    skipper.set_max_depth(MAX_DEPTH + 1);
    let cause = match IgnoredAny::deserialize(&mut skipper) {
        Ok(_) if skipper.position() == bytes.len() as u64 => return Ok(()),
        Ok(_) => "more follows the value",
        Err(DecodeError::DepthLimitExceeded) => return Err(ReadError::too_deep()),
        Err(DecodeError::InvalidMarkerRead(_) | DecodeError::InvalidDataRead(_)) => {
            "the body ends within a value"
        }
        Err(_) => "this starts no value",
    };
    Err(ReadError::malformed(format!(
        "not well-formed MessagePack at byte {}: {cause}",
        skipper.position()
    )))
}
