//! Appends to a writer's buffer. serde passes field names as constants, so once the functions for
//! them are inlined, the compiler works out everything but one copy.

use std::fmt::{self, Display, Write};

use conneg_core::WriteError;

/// Whether `name` is an ASCII letter and then letters, digits and `_`.
#[inline(always)]
pub(crate) fn is_word(name: &str) -> bool {
    let bytes = name.as_bytes();
    let mut is_word = !bytes.is_empty() && bytes[0].is_ascii_alphabetic();
    let mut index = 1;
    while index < bytes.len() {
        is_word &= bytes[index].is_ascii_alphanumeric() | (bytes[index] == b'_');
        index += 1;
    }
    is_word
}

/// Appends three pieces, with one check for room.
#[inline(always)]
pub(crate) fn between(out: &mut Vec<u8>, before: &str, name: &str, after: &str) {
    let mut joined = [0; 32];
    let (name_end, end) = (before.len() + name.len(), before.len() + name.len() + after.len());
    if end > joined.len() {
        return [before, name, after]
            .iter()
            .for_each(|piece| out.extend_from_slice(piece.as_bytes()));
    }
    joined[..before.len()].copy_from_slice(before.as_bytes());
    joined[before.len()..name_end].copy_from_slice(name.as_bytes());
    joined[name_end..end].copy_from_slice(after.as_bytes());
    out.extend_from_slice(&joined[..end]);
}

/// Appends what `value` displays as, with no copy in between.
pub(crate) fn display_into(out: &mut Vec<u8>, value: &dyn Display) -> Result<(), WriteError> {
    struct Appender<'o>(&'o mut Vec<u8>);

    impl Write for Appender<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.extend_from_slice(text.as_bytes());
            Ok(())
        }

        // chrono writes a date one digit at a time.
        fn write_char(&mut self, character: char) -> fmt::Result {
            if !character.is_ascii() {
                return self.write_str(character.encode_utf8(&mut [0; 4]));
            }
            self.0.push(character as u8);
            Ok(())
        }
    }

    write!(Appender(out), "{value}").map_err(WriteError::new)
}
