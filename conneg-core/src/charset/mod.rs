//! The charsets that responses can be written in.

#[cfg(feature = "charsets")]
pub(crate) mod legacy;

use std::fmt;

#[cfg(feature = "charsets")]
use self::legacy::Legacy;
use crate::const_text::ConstText;

/// The character of a byte in windows-1252, which is how browsers read ISO-8859-1 too.
pub(crate) fn windows_1252(byte: u8) -> char {
    #[rustfmt::skip]
    const FROM_0X80: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
        '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
    ];
    FROM_0X80.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(byte.into())
}

/// The byte of a character in ISO-8859-1, unless a reader would take that for another.
fn latin1(character: char) -> Option<u8> {
    u8::try_from(character).ok().filter(|byte| windows_1252(*byte) == character)
}

/// A charset that responses can be written in.
///
/// UTF-8, UTF-16, ISO-8859-1 and US-ASCII are built in. Feature `charsets` adds the legacy ones.
///
/// ```
/// assert_eq!(conneg::Charset::named("UTF-16"), Some(conneg::Charset::UTF_16));
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Charset(pub(crate) Encoding);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16,
    Latin1,
    Ascii,
    #[cfg(feature = "charsets")]
    Legacy(Legacy),
}

impl Charset {
    /// UTF-8.
    pub const UTF_8: Self = Self(Encoding::Utf8);
    /// UTF-16, written little-endian after a byte order mark.
    pub const UTF_16: Self = Self(Encoding::Utf16);
    /// ISO-8859-1, less the control characters whose bytes are letters in windows-1252.
    pub const ISO_8859_1: Self = Self(Encoding::Latin1);

    /// The charset with this name, in any case.
    ///
    /// # Panics
    ///
    /// If there is none. In a constant, that is a compile error.
    #[track_caller]
    pub const fn new(name: &str) -> Self {
        match Self::named(name) {
            Some(charset) => charset,
            None => {
                let advice = if cfg!(feature = "charsets") {
                    "a legacy name such as \"windows-1252\" or \"shift_jis\""
                } else {
                    "turn on conneg's feature `charsets` for legacy ones such as \"windows-1252\""
                };
                let known = "\". Use \"utf-8\", \"utf-16\", \"iso-8859-1\" or \"us-ascii\", or ";
                let message = ConstText::<256>::of(&["unknown charset \"", name, known, advice]);
                panic!("{}", message.as_str())
            }
        }
    }

    /// The charset with this name, in any case, if there is one.
    pub const fn named(name: &str) -> Option<Self> {
        let mut built_in: &[Self] =
            &[Self::UTF_8, Self::UTF_16, Self::ISO_8859_1, Self(Encoding::Ascii)];
        while let [charset, later @ ..] = built_in {
            if charset.name().eq_ignore_ascii_case(name) {
                return Some(*charset);
            }
            built_in = later;
        }
        #[cfg(feature = "charsets")]
        if let Some(legacy) = Legacy::named(name) {
            return Some(Self(Encoding::Legacy(legacy)));
        }
        None
    }

    /// The name, in lower case.
    pub const fn name(self) -> &'static str {
        match self.0 {
            Encoding::Utf8 => "utf-8",
            Encoding::Utf16 => "utf-16",
            Encoding::Latin1 => "iso-8859-1",
            Encoding::Ascii => "us-ascii",
            #[cfg(feature = "charsets")]
            Encoding::Legacy(legacy) => legacy.name(),
        }
    }

    /// Whether it is UTF-8 or UTF-16, and so has every character.
    pub const fn is_unicode(self) -> bool {
        matches!(self.0, Encoding::Utf8 | Encoding::Utf16)
    }

    pub(crate) fn has(self, character: char) -> bool {
        match self.0 {
            Encoding::Utf8 | Encoding::Utf16 => true,
            Encoding::Latin1 => latin1(character).is_some(),
            Encoding::Ascii => character.is_ascii(),
            #[cfg(feature = "charsets")]
            Encoding::Legacy(legacy) => legacy.has(character),
        }
    }

    /// The bytes of `text` with no byte order mark, or `None` if a character would be lost.
    pub(crate) fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self.0 {
            Encoding::Utf8 => Some(text.into()),
            Encoding::Utf16 => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Encoding::Latin1 => text.chars().map(latin1).collect(),
            Encoding::Ascii => text.is_ascii().then(|| text.into()),
            #[cfg(feature = "charsets")]
            Encoding::Legacy(legacy) => legacy.encode(text),
        }
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl fmt::Debug for Charset {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.name(), formatter)
    }
}
