//! Writes text as a JSON string, with the escapes that serde_json uses.

use std::fmt::Display;

use conneg_core::{ByteSet, WriteError};

use super::special::{WIDTH, is_special, marks};
use crate::append::display_into;

const SPECIAL: ByteSet<2, true> = ByteSet::of([b'"', b'\\']).and_controls();

#[inline]
pub(super) fn quote(out: &mut Vec<u8>, text: &[u8]) {
    out.push(b'"');
    if text.len() <= 2 * WIDTH && !SPECIAL.is_in(text) {
        out.extend_from_slice(text);
    } else {
        escaped(out, text);
    }
    out.push(b'"');
}

pub(super) fn quote_display(out: &mut Vec<u8>, value: &dyn Display) -> Result<(), WriteError> {
    out.push(b'"');
    let start = out.len();
    display_into(out, value)?;
    if SPECIAL.is_in(&out[start..]) {
        let text = out.split_off(start);
        escaped(out, &text);
    }
    out.push(b'"');
    Ok(())
}

/// Copies a block at a time, and takes back what it copied from a special byte on.
#[inline(never)]
fn escaped(out: &mut Vec<u8>, text: &[u8]) {
    let mut rest = text;
    while let Some((block, later)) = rest.split_first_chunk::<{ 2 * WIDTH }>() {
        let (halves, _) = block.as_chunks();
        let marks = marks(&halves[0]) | marks(&halves[1]) << WIDTH;
        let start = out.len();
        out.extend_from_slice(block);
        if marks == 0 {
            rest = later;
        } else {
            let at = marks.trailing_zeros() as usize;
            out.truncate(start + at);
            escape(out, block[at]);
            rest = &rest[at + 1..];
        }
    }
    // The last block overlaps what is written already.
    let is_plain = text.last_chunk::<{ 2 * WIDTH }>().is_some_and(|block| {
        let (halves, _) = block.as_chunks();
        u64::from(marks(&halves[0]) | marks(&halves[1]) << WIDTH) >> (2 * WIDTH - rest.len()) == 0
    });
    if is_plain {
        return out.extend_from_slice(rest);
    }
    for &byte in rest {
        if is_special(byte) { escape(out, byte) } else { out.push(byte) }
    }
}

#[inline]
fn escape(out: &mut Vec<u8>, byte: u8) {
    const LETTERS: &[u8; 32] = b"uuuuuuuubtnufruuuuuuuuuuuuuuuuuu";
    const HEX: &[u8; 16] = b"0123456789abcdef";
    let letter = LETTERS.get(usize::from(byte)).copied().unwrap_or(byte);
    out.extend_from_slice(&[b'\\', letter]);
    if letter == b'u' {
        out.extend_from_slice(&[
            b'0',
            b'0',
            HEX[usize::from(byte >> 4)],
            HEX[usize::from(byte & 15)],
        ]);
    }
}
