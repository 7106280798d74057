//! Element names: what types are called, and the `_xHHHH_` escapes that .NET also uses.

use std::borrow::Cow;
use std::fmt::Write;

use conneg_core::shape::Scalar;

use crate::scalar::append::is_word;

/// Stands for the empty name.
const EMPTY: &str = "_x_";

/// The names of XML Schema.
pub(crate) fn of_scalar(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Bool => "boolean",
        Scalar::Integer { signed: true, bits: 8 } => "byte",
        Scalar::Integer { signed: true, bits: 16 } => "short",
        Scalar::Integer { signed: true, bits: 32 } => "int",
        Scalar::Integer { signed: true, bits: 64 } => "long",
        Scalar::Integer { signed: false, bits: 8 } => "unsignedByte",
        Scalar::Integer { signed: false, bits: 16 } => "unsignedShort",
        Scalar::Integer { signed: false, bits: 32 } => "unsignedInt",
        Scalar::Integer { signed: false, bits: 64 } => "unsignedLong",
        Scalar::Integer { .. } => "integer",
        Scalar::F32 => "float",
        Scalar::F64 => "double",
        Scalar::Decimal => "decimal",
        Scalar::Char => "char",
        Scalar::Bytes => "base64Binary",
        _ => "string",
    }
}

/// Whether `name` needs no escape. Inlined beside a constant name, this is worked out at compile time.
#[inline]
pub(crate) fn is_plain(name: &str) -> bool {
    let (bytes, mut plain, mut index) = (name.as_bytes(), is_word(name), 1);
    while index < bytes.len() {
        plain &= (bytes[index - 1] != b'_') | (bytes[index] != b'x');
        index += 1;
    }
    plain
}

/// `name` with what XML forbids in a name escaped.
#[inline]
pub fn escaped(name: &str) -> Cow<'_, str> {
    let is_letters = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphabetic());
    if is_letters { name.into() } else { any_escaped(name) }
}

#[cold]
fn any_escaped(name: &str) -> Cow<'_, str> {
    let is_safe = || is_valid(name) && !name.contains(':') && !name.contains("_x");
    if is_plain(name) || is_safe() { name.into() } else { escape(name, false).into() }
}

/// Escapes the first letter too, for a name that the mapping itself uses.
pub(crate) fn disguised(name: &str) -> Cow<'_, str> {
    escape(name, true).into()
}

fn escape(name: &str, disguise: bool) -> String {
    let mut text = String::from(if name.is_empty() { EMPTY } else { "" });
    for (at, letter) in name.char_indices() {
        let allowed =
            if at == 0 { starts_name(letter) && !disguise } else { continues_name(letter) };
        if allowed && !resembles_escape(&name[at..]) {
            text.push(letter);
        } else {
            push_escape(letter, &mut text);
        }
    }
    text
}

/// The closing `_` is not asked for, since the escape of the next letter could supply it.
fn resembles_escape(text: &str) -> bool {
    let digits = text.strip_prefix("_x").and_then(|rest| rest.get(..4));
    text == EMPTY || digits.is_some_and(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()))
}

pub(crate) fn push_escape(letter: char, text: &mut String) {
    let _ = match u32::from(letter) {
        code @ ..=0xffff => write!(text, "_x{code:04X}_"),
        code => write!(text, "_x{code:08X}_"),
    };
}

/// The name that `escaped` stands for.
pub(crate) fn unescaped(escaped: &str) -> Cow<'_, str> {
    if !escaped.as_bytes().windows(2).any(|pair| pair == b"_x") {
        return escaped.into();
    }
    let mut name = String::new();
    let mut rest = if escaped == EMPTY { "" } else { escaped };
    while let Some(first) = rest.chars().next() {
        let escape = |width: usize| {
            let digits = rest.strip_prefix("_x")?.get(..=width)?.strip_suffix('_')?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, width + 3))
        };
        let (letter, length) = escape(4).or_else(|| escape(8)).unwrap_or((first, first.len_utf8()));
        name.push(letter);
        rest = &rest[length..];
    }
    name.into()
}

/// Whether a tag or attribute in a document has a name that XML allows.
#[inline]
pub(crate) fn is_valid(name: &str) -> bool {
    name.splitn(2, ':').all(|part| {
        let mut letters = part.chars();
        letters.next().is_some_and(starts_name) && letters.all(continues_name)
    })
}

/// `NameStartChar` of XML 1.0, without the colon that namespaces claim.
fn starts_name(letter: char) -> bool {
    matches!(letter,
        'A'..='Z' | '_' | 'a'..='z' | '\u{c0}'..='\u{d6}' | '\u{d8}'..='\u{f6}'
        | '\u{f8}'..='\u{2ff}' | '\u{370}'..='\u{37d}' | '\u{37f}'..='\u{1fff}'
        | '\u{200c}'..='\u{200d}' | '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}'
        | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}'
        | '\u{10000}'..='\u{effff}')
}

fn continues_name(letter: char) -> bool {
    starts_name(letter)
        || matches!(letter,
            '-' | '.' | '0'..='9' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}'..='\u{2040}')
}
