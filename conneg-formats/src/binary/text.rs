//! The quick ways to read text in its usual encoding, which are most of the work of a read.

use super::syntax::{Head, Syntax};

/// Text in its usual encoding, not yet known to be UTF-8, and the bytes after it.
#[inline(always)]
pub(super) fn text_bytes<S: Syntax>(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = S::length(Head::Text, bytes)?;
    rest.split_at_checked(length)
}

/// Text in its usual encoding, and the bytes after it.
#[inline]
pub(super) fn text<S: Syntax>(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (text, rest) = text_bytes::<S>(bytes)?;
    Some((simdutf8::basic::from_utf8(text).ok()?, rest))
}

/// Compares names, which are too short to be worth a call of `memcmp`.
#[inline(always)]
pub(super) fn is_same(one: &[u8], other: &[u8]) -> bool {
    fn ends<const N: usize>(bytes: &[u8]) -> (Option<&[u8; N]>, Option<&[u8; N]>) {
        (bytes.first_chunk(), bytes.last_chunk())
    }
    one.len() == other.len()
        && match one.len() {
            2..4 => ends::<2>(one) == ends::<2>(other),
            4..8 => ends::<4>(one) == ends::<4>(other),
            8..=16 => ends::<8>(one) == ends::<8>(other),
            _ => one == other,
        }
}
