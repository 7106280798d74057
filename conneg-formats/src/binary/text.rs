//! The quick ways to read text in its usual encoding, which are most of the work of a read.

use super::syntax::{Head, Syntax};
use crate::scalar::name::is_same;

/// Text in its usual encoding, not yet known to be UTF-8, and the bytes after it.
#[inline]
pub(super) fn text_bytes<S: Syntax>(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = S::length(Head::Text, bytes)?;
    rest.split_at_checked(length)
}

/// Text in its usual encoding, and the bytes after it.
#[inline]
pub(super) fn text<S: Syntax>(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (text, rest) = text_bytes::<S>(bytes)?;
    Some((simdutf8::compat::from_utf8(text).ok()?, rest))
}

/// The bytes after `name`, if they start with that in its shortest encoding.
#[inline(always)]
pub(super) fn after_name<'b, S: Syntax>(bytes: &'b [u8], name: &str) -> Option<&'b [u8]> {
    let (head, rest) = bytes.split_first()?;
    let (key, rest) = rest.split_at_checked(name.len())?;
    let is_it = name.len() <= 16
        && *head == S::short_text(name.len() as u8)
        && is_same(key, name.as_bytes());
    is_it.then_some(rest)
}
