//! The parts of a URL that mappings read, without allocating.

use std::fmt::Write;

/// A key or value of a query, still percent-encoded.
#[derive(Clone, Copy)]
pub(crate) struct Encoded<'a>(&'a str);

impl Encoded<'_> {
    fn bytes(self) -> impl Iterator<Item = u8> {
        let digit = |byte: u8| char::from(byte).to_digit(16);
        let mut rest = self.0.as_bytes();
        std::iter::from_fn(move || {
            if let [b'%', high, low, after @ ..] = rest
                && let (Some(high), Some(low)) = (digit(*high), digit(*low))
            {
                rest = after;
                return Some((high * 16 + low) as u8);
            }
            rest.split_off_first().map(|byte| if *byte == b'+' { b' ' } else { *byte })
        })
    }

    pub(crate) fn is(self, text: &str) -> bool {
        let lower = |byte: u8| byte.to_ascii_lowercase();
        self.bytes().map(lower).eq(text.bytes().map(lower))
    }

    pub(crate) fn into_string(self) -> String {
        String::from_utf8_lossy(&self.bytes().collect::<Vec<u8>>()).into_owned()
    }
}

fn split_pair(pair: &str) -> (Encoded<'_>, Encoded<'_>) {
    let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
    (Encoded(key), Encoded(value))
}

/// The value of a key that is given exactly once.
pub(crate) fn query_value<'a>(query: &'a str, key: &str) -> Option<Encoded<'a>> {
    let mut values = query.split('&').map(split_pair).filter(|(found, _)| found.is(key));
    values.next().filter(|_| values.next().is_none()).map(|(_, value)| value)
}

/// The pairs of `query` whose keys `drop` does not pick.
pub(crate) fn pairs_without(query: &str, drop: impl Fn(Encoded<'_>) -> bool) -> Vec<String> {
    let kept = query.split('&').filter(|pair| !pair.is_empty() && !drop(split_pair(pair).0));
    kept.map(str::to_owned).collect()
}

/// `text` with each byte as `%XX`, but for the unreserved ones of RFC 3986 and those in `keep`.
pub fn percent_encode(text: &str, keep: fn(&u8) -> bool) -> String {
    text.bytes().fold(String::new(), |mut encoded, byte| {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) || keep(&byte) {
            encoded.push(char::from(byte));
        } else {
            let _ = write!(encoded, "%{byte:02X}");
        }
        encoded
    })
}

/// `path` without `.extension`, in any case, if its last segment has that after a name.
pub fn split_extension<'a>(path: &'a str, extension: &str) -> Option<&'a str> {
    let (start, end) = path.split_at_checked(path.len().checked_sub(extension.len())?)?;
    let stem = start.strip_suffix('.').filter(|_| end.eq_ignore_ascii_case(extension))?;
    // A stem of dots would turn into a segment that clients and proxies resolve.
    let name = stem.rsplit('/').next()?;
    (!matches!(name, "" | "." | "..")).then_some(stem)
}
