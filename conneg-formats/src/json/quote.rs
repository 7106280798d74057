//! Writes text as a JSON string, with the escapes that serde_json uses.

use std::fmt::Display;

use conneg_core::{ByteSet, WriteError};

use super::special::{WIDTH, is_special, marks};
use crate::scalar::append::display_into;

const SPECIAL: ByteSet<2, true> = ByteSet::of(*b"\"\\").and_controls();

pub(super) fn quote(out: &mut Vec<u8>, text: &[u8]) {
    out.push(b'"');
    let is_written = match text.len() {
        ..4 => plain::<2>(out, text),
        4..8 => plain::<4>(out, text),
        8..16 => plain::<8>(out, text),
        16..=32 => plain::<16>(out, text),
        _ => false,
    };
    if !is_written {
        escaped(out, text);
    }
    out.push(b'"');
}

/// Appends text of `N` to twice `N` bytes as its two ends, which may overlap, unless it needs an
/// escape. Says whether it did. Copies of a fixed size need no call of `memcpy`.
#[inline(always)]
fn plain<const N: usize>(out: &mut Vec<u8>, text: &[u8]) -> bool {
    let has_special = |end: &[u8; N]| match end.first_chunk() {
        Some(chunk) => marks(chunk) != 0,
        None => SPECIAL.is_in(end),
    };
    let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) else { return false };
    if has_special(first) | has_special(last) {
        return false;
    }
    let start_of_last = out.len() + text.len() - N;
    out.extend_from_slice(first);
    out.truncate(start_of_last);
    out.extend_from_slice(last);
    true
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
