//! Picks one of the application's languages by Accept-Language.

use super::lines::Lines;
use crate::{Request, Weight};

/// The languages that an application speaks, the default first.
///
/// ```
/// use conneg::{Languages, RequestHead};
///
/// let request = RequestHead::get("/").with("Accept-Language", "de-CH, en;q=0.5");
/// assert_eq!(Languages::new(["en", "de"]).choose(&request), "de");
/// ```
#[derive(Debug, Clone)]
pub struct Languages(Vec<String>);

/// How the header names a language, apart from lookup.
#[derive(Clone, Copy, Default)]
struct Mention {
    /// The length and weight of the longest range that is the language or a prefix of it.
    longest: Option<(usize, Weight)>,
}

impl Mention {
    fn refuses(self) -> bool {
        matches!(self.longest, Some((_, Weight::ZERO)))
    }
}

impl Languages {
    /// A list of language tags, such as `["en", "de", "zh-Hans"]`.
    ///
    /// # Panics
    ///
    /// If the list is empty, or holds something that is not a language tag.
    #[track_caller]
    pub fn new(tags: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let tags: Vec<String> = tags.into_iter().map(Into::into).collect();
        assert!(!tags.is_empty(), "list at least one language");
        for tag in &tags {
            let is_subtag = |subtag: &str| {
                (1..=8).contains(&subtag.len()) && subtag.bytes().all(|b| b.is_ascii_alphanumeric())
            };
            assert!(
                tag.split('-').all(is_subtag),
                "{tag:?} is not a language tag such as \"pt-BR\""
            );
        }
        Self(tags)
    }

    /// The language that the request's Accept-Language asks for, or else the first that it does
    /// not refuse.
    pub fn choose(&self, request: &dyn Request) -> &str {
        let header = Lines::of(request, "accept-language");
        let mut mentions = vec![Mention::default(); self.0.len()];
        header.for_each_item(|item| {
            for (tag, mention) in self.0.iter().zip(&mut mentions) {
                if has_prefix(tag.as_bytes(), item.name) {
                    mention.longest = mention.longest.max(Some((item.name.len(), item.weight)));
                }
            }
        });
        let tags = self.0.iter().map(String::as_str).zip(mentions.iter().copied());
        let allowed = tags.clone().filter(|(_, mention)| !mention.refuses()).map(|(tag, _)| tag);

        let (mut best, mut best_weight) = (None, Weight::ZERO);
        header.for_each_item(|item| {
            if item.weight <= best_weight {
                return;
            }
            let found = match item.name {
                b"*" => {
                    tags.clone().find(|(_, mention)| mention.longest.is_none()).map(|(tag, _)| tag)
                }
                range => look_up(range, allowed.clone()),
            };
            if found.is_some() {
                (best, best_weight) = (found, item.weight);
            }
        });
        best.or_else(|| allowed.clone().next()).unwrap_or(&self.0[0])
    }
}

/// RFC 4647 lookup, widened by a region's script and by the tags that a range is a prefix of.
fn look_up<'t>(range: &[u8], tags: impl Iterator<Item = &'t str> + Clone) -> Option<&'t str> {
    let longest_prefix_of = |range: &[u8], at_least: usize| {
        let prefixes = tags.clone().filter(|tag| has_prefix(range, tag.as_bytes()));
        prefixes.filter(|tag| tag.len() >= at_least).max_by_key(|tag| tag.len())
    };
    let extension_of = |range: &[u8]| tags.clone().find(|tag| has_prefix(tag.as_bytes(), range));
    let by_script = |script: &[u8]| {
        longest_prefix_of(range, "zh-CN".len())
            .or_else(|| longest_prefix_of(script, script.len()))
            .or_else(|| extension_of(script))
    };
    script_of(range)
        .and_then(by_script)
        .or_else(|| longest_prefix_of(range, 0))
        .or_else(|| extension_of(range))
}

/// Browsers name Chinese by region, and applications list it by script.
fn script_of(range: &[u8]) -> Option<&'static [u8]> {
    let is_in =
        |regions: &[&str]| regions.iter().any(|region| has_prefix(range, region.as_bytes()));
    if is_in(&["zh-CN", "zh-SG"]) {
        Some(b"zh-Hans")
    } else {
        is_in(&["zh-TW", "zh-HK", "zh-MO"]).then_some(b"zh-Hant")
    }
}

/// Whether `prefix` is `tag` or its first subtags, in any case and with `_` for `-`.
fn has_prefix(tag: &[u8], prefix: &[u8]) -> bool {
    let normal = |byte: &u8| if *byte == b'_' { b'-' } else { byte.to_ascii_lowercase() };
    tag.split_at_checked(prefix.len()).is_some_and(|(start, rest)| {
        start.iter().map(normal).eq(prefix.iter().map(normal))
            && rest.first().is_none_or(|next| normal(next) == b'-')
    })
}
