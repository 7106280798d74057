//! If-Match, If-Unmodified-Since, If-None-Match and If-Modified-Since, evaluated in the order of
//! RFC 9110, section 13.2.2.

use std::time::SystemTime;

use conneg_core::Request;

use super::etag::{ETag, has_version};
use crate::web::problem::Problem;

/// A request's conditions. A header's lines are joined, and a date that is not one is left out.
#[derive(Debug, Clone, Default)]
pub struct Conditions {
    if_match: Option<String>,
    if_unmodified_since: Option<SystemTime>,
    if_none_match: Option<String>,
    if_modified_since: Option<SystemTime>,
}

/// What is known of a resource that exists.
pub struct Current<'a> {
    pub version: Option<&'a str>,
    /// The tag of the negotiated representation.
    pub etag: Option<&'a ETag>,
    pub last_modified: Option<SystemTime>,
}

/// What becomes of a request.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Proceed,
    NotModified,
    /// A 412, with this detail.
    Failed(&'static str),
}

impl Verdict {
    pub fn into_result(self) -> Result<(), Problem> {
        match self {
            Self::Failed(detail) => Err(Problem::new(412, detail)),
            Self::Proceed | Self::NotModified => Ok(()),
        }
    }
}

const NAMES: [&str; 4] = ["if-match", "if-unmodified-since", "if-none-match", "if-modified-since"];

impl Conditions {
    pub fn of(request: &dyn Request) -> Self {
        if !request.header_summary().may_have_conditions() {
            return Self::default();
        }
        let mut values: [Option<String>; 4] = Default::default();
        request.for_each_header(&mut |name, line| {
            let Some(at) = NAMES.iter().position(|known| name.eq_ignore_ascii_case(known)) else {
                return;
            };
            let line = String::from_utf8_lossy(line.trim_ascii());
            match &mut values[at] {
                Some(earlier) => earlier.extend([", ", &line]),
                none => *none = Some(line.into_owned()),
            }
        });
        let [if_match, unmodified, if_none_match, modified] = values;
        let date = |text: Option<String>| httpdate::parse_http_date(&text?).ok();
        let (if_unmodified_since, if_modified_since) = (date(unmodified), date(modified));
        Self { if_match, if_unmodified_since, if_none_match, if_modified_since }
    }

    pub fn is_empty(&self) -> bool {
        self.if_match.is_none()
            && self.if_none_match.is_none()
            && self.if_unmodified_since.or(self.if_modified_since).is_none()
    }

    /// Whether the conditions guard against a lost update. A date does only if it can be checked.
    pub fn guard_a_write(&self, has_last_modified: bool) -> bool {
        self.if_match.is_some()
            || self.if_none_match.as_deref().is_some_and(is_any)
            || has_last_modified && self.if_unmodified_since.is_some()
    }

    /// For a GET or HEAD. If-Match is left to a handler that sets its own ETag.
    pub fn for_read(&self, current: &Current<'_>, has_own_etag: bool) -> Verdict {
        if !(has_own_etag && self.if_match.is_some())
            && let Some(failure) = self.staleness(current)
        {
            return failure;
        }
        let is_cached = match &self.if_none_match {
            Some(list) => is_any(list) || current.etag.is_some_and(|etag| etag.is_in(list)),
            None => (current.last_modified.zip(self.if_modified_since))
                .is_some_and(|(modified, since)| modified <= since),
        };
        if is_cached { Verdict::NotModified } else { Verdict::Proceed }
    }

    /// For any other method. `None` is a resource that does not exist.
    pub fn for_write(&self, current: Option<&Current<'_>>) -> Verdict {
        let Some(current) = current else {
            let missing = Verdict::Failed("If-Match asks for a resource that does not exist");
            return if self.if_match.is_some() { missing } else { Verdict::Proceed };
        };
        self.staleness(current).unwrap_or_else(|| match &self.if_none_match {
            Some(list) if names(list, current) => {
                Verdict::Failed("the resource exists in a version that If-None-Match rules out")
            }
            _ => Verdict::Proceed,
        })
    }

    fn staleness(&self, current: &Current<'_>) -> Option<Verdict> {
        if let Some(list) = &self.if_match {
            let detail = "the resource has changed: If-Match has no tag of its current version";
            return (!names(list, current)).then_some(Verdict::Failed(detail));
        }
        let detail = "the resource has changed after the date of If-Unmodified-Since";
        (current.last_modified? > self.if_unmodified_since?).then_some(Verdict::Failed(detail))
    }
}

fn is_any(list: &str) -> bool {
    // A tag can hold commas and stars, but only between quotes.
    list.split('"').step_by(2).flat_map(|between| between.split(',')).any(|item| item.trim() == "*")
}

/// Whether a list names the current version, by the tag of any representation.
fn names(list: &str, current: &Current<'_>) -> bool {
    is_any(list)
        || current.version.is_some_and(|version| has_version(list, version))
        || current.etag.is_some_and(|etag| etag.is_in(list))
}
