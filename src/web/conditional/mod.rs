//! Conditional requests (RFC 9110, sections 8.8 and 13): the validators of one representation, and
//! what a request's `If-` headers make of them.
//!
//! `etag` makes and compares entity tags, and `headers` evaluates the four headers in their order.

mod etag;
mod headers;

use std::cell::Cell;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use conneg_core::{Charset, Choice, Request};

use self::etag::{ETag, digest};
pub(super) use self::headers::{Conditions, Current, Verdict};
use super::extensions::ChosenLanguage;

/// What a handler says of its value, through a `Reply`.
#[derive(Debug, Clone, Default)]
pub struct Validators {
    pub(super) version: Option<String>,
    pub(super) last_modified: Option<SystemTime>,
    /// The values of the Content-Type and Content-Language that the handler set itself.
    pub(super) own_labels: Vec<u8>,
    /// Whether the handler chose the value by a header of its own. One version then has several
    /// bodies, which only their bytes tell apart.
    pub(super) varies: bool,
    pub(super) has_own_etag: bool,
    /// Whether the status may turn out to be no success, which no condition applies to.
    pub(super) may_be_error: bool,
}

/// What is kept of a request whose response may get validators.
pub(super) struct Conditional {
    /// `None` but for a GET or HEAD. Other methods are checked before they act, by `Preconditions`.
    conditions: Option<Conditions>,
    /// The coding that the response will get. `None` where nothing compresses.
    coding: Option<&'static str>,
    language: Option<ChosenLanguage>,
    etag_from_body: bool,
    validators: Validators,
    body_digest: Cell<Option<u64>>,
}

/// The validators to send, and what the request's conditions make of them.
pub(super) struct Validated {
    pub etag: Option<String>,
    pub last_modified: Option<SystemTime>,
    /// Whether the ETag depends on Accept-Encoding.
    pub varies_by_coding: bool,
    pub verdict: Verdict,
}

/// What a body is written as.
#[derive(Clone, Copy, Default)]
pub(super) struct Format<'a> {
    name: &'a str,
    media_type: &'a [u8],
    charset: &'a str,
}

impl<'a> Format<'a> {
    pub fn chosen(choice: Choice<'a>) -> Self {
        Self {
            name: choice.name(),
            media_type: choice.media_type().as_str().as_bytes(),
            charset: choice.charset().map_or("", Charset::name),
        }
    }

    /// For a body that the handler negotiated by hand, of which only the label is known.
    pub fn labelled(content_type: &'a [u8]) -> Self {
        Self { media_type: content_type, ..Self::default() }
    }
}

impl Conditional {
    pub fn new(
        request: &dyn Request,
        coding: Option<&'static str>,
        language: Option<ChosenLanguage>,
        etag_from_body: bool,
    ) -> Self {
        let is_read = matches!(request.method(), "GET" | "HEAD");
        Self {
            conditions: is_read.then(|| Conditions::of(request)),
            coding,
            language,
            etag_from_body: etag_from_body && is_read,
            validators: Validators::default(),
            body_digest: Cell::new(None),
        }
    }

    pub fn set_validators(&mut self, validators: Validators) {
        // The clock is read once, so that every later evaluation agrees.
        let last_modified = validators.last_modified.map(as_sent);
        self.validators = Validators { last_modified, ..validators };
    }

    /// Whether it is known, before the value is written, that the response is a 304.
    pub fn is_not_modified(&self, format: Format<'_>) -> bool {
        let is_asked = self.conditions.as_ref().is_some_and(|conditions| !conditions.is_empty());
        is_asked
            && !self.needs_body()
            && self.validate(format, false).is_some_and(|it| it.verdict == Verdict::NotModified)
    }

    pub fn note_body(&self, body: &[u8]) {
        if self.needs_body() {
            self.body_digest.set(Some(digest(&[body])));
        }
    }

    /// `None` if the response has no validator of conneg's making.
    pub fn validate(&self, format: Format<'_>, has_own_etag: bool) -> Option<Validated> {
        let Validators { version, last_modified, .. } = &self.validators;
        let has_own_etag = has_own_etag || self.validators.has_own_etag;
        let etag = (!has_own_etag).then(|| self.etag(format)).flatten();
        let last_modified = *last_modified;
        if etag.is_none() && last_modified.is_none() {
            return None;
        }
        let current = Current { version: version.as_deref(), etag: etag.as_ref(), last_modified };
        let verdict = self.conditions.as_ref().map(|it| it.for_read(&current, has_own_etag));
        Some(Validated {
            varies_by_coding: etag.is_some() && self.coding.is_some(),
            etag: etag.map(ETag::into_quoted),
            last_modified,
            verdict: verdict.unwrap_or(Verdict::Proceed),
        })
    }

    fn needs_body(&self) -> bool {
        if self.validators.version.is_some() { self.validators.varies } else { self.etag_from_body }
    }

    fn etag(&self, format: Format<'_>) -> Option<ETag> {
        let version = self.validators.version.as_deref();
        let body =
            if self.needs_body() { self.body_digest.get()? } else { version.and(Some(0))? };
        let language = self.language.as_ref().and_then(|chosen| chosen.get());
        let representation = digest(&[
            format.name.as_bytes(),
            format.media_type,
            format.charset.as_bytes(),
            language.map_or(&[], String::as_bytes),
            &self.validators.own_labels,
            &body.to_le_bytes(),
        ]);
        Some(ETag::new(version, representation, self.coding.unwrap_or("identity")))
    }
}

/// A time as Last-Modified can state it: in whole seconds, from 1970, and not in the future.
pub(super) fn as_sent(time: SystemTime) -> SystemTime {
    let elapsed = time.min(SystemTime::now()).duration_since(UNIX_EPOCH).unwrap_or_default();
    UNIX_EPOCH + Duration::from_secs(elapsed.as_secs())
}
