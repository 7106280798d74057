//! The few things that conneg does to a response, whichever framework's it is.

use http::header::{CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE, SET_COOKIE, VARY};
use http::{HeaderName, HeaderValue};

use crate::web::extensions::PendingProblem;
use crate::web::rendered::{Body, Rendered};

/// A framework's response, as far as conneg changes it. Each adapter implements this.
pub(in crate::web) trait ResponseMut: Sized {
    /// A 200 with no headers and no body.
    fn empty() -> Self;

    fn status_number(&self) -> u16;

    fn set_status(&mut self, status: http::StatusCode);

    fn header_lines(&self, name: &HeaderName) -> impl Iterator<Item = &[u8]>;

    /// Replaces every line of this name.
    fn insert_header(&mut self, name: HeaderName, value: HeaderValue);

    fn append_header(&mut self, name: HeaderName, value: HeaderValue);

    /// Says whether the header was absent, and so was set.
    fn insert_header_if_absent(&mut self, name: HeaderName, value: HeaderValue) -> bool {
        let is_absent = !self.has_header(&name);
        if is_absent {
            self.insert_header(name, value);
        }
        is_absent
    }

    fn remove_header(&mut self, name: &HeaderName);

    fn set_body(&mut self, body: Body);

    fn insert_extension<T: Clone + Send + Sync + 'static>(&mut self, value: T);

    fn has_extension<T: Send + Sync + 'static>(&self) -> bool;

    fn take_extension<T: Send + Sync + 'static>(&mut self) -> Option<T>;

    /// Takes the status, Content-Type and body of `rendered`, and adds its other headers.
    #[inline(always)]
    fn fill(&mut self, rendered: Rendered) {
        if let Some(status) = rendered.status {
            self.set_status(status);
        }
        self.set_body(rendered.body);
        if let Some(content_type) = rendered.content_type {
            self.insert_header(CONTENT_TYPE, content_type.into_value());
        }
        if !rendered.headers.is_empty() {
            rendered.headers.into_iter().for_each(|(name, value)| self.append_header(name, value));
        }
    }

    #[inline]
    fn from_rendered(rendered: Rendered) -> Self {
        let mut response = Self::empty();
        response.fill(rendered);
        response
    }

    /// Puts a written value into the response that its type's own conversion made. The status and
    /// headers of that response stay, unless a `Reply` replaces them. A problem stays whole.
    fn with_value(mut self, rendered: Rendered) -> Self {
        if !self.has_extension::<PendingProblem>() {
            self.remove_body_headers();
            let replaced = rendered.headers.iter().map(|(name, _)| name);
            replaced
                .filter(|name| ![SET_COOKIE, VARY].contains(name))
                .for_each(|name| self.remove_header(name));
            self.fill(rendered);
        }
        self
    }

    /// Removes the headers that describe a body which is being replaced.
    fn remove_body_headers(&mut self) {
        for name in [CONTENT_TYPE, CONTENT_LENGTH, CONTENT_ENCODING] {
            self.remove_header(&name);
        }
    }

    fn has_header(&self, name: &HeaderName) -> bool {
        self.header_lines(name).next().is_some()
    }
}
