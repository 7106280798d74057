use std::io::Cursor;

use conneg_core::{
    Charset, Formatter, Input, MAX_DEPTH, MediaType, Output, ReadError, ReadWrite, Reads,
    WriteError, Writes,
};
use rmp_serde::Deserializer;
use rmp_serde::decode::Error as DecodeError;
use serde::de::{DeserializeOwned, Error, IgnoredAny};
use serde::{Deserialize, Serialize};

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

impl<T: DeserializeOwned> Reads<T> for MsgPack {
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
                    _ => ReadError::mismatch("expected another kind of value"),
                };
                with_path(mismatch, error.path())
            },
        )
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
