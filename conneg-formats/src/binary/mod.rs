//! What MessagePack and CBOR share: both are a head of a few bytes before each value.
//!
//! Each supplies a [`Syntax`]. `ser` is the sink that writes it, and `de` the source that reads it over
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
mod out;
mod raw_json;
mod ser;
mod text;
mod time;
mod token;

use conneg_core::__private::{Body, Guesses};
use conneg_core::ReadError;
use conneg_core::engine::Target;

use self::cursor::Cursor;
use self::de::Reader;
use self::syntax::Syntax;

/// Reads the one value in `bytes`.
fn read<S: Syntax>(bytes: &[u8], target: &mut Target<'_>) -> Result<(), ReadError> {
    let check_syntax = || {
        let mut cursor = Cursor::<S>::new(bytes);
        cursor.skip().and_then(|()| cursor.end())
    };
    let guesses = &Guesses::default();
    let body =
        Body { size: bytes.len(), guesses: Some(guesses), check_syntax: Some(&check_syntax) };
    target.read_body(body, &mut |pass| {
        let mut reader = Reader::<S>::new(bytes, guesses, pass.guide());
        let outcome = pass.read_source(&mut reader).and_then(|()| reader.cursor.end());
        pass.doubt(reader.doubts);
        pass.guide().inspect(|guide| guide.spend(reader.cursor.offset()));
        outcome
    })
}
