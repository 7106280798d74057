//! Entity tags. conneg's are `"version.representation+coding"`: the handler's version, a digest of
//! what negotiation chose, and the content coding if there is one.

use std::hash::{DefaultHasher, Hasher};

use conneg_core::__private::percent_encode;

/// A longer version is replaced by its digest, to keep headers small.
const MAX_VERSION_BYTES: usize = 96;

/// What Apache appends to a tag when it compresses.
const APACHE_SUFFIXES: [&str; 4] = ["-gzip", "-br", "-deflate", "-zstd"];

/// One of conneg's tags, without its quotes.
pub struct ETag(String);

impl ETag {
    /// A tag that is made from a body has no `version`.
    pub fn new(version: Option<&str>, representation: u64, coding: &str) -> Self {
        let version = version.map(|version| encode(version) + ".").unwrap_or_default();
        let (plus, coding) = if coding == "identity" { ("", "") } else { ("+", coding) };
        Self(format!("{version}{representation:016x}{plus}{coding}"))
    }

    pub fn into_quoted(self) -> String {
        ["\"", &self.0, "\""].concat()
    }

    /// Whether the list in a header has this tag, also if a proxy has weakened or suffixed it.
    pub fn is_in(&self, list: &str) -> bool {
        sent_tags(list).any(|tag| tag == self.0)
    }
}

/// Whether the list in a header has a tag of any representation of this version.
pub fn has_version(list: &str, version: &str) -> bool {
    let version = encode(version);
    let is_digest = |text: &str| text.len() == 16 && text.bytes().all(|b| b.is_ascii_hexdigit());
    let mut sent = sent_tags(list).filter_map(|tag| without_coding(tag).rsplit_once('.'));
    sent.any(|(sent, representation)| sent == version && is_digest(representation))
}

/// The same in every process of one build. A new build of the standard library may change it,
/// which costs each client one full response.
pub fn digest(parts: &[&[u8]]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for part in parts {
        hasher.write_u64(part.len() as u64);
        hasher.write(part);
    }
    hasher.finish()
}

/// Leaves no quote, comma, plus sign or space. A `!` marks a digest, since it is never left either.
fn encode(version: &str) -> String {
    let encoded = percent_encode(version, |_| false);
    if encoded.len() <= MAX_VERSION_BYTES {
        return encoded;
    }
    format!("!{:016x}", digest(&[version.as_bytes()]))
}

fn without_coding(tag: &str) -> &str {
    tag.split_once('+').map_or(tag, |(rest, _)| rest)
}

/// Each tag of a list as the origin made it.
fn sent_tags(list: &str) -> impl Iterator<Item = &str> {
    let mut rest = list;
    std::iter::from_fn(move || {
        let (_, opened) = rest.split_once('"')?;
        let (tag, after) = opened.split_once('"')?;
        rest = after;
        let bare = APACHE_SUFFIXES.iter().find_map(|suffix| tag.strip_suffix(suffix));
        Some(bare.unwrap_or(tag))
    })
}
