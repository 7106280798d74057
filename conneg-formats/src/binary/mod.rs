//! What MessagePack and CBOR share: both are a head of a few bytes before each value.
//!
//! Each supplies a [`Syntax`]. `ser` writes serde's data model in it, and `de` reads it back over
//! a `cursor`, with `convert` for values that come in another form than their type asks for.

#[macro_use]
mod syntax;

#[cfg(feature = "cbor")]
pub(crate) mod cbor;
mod convert;
mod cursor;
mod de;
#[cfg(feature = "msgpack")]
pub(crate) mod msgpack;
mod parts;
mod raw_json;
mod ser;
mod single;
mod text;
mod time;

use conneg_core::__private::is_locating;
use conneg_core::shape::Layout;
use conneg_core::{Pass, ReadError};
use serde::de::DeserializeOwned;

use self::cursor::Cursor;
use self::de::Reader;
pub(crate) use self::ser::write;
#[cfg(feature = "msgpack")]
pub(crate) use self::syntax::put_length_at;
#[cfg(feature = "cbor")]
pub(crate) use self::syntax::{BREAK, UNDEFINED, UNKNOWN_LENGTH};
pub(crate) use self::syntax::{CUT_SHORT, Head, NO_VALUE, Syntax, Token, take};
use crate::guide::{Guide, reread};

/// Reads the one value in `bytes`.
#[inline]
pub(crate) fn read<S: Syntax, T: DeserializeOwned>(
    bytes: &[u8],
    layout: &'static Layout,
) -> Result<T, ReadError> {
    let mut takes_text = false;
    let first = loop {
        let mut reader = Reader::<S>::new(bytes, takes_text, None);
        match T::deserialize(&mut reader).and_then(|value| reader.cursor.end().map(|()| value)) {
            Ok(value) if !reader.doubts.matter(layout) && !is_locating() => return Ok(value),
            // A UUID, say, was told to expect bytes, and the client sent text.
            Err(_) if !takes_text && reader.has_withheld_text.get() => takes_text = true,
            first => break first.err(),
        }
    };
    // A body that is not well-formed says so, wherever the fault is.
    let mut cursor = Cursor::<S>::new(bytes);
    cursor.skip().and_then(|()| cursor.end())?;
    reread(layout, bytes.len(), first, &|pass, guide| guided::<S>(bytes, pass, guide))
}

/// One of the passes after the first.
fn guided<S: Syntax>(bytes: &[u8], pass: &Pass<'_>, guide: &dyn Guide) -> Result<(), ReadError> {
    let mut reader = Reader::<S>::new(bytes, true, Some(guide));
    let outcome = pass.read(&mut reader).and_then(|()| reader.cursor.end());
    guide.end_pass(reader.cursor.offset());
    outcome
}
