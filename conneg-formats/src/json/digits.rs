//! Writes numbers as serde_json does. Those of a few digits, such as ids, counts and prices, take
//! no loop and no copy of a varying size.

/// A number below this has its digits in one `u64`.
const WORD_LIMIT: u64 = 100_000_000;
const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The six decimal places that a float can have and still take the short way.
const SCALE: u64 = 1_000_000;

/// The eight digits of a number below [`WORD_LIMIT`], a byte each, the first in the lowest.
///
/// Each step halves all groups of digits at once, and divides by a multiplication and a shift.
#[inline]
fn digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | ((fours - hundreds * 100) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - tens * 10) << 8)
}

/// Appends the lowest `count` bytes of `word`.
#[inline]
fn put_word(out: &mut Vec<u8>, word: u64, count: u32) {
    let end = out.len() + count as usize;
    out.extend_from_slice(&word.to_le_bytes());
    out.truncate(end);
}

#[inline]
fn put_short(out: &mut Vec<u8>, number: u64) {
    let digits = digits(number);
    // The last digit stays, even if it is a zero.
    let zeros = (digits | 1 << 56).trailing_zeros() / 8;
    put_word(out, (digits | ASCII_ZEROS) >> (8 * zeros), 8 - zeros);
}

pub(super) fn unsigned(out: &mut Vec<u8>, number: u64) {
    if number < WORD_LIMIT {
        put_short(out, number);
    } else if number < WORD_LIMIT * WORD_LIMIT {
        put_short(out, number / WORD_LIMIT);
        put_word(out, digits(number % WORD_LIMIT) | ASCII_ZEROS, 8);
    } else {
        long(out, number);
    }
}

pub(super) fn signed(out: &mut Vec<u8>, number: i64) {
    if number < 0 {
        out.push(b'-');
    }
    unsigned(out, number.unsigned_abs());
}

#[inline(never)]
fn long(out: &mut Vec<u8>, number: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

pub(super) fn double(out: &mut Vec<u8>, number: f64) {
    let size = number.abs();
    let scaled = (size * SCALE as f64 + 0.5) as i64;
    // Only one decimal of at most 15 digits reads as this float, so it is the shortest. A smaller
    // number would be written with an exponent.
    let is_plain = (1e-4..WORD_LIMIT as f64).contains(&size) || size == 0.0;
    if !is_plain || scaled as f64 / SCALE as f64 != size {
        return shortest(out, number, number.is_finite());
    }
    if number.is_sign_negative() {
        out.push(b'-');
    }
    put_short(out, scaled.cast_unsigned() / SCALE);
    let fraction = digits(scaled.cast_unsigned() % SCALE) >> 16;
    // The first place stays, even if it is a zero.
    let places = 8 - (fraction | 1).leading_zeros() / 8;
    put_word(out, (fraction | ASCII_ZEROS) << 8 | u64::from(b'.'), 1 + places);
}

pub(super) fn single(out: &mut Vec<u8>, number: f32) {
    shortest(out, number, number.is_finite());
}

#[inline(never)]
fn shortest(out: &mut Vec<u8>, number: impl zmij::Float, is_finite: bool) {
    let mut buffer = zmij::Buffer::new();
    out.extend_from_slice(if is_finite { buffer.format_finite(number) } else { "null" }.as_bytes());
}
