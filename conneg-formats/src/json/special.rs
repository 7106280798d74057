//! Finds the bytes that end or interrupt a JSON string: quotes, backslashes and control characters.

use wide::u8x16;

pub(super) const WIDTH: usize = 16;

/// A bit for each special byte of `chunk`, the first byte's lowest.
#[inline]
pub(super) fn marks(chunk: &[u8; WIDTH]) -> u32 {
    let bytes = u8x16::from_array(*chunk);
    let controls = bytes.min(u8x16::splat(0x1f)).simd_eq(bytes);
    (controls | bytes.simd_eq(u8x16::splat(b'"')) | bytes.simd_eq(u8x16::splat(b'\\'))).to_bitmask()
}

#[inline]
pub(super) fn is_special(byte: u8) -> bool {
    matches!(byte, ..b' ' | b'"' | b'\\')
}

/// The offset of the first special byte from `start` on, or the length of `bytes`.
#[inline]
pub(super) fn find(bytes: &[u8], mut start: usize) -> usize {
    while let Some(chunk) = bytes.get(start..).and_then(<[u8]>::first_chunk) {
        match marks(chunk) {
            0 => start += WIDTH,
            marks => return start + marks.trailing_zeros() as usize,
        }
    }
    find_near_end(bytes, start)
}

#[inline(never)]
fn find_near_end(bytes: &[u8], start: usize) -> usize {
    (start..bytes.len()).find(|at| is_special(bytes[*at])).unwrap_or(bytes.len())
}
