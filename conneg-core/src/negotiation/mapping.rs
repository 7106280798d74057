//! Rules that pick a format by the URL or by a header, in place of Accept's weights.

use std::fmt;
use std::sync::Arc;

use super::lines::Lines;
use super::{Offer, Offers, Vary};
use crate::header::ContentType;
use crate::header::items::{Items, is_token};
use crate::url::{self, Encoded};
use crate::{MediaType, Request, Weight};

/// A rule that picks a format by something other than the weights of the Accept header.
///
/// The constructors panic on a media type that [`MediaType::parse`] refuses, and on a bad header
/// name, range or extension.
///
/// ```
/// use conneg::{Mapping, Negotiation, Negotiator, RequestHead};
///
/// let negotiator = Negotiator::new().mapping(Mapping::extension("xml", "application/xml"));
/// let request = RequestHead::get("/count.xml").with("Accept", "application/json");
/// assert_eq!(Negotiation::<u8>::new(&negotiator, &request)?.choice().name(), "xml");
/// # Ok::<(), conneg::Refusal>(())
/// ```
#[derive(Debug, Clone)]
pub struct Mapping {
    rule: Rule,
    weight: Weight,
}

#[derive(Clone)]
enum Rule {
    Name { key: String },
    Fixed { test: Test, media_type: String },
    Custom(Arc<dyn Map>),
}

#[derive(Debug, Clone)]
enum Test {
    Query { key: String, value: String },
    Extension(String),
    Header { name: String, value: String },
    HeaderContaining { name: String, value: String },
    Range(String),
}

/// A mapping of the application's own: see [`Mapping::custom`].
///
/// ```
/// use conneg::{Map, Mapping, Match, MediaType, Negotiator, Request, Weight};
///
/// struct Feeds;
///
/// impl Map for Feeds {
///     fn map(&self, request: &dyn Request) -> Option<Match<'_>> {
///         let atom = Match::new(MediaType::new("application/atom+xml"), Weight::ONE);
///         request.header("user-agent")?.starts_with(b"Feed").then_some(atom)
///     }
///
///     fn headers(&self) -> &[&str] {
///         &["User-Agent"]
///     }
/// }
///
/// let negotiator = Negotiator::new().mapping(Mapping::custom(Feeds));
/// ```
pub trait Map: Send + Sync + 'static {
    /// The media type that the request asks for, if it matches.
    fn map(&self, request: &dyn Request) -> Option<Match<'_>>;

    /// The names of the headers that [`map`](Self::map) reads. They go into Vary.
    fn headers(&self) -> &[&str];
}

/// What a [`Map`] found.
///
/// ```
/// use conneg::{Match, MediaType, Weight};
///
/// // CSV, unless Accept gives another offer more than `q=0.5`.
/// const SUGGESTION: Match<'static> = Match::new(MediaType::new("text/csv"), Weight::new(0.5));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Match<'a> {
    media_type: MediaType<'a>,
    weight: Weight,
}

impl<'a> Match<'a> {
    /// A match that wins unless Accept gives an offer more than `weight`.
    pub const fn new(media_type: MediaType<'a>, weight: Weight) -> Self {
        Self { media_type, weight }
    }
}

/// A mapping that matched.
pub(super) struct Hit<'a> {
    /// `None` if it names nothing on offer.
    pub offer: Option<Offer<'a>>,
    pub weight: Weight,
}

impl Mapping {
    /// With `"format"`, `?format=csv` picks the formatter named `csv`.
    pub fn query_name(key: impl Into<String>) -> Self {
        Self { rule: Rule::Name { key: key.into() }, weight: Weight::ONE }
    }

    /// `?key=value`, in any case, picks `media_type`.
    #[track_caller]
    pub fn query(key: impl Into<String>, value: impl Into<String>, media_type: &str) -> Self {
        Self::fixed(Test::Query { key: key.into(), value: value.into() }, media_type)
    }

    /// A path that ends in `.extension`, in any case, picks `media_type`.
    #[track_caller]
    pub fn extension(extension: &str, media_type: &str) -> Self {
        let extension = extension.strip_prefix('.').unwrap_or(extension);
        assert!(is_name(extension), "{extension:?} is not a path extension such as \"csv\"");
        Self::fixed(Test::Extension(extension.to_owned()), media_type)
    }

    /// A line of the header `name` that is `value`, in any case, picks `media_type`.
    #[track_caller]
    pub fn header(name: &str, value: impl Into<String>, media_type: &str) -> Self {
        Self::fixed(Test::Header { name: header_name(name), value: value.into() }, media_type)
    }

    /// A line of the header `name` that has `value` in it, in any case, picks `media_type`.
    #[track_caller]
    pub fn header_containing(name: &str, value: impl Into<String>, media_type: &str) -> Self {
        let test = Test::HeaderContaining { name: header_name(name), value: value.into() };
        Self::fixed(test, media_type)
    }

    /// `range`, such as `text/html` or `image/*`, named in Accept picks `media_type` at the
    /// weight that Accept gives the range.
    #[track_caller]
    pub fn media_range(range: &str, media_type: &str) -> Self {
        let item = Items::new(range.as_bytes()).next().flatten();
        let is_range =
            item.is_some_and(|item| range.contains('/') && item.name == range.as_bytes());
        assert!(is_range, "{range:?} is not a media range such as \"text/html\" or \"image/*\"");
        Self::fixed(Test::Range(range.to_owned()), media_type)
    }

    /// A mapping of the application's own.
    pub fn custom(map: impl Map) -> Self {
        Self { rule: Rule::Custom(Arc::new(map)), weight: Weight::ONE }
    }

