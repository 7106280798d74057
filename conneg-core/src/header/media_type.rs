//! A media type that a formatter offers, checked at compile time.

use std::fmt;

use super::items::{Parameters, is_token};
use crate::const_text::ConstText;

/// A concrete media type with any parameters, such as `application/vnd.shop+json; version=2`.
///
/// ```
/// let media_type = conneg::MediaType::new("application/vnd.shop+json; version=2");
/// assert_eq!(media_type.essence(), "application/vnd.shop+json");
/// assert_eq!(media_type.parameter("version").as_deref(), Some("2"));
/// assert!(media_type.has_syntax("json"));
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct MediaType<'a> {
    text: &'a str,
    slash: usize,
    essence: &'a str,
}

/// How the parameters of a range or a Content-Type stand to those of a media type.
#[derive(Clone, Copy, Default)]
pub(crate) struct Agreement {
    pub agreeing: u8,
    pub undeclared: bool,
}

impl<'a> MediaType<'a> {
    /// The media type that `text` spells.
    ///
    /// # Panics
    ///
    /// If [`parse`](Self::parse) refuses it. In a constant, that is a compile error.
    #[track_caller]
    pub const fn new(text: &'a str) -> Self {
        match Self::parse(text) {
            Ok(media_type) => media_type,
            Err(advice) => {
                let pieces = ["\"", text, "\" is not a media type that can be offered. ", advice];
                panic!("{}", ConstText::<512>::of(&pieces).as_str())
            }
        }
    }

    /// The media type that `text` spells.
    ///
    /// # Errors
    ///
    /// Says what is wrong with bad syntax, a wildcard, or a `charset` or `q` parameter.
    pub const fn parse(text: &'a str) -> Result<Self, &'static str> {
        let bytes = text.as_bytes();
        let slash = token_end(bytes, 0);
        let end = token_end(bytes, slash + 1);
        if slash == 0 || !is_at(bytes, slash, b'/') || end == slash + 1 {
            return Err("Write it as `type/subtype`, as in \"text/csv\"");
        }
        if bytes[0] == b'*' || bytes[slash + 1] == b'*' {
            return Err("A response cannot be sent as a wildcard: name the type in full");
        }
        let mut at = end;
        while at < bytes.len() {
            at = match parameter_end(bytes, at) {
                Ok(end) => end,
                Err(advice) => return Err(advice),
            };
        }
        Ok(Self { text, slash, essence: text.split_at(end).0 })
    }

    /// The whole media type, as it was spelled.
    pub const fn as_str(&self) -> &'a str {
        self.text
    }

    /// `type/subtype`, without parameters.
    pub const fn essence(&self) -> &'a str {
        self.essence
    }

    /// Whether the subtype is `syntax` or ends in `+syntax`, as `json` and `xml` do.
    pub fn has_syntax(&self, syntax: &str) -> bool {
        has_syntax(self.essence.as_bytes(), syntax)
    }

    /// A parameter's value, without its quotes.
    pub fn parameter(&self, name: &str) -> Option<String> {
        String::from_utf8(self.parameters().get(name.as_bytes())?.unescaped().collect()).ok()
    }

    #[inline]
    pub(crate) fn is(&self, essence: &[u8]) -> bool {
        let own = self.essence.as_bytes();
        own.len() == essence.len() && (own == essence || own.eq_ignore_ascii_case(essence))
    }

    #[inline]
    pub(crate) fn has_type(&self, name: &[u8]) -> bool {
        self.essence.as_bytes()[..self.slash].eq_ignore_ascii_case(name)
    }

    pub(crate) fn parameters(&self) -> Parameters<'a> {
        Parameters::new(&self.text.as_bytes()[self.essence.len()..])
    }

    /// `None` if both name a parameter with different values.
    #[inline]
    pub(crate) fn agreement(&self, asked: &Parameters<'_>) -> Option<Agreement> {
        if asked.is_empty() { Some(Agreement::default()) } else { self.compare(*asked) }
    }

    fn compare(&self, mut asked: Parameters<'_>) -> Option<Agreement> {
        let mut agreeing = 0u8;
        for own in self.parameters() {
            match asked.get(own.name) {
                Some(value) if value.agrees_with(own.value) => {
                    agreeing = agreeing.saturating_add(1)
                }
                Some(_) => return None,
                None => {}
            }
        }
        let undeclared = asked.any(|parameter| {
            !is_reserved(parameter.name) && self.parameters().get(parameter.name).is_none()
        });
        Some(Agreement { agreeing, undeclared })
    }
}

pub(crate) fn has_syntax(essence: &[u8], syntax: &str) -> bool {
    let last = essence.rsplit(|byte| matches!(byte, b'/' | b'+')).next();
    last.is_some_and(|last| last.eq_ignore_ascii_case(syntax.as_bytes()))
}

const fn is_reserved(name: &[u8]) -> bool {
    name.eq_ignore_ascii_case(b"q") || name.eq_ignore_ascii_case(b"charset")
}

const fn is_at(bytes: &[u8], at: usize, wanted: u8) -> bool {
    at < bytes.len() && bytes[at] == wanted
}

const fn token_end(bytes: &[u8], mut at: usize) -> usize {
    while at < bytes.len() && is_token(bytes[at]) {
        at += 1;
    }
    at
}

const fn spaces_end(bytes: &[u8], mut at: usize) -> usize {
    while is_at(bytes, at, b' ') {
        at += 1;
    }
    at
}

/// Stricter than the reader of headers, because this text is sent as it stands.
const fn parameter_end(bytes: &[u8], at: usize) -> Result<usize, &'static str> {
    const SYNTAX: &str = "Give one type, and write each parameter as `; name=value`";
    let semicolon = spaces_end(bytes, at);
    let name = spaces_end(bytes, semicolon + 1);
    let equals = token_end(bytes, name);
    if !is_at(bytes, semicolon, b';') || equals == name || !is_at(bytes, equals, b'=') {
        return Err(SYNTAX);
    }
    if is_reserved(bytes.split_at(equals).0.split_at(name).1) {
        return Err("Leave out `q` and `charset`: list charsets in `charsets = […]`");
    }
    let mut end = token_end(bytes, equals + 1);
    if end > equals + 1 {
        return Ok(end);
    }
    if is_at(bytes, end, b'"') {
        end += 1;
        while end < bytes.len() && matches!(bytes[end], b' '..=b'~') && bytes[end] != b'\\' {
            end += 1;
            if bytes[end - 1] == b'"' {
                return Ok(end);
            }
        }
    }
    Err(SYNTAX)
}

impl fmt::Display for MediaType<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text)
    }
}

impl fmt::Debug for MediaType<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.text, formatter)
    }
}
