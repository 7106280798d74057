mod reader;

use conneg_core::{
    Charset, Formatter, Input, MediaType, Output, ReadError, ReadWrite, Reads, WriteError, Writes,
};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use self::reader::Reader;
use crate::path::with_path;

/// CBOR, by ciborium.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Cbor;

impl Formatter for Cbor {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "cbor";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("application/cbor")];
    const CHARSETS: &'static [Charset] = &[];
}

impl<T: Serialize + ?Sized> Writes<T> for Cbor {
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        ciborium::into_writer(value, output.buffer()).map_err(WriteError::new)
    }
}

impl<T: DeserializeOwned> Reads<T> for Cbor {
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        let mut reader = Reader::new(input.bytes());
        let mismatch = match serde_path_to_error::deserialize(&mut reader) {
            Ok(value) => return reader.end().map(|()| value),
            Err(error) => with_path(error.inner().clone(), error.path()),
        };
        // A body that is not well-formed says so, wherever the fault is.
        let mut reader = Reader::new(input.bytes());
        IgnoredAny::deserialize(&mut reader).and_then(|_| reader.end()).and(Err(mismatch))
    }
}
