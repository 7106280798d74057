//! Writes field names. serde passes them as constants, so once these functions are inlined,
//! the compiler works out everything but one copy.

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
