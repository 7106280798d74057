//! Numbers as programs write them: a few digits, with no needless zero, exponent or spaces.
//!
//! These are the quick ways to read one. Each gives `None` for any other form, valid or not.

/// The powers of ten that an `f64` holds exactly, as far as a `u64` has digits.
const POWERS: [f64; 20] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19,
];

/// So many digits always fit a `u64`.
const SAFE_DIGITS: usize = 19;

/// Adds the digits from `at` on to `value`, which wraps, and returns where they end.
#[inline]
pub(crate) fn digits(bytes: &[u8], mut at: usize, value: &mut u64) -> usize {
    while let Some(digit @ 0..=9) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')) {
        *value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    at
}

/// The value of the digits at `start`, and where they end.
#[inline]
pub(crate) fn whole_at(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let mut value = 0;
    let end = digits(bytes, start, &mut value);
    let is_plain = match end - start {
        1 => true,
        2..=SAFE_DIGITS => bytes.get(start) != Some(&b'0'),
        _ => false,
    };
    is_plain.then_some((value, end))
}

/// The integer at `start`, if it is from `-most` to `most` and not `-0`, and where it ends.
#[inline]
pub(crate) fn signed_at(bytes: &[u8], start: usize, most: i64) -> Option<(i64, usize)> {
    let is_negative = bytes.get(start) == Some(&b'-');
    let (size, end) = whole_at(bytes, start + usize::from(is_negative))?;
    let size =
        i64::try_from(size).ok().filter(|size| (is_negative.into()..=most).contains(size))?;
    Some((if is_negative { -size } else { size }, end))
}

/// The number at `start`, if one exact division gives it, and where it ends.
#[inline]
pub(crate) fn float_at(bytes: &[u8], start: usize) -> Option<(f64, usize)> {
    let is_negative = bytes.get(start) == Some(&b'-');
    let start = start + usize::from(is_negative);
    let (mut value, point) = whole_at(bytes, start)?;
    let (mut end, mut places) = (point, 0);
    if bytes.get(point) == Some(&b'.') {
        end = digits(bytes, point + 1, &mut value);
        places = end - point - 1;
        if places == 0 || end - start > SAFE_DIGITS {
            return None;
        }
    }
    if value > 1 << f64::MANTISSA_DIGITS {
        return None;
    }
    let size = value.cast_signed() as f64 / POWERS.get(places)?;
    Some((if is_negative { -size } else { size }, end))
}

/// The same as an `f32`, if one exact division of those gives it.
#[inline]
pub(crate) fn f32_at(bytes: &[u8], start: usize) -> Option<(f32, usize)> {
    // A quotient of two exact `f32`s is rounded alike by way of an `f64`, which has over twice the
    // bits. Seven digits are always exact.
    let (number, end) = float_at(bytes, start)?;
    (end - start <= 7).then_some((number as f32, end))
}

/// What `read` finds, if that is all of `text`.
#[inline]
pub(crate) fn all_of<T>(
    text: &str,
    read: impl FnOnce(&[u8], usize) -> Option<(T, usize)>,
) -> Option<T> {
    read(text.as_bytes(), 0).filter(|(_, end)| *end == text.len()).map(|(number, _)| number)
}

#[inline]
pub(crate) fn unsigned(text: &str, most: u64) -> Option<u64> {
    all_of(text, whole_at).filter(|number| *number <= most)
}

#[inline]
pub(crate) fn signed(text: &str, most: i64) -> Option<i64> {
    all_of(text, |bytes, start| signed_at(bytes, start, most))
}

#[cfg(test)]
mod tests {
    use super::{all_of, f32_at, float_at};

    #[test]
    fn a_short_float_is_the_one_that_the_standard_library_reads() {
        for digits in (100_000..1_000_000).step_by(7).map(|number| number.to_string()) {
            for point in 1..digits.len() {
                let text = format!("{}.{}", &digits[..point], &digits[point..]);
                assert_eq!(all_of(&text, f32_at), text.parse().ok(), "{text}");
                assert_eq!(all_of(&text, float_at), text.parse().ok(), "{text}");
            }
        }
    }
}
