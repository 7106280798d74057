//! Splits a URL-encoded body into its keys and values, and decodes them.

use std::borrow::Cow;

use conneg_core::{Input, ReadError, ReadErrorKind};

/// A key, and its value or why that is not text. The value matters only if the key does.
pub(crate) type Pair = (String, Result<String, ReadError>);

/// A browser fills a hidden field of this name with the charset that it sends the form in.
pub(crate) const CHARSET_KEY: &str = "_charset_";

/// The charset that the value of that field names, unless it is UTF-8.
pub(crate) fn charset_label(value: &[u8]) -> Option<&str> {
    let is_other = |it: &&str| (1..64).contains(&it.len()) && !it.eq_ignore_ascii_case("utf-8");
    str::from_utf8(value.trim_ascii()).ok().filter(is_other)
}

pub(super) fn stated_charset(body: &[u8]) -> Option<&str> {
    let mut pairs = body.split(|byte| *byte == b'&');
    charset_label(pairs.find_map(|it| it.strip_prefix(CHARSET_KEY.as_bytes())?.strip_prefix(b"="))?)
}

/// The pairs of `body`, whose escapes are in `charset` or else UTF-8.
pub(super) fn split<'a>(
    body: &'a [u8],
    charset: Option<&'a str>,
) -> impl Iterator<Item = Result<Pair, ReadError>> {
    // Trimmed once, a label is either short or refused at the first key.
    let charset = charset.map_or("utf-8", str::trim);
    let pairs = body.trim_ascii().split(|byte| *byte == b'&').filter(|pair| !pair.is_empty());
    pairs.map(move |pair| {
        let mut halves = pair.splitn(2, |byte| *byte == b'=');
        let mut next = || decode(halves.next().unwrap_or_default(), charset);
        Ok((next()?, next()))
    })
}

fn decode(encoded: &[u8], charset: &str) -> Result<String, ReadError> {
    let is_utf8 = charset.eq_ignore_ascii_case("utf-8");
    let mut bytes = Vec::with_capacity(encoded.len() + 1);
    // The underscore keeps a value's first bytes from being taken for a byte order mark.
    bytes.extend((!is_utf8).then_some(b'_'));
    for (index, piece) in encoded.split(|byte| *byte == b'+').enumerate() {
        bytes.extend((index > 0).then_some(b' '));
        bytes.extend_from_slice(&Cow::from(percent_encoding::percent_decode(piece)));
    }
    let invalid = || {
        ReadError::malformed(format!(
            "the form's text is not valid {}; encode it as UTF-8, or state its charset in Content-Type",
            ReadError::excerpt(charset)
        ))
    };
    if is_utf8 {
        return String::from_utf8(bytes).map_err(|_| invalid());
    }
    match Input::new(&bytes).text_or(Some(charset)) {
        Ok(text) if text.starts_with('_') => Ok(text[1..].to_owned()),
        Err(error) if error.kind() == ReadErrorKind::Unsupported => Err(error),
        _ => Err(invalid()),
    }
}
