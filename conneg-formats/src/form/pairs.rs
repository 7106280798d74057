//! Splits a URL-encoded body into its keys and values, and decodes them.

use conneg_core::{Input, ReadError, ReadErrorKind};

/// A key, and its value or why that is not text. The value matters only if the key does.
pub(crate) type Pair = (String, Result<String, ReadError>);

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
    // The leading underscore keeps a value's first bytes from being taken for a byte order mark.
    let mut bytes = Vec::with_capacity(encoded.len() + 1);
    for piece in encoded.split(|byte| *byte == b'+') {
        bytes.push(if bytes.is_empty() { b'_' } else { b' ' });
        bytes.extend(percent_encoding::percent_decode(piece));
    }
    match Input::new(&bytes).text_or(Some(charset)) {
        Ok(text) if text.starts_with('_') => Ok(text[1..].to_owned()),
        Err(error) if error.kind() == ReadErrorKind::Unsupported => Err(error),
        _ => Err(ReadError::malformed(format!(
            "the form's text is not valid {}; encode it as UTF-8, or state its charset in Content-Type",
            ReadError::excerpt(charset)
        ))),
    }
}