    /// Caps the mapping's weight, so that Accept can outweigh it.
    #[must_use]
    pub fn weight(mut self, weight: Weight) -> Self {
        self.weight = weight;
        self
    }

    #[track_caller]
    fn fixed(test: Test, media_type: &str) -> Self {
        let media_type = MediaType::new(media_type).as_str().to_owned();
        Self { rule: Rule::Fixed { test, media_type }, weight: Weight::ONE }
    }

    pub(super) fn apply<'a>(&self, request: &dyn Request, offers: &Offers<'a>) -> Option<Hit<'a>> {
        let (offer, weight) = match &self.rule {
            Rule::Name { key } => {
                let name = url::query_value(request.query()?, key).filter(|name| !name.is(""))?;
                (offers.iter().find(|offer| name.is(offer.name())), Weight::ONE)
            }
            Rule::Fixed { test, media_type } => {
                let weight = test.weigh(request)?;
                (ContentType::parse(media_type.as_bytes())?.closest(offers.iter()), weight)
            }
            Rule::Custom(map) => {
                let found = map.map(request)?;
                (ContentType::of(&found.media_type).closest(offers.iter()), found.weight)
            }
        };
        let weight = weight.min(self.weight);
        (weight > Weight::ZERO).then_some(Hit { offer, weight })
    }

    /// Whether a glance at the URL shows that the mapping cannot match.
    #[inline]
    pub(super) fn plainly_misses(&self, request: &dyn Request) -> bool {
        match self.path_extension() {
            Some(extension) => url::split_extension(request.path(), extension).is_none(),
            None => self.query_key().is_some() && request.query().is_none(),
        }
    }

    pub(super) fn reads_url(&self) -> bool {
        self.query_key().is_some() || self.path_extension().is_some()
    }

    pub(super) fn query_key(&self) -> Option<&str> {
        match &self.rule {
            Rule::Name { key } | Rule::Fixed { test: Test::Query { key, .. }, .. } => Some(key),
            _ => None,
        }
    }

    pub(super) fn path_extension(&self) -> Option<&str> {
        match &self.rule {
            Rule::Fixed { test: Test::Extension(extension), .. } => Some(extension),
            _ => None,
        }
    }

    pub(super) fn add_headers(&self, vary: Vary) -> Vary {
        match &self.rule {
            Rule::Fixed {
                test: Test::Header { name, .. } | Test::HeaderContaining { name, .. },
                ..
            } => vary.and(name),
            Rule::Custom(map) => map.headers().iter().fold(vary, |vary, name| vary.and(name)),
            _ => vary,
        }
    }
}

/// A relative URL that asks for `offer`, with what other URL mappings would read taken out.
pub(super) fn link(
    mappings: &[Mapping],
    request: &dyn Request,
    offer: Offer<'_>,
) -> Option<String> {
    let is_mapped =
        |key: Encoded<'_>| mappings.iter().filter_map(Mapping::query_key).any(|k| key.is(k));
    let mut pairs = url::pairs_without(request.query().unwrap_or_default(), is_mapped);
    let segment = request.path().rsplit('/').next()?;
    let mut extensions = mappings.iter().filter_map(Mapping::path_extension);
    let stem = extensions.find_map(|extension| url::split_extension(segment, extension));
    // Only a path that has to change is spelled out, since a nested router sees just its end.
    let mut path = stem.map(|stem| format!("./{stem}")).unwrap_or_default();

    let pair = |key, value| [key, value].map(|text| url::percent_encode(text, |_| false)).join("=");
    mappings.iter().find_map(|mapping| {
        match &mapping.rule {
            Rule::Name { key } => pairs.push(pair(key, offer.name())),
            Rule::Fixed { test, media_type } => {
                ContentType::parse(media_type.as_bytes())?.closest([offer].into_iter())?;
                match test {
                    Test::Query { key, value } => pairs.push(pair(key, value)),
                    Test::Extension(extension) if !segment.is_empty() => {
                        path = format!("./{}.{extension}", stem.unwrap_or(segment));
                    }
                    _ => return None,
                }
            }
            Rule::Custom(_) => return None,
        }
        Some(if pairs.is_empty() { path.clone() } else { format!("{path}?{}", pairs.join("&")) })
    })
}

impl Test {
    fn weigh(&self, request: &dyn Request) -> Option<Weight> {
        let matches = match self {
            Self::Query { key, value } => url::query_value(request.query()?, key)?.is(value),
            Self::Extension(extension) => url::split_extension(request.path(), extension).is_some(),
            Self::Header { name, value } => Lines::of(request, name)
                .any(|line| line.trim_ascii().eq_ignore_ascii_case(value.as_bytes())),
            Self::HeaderContaining { name, value } => Lines::of(request, name).contain(value),
            Self::Range(range) => {
                let mut weight = None;
                Lines::of(request, "accept").for_each_item(|item| {
                    let name = if item.name == b"*" { b"*/*" } else { item.name };
                    if name.eq_ignore_ascii_case(range.as_bytes()) {
                        weight = weight.max(Some(item.weight));
                    }
                });
                return weight;
            }
        };
        matches.then_some(Weight::ONE)
    }
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(is_token)
}

#[track_caller]
fn header_name(name: &str) -> String {
    assert!(is_name(name), "{name:?} is not a header name");
    name.to_owned()
}

impl fmt::Debug for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name { key } => write!(formatter, "?{key}=NAME"),
            Self::Fixed { test, media_type } => write!(formatter, "{test:?} => {media_type}"),
            Self::Custom(_) => formatter.write_str("custom"),
        }
    }
}
