//! The last step of every response, and the only place that sets Vary, Content-Language and a
//! problem's format.
//!
//! Whatever negotiated calls [`finalize`] on the way out: a handler's wrapper, a `Policy`, or an
//! extractor's rejection. The innermost one to find a [`PendingProblem`] gives it its format.

use std::borrow::Cow;

use conneg_core::{MediaType, Vary};
use http::header::{CONTENT_ENCODING, CONTENT_LANGUAGE, CONTENT_LENGTH, CONTENT_TYPE, VARY};
use http::{HeaderName, HeaderValue};

use super::extensions::PendingProblem;
use super::problem::{Problem, ProblemFormat, ProblemSyntax};
use super::rendered::{Body, Rendered, header_value};
use crate::list::Writers;
use crate::negotiation::Negotiation;

/// A framework's response, as far as conneg changes it. Each adapter implements this.
pub(super) trait ResponseMut: Sized {
    /// A 200 with no headers and no body.
    fn empty() -> Self;

    fn status_number(&self) -> u16;

    fn set_status(&mut self, status: http::StatusCode);

    fn header_lines(&self, name: &HeaderName) -> impl Iterator<Item = &[u8]>;

    /// Replaces every line of this name.
    fn insert_header(&mut self, name: HeaderName, value: HeaderValue);

    fn append_header(&mut self, name: HeaderName, value: HeaderValue);

    fn remove_header(&mut self, name: &HeaderName);

    fn set_body(&mut self, body: Body);

    fn insert_pending_problem(&mut self, problem: PendingProblem);

    fn take_pending_problem(&mut self) -> Option<PendingProblem>;

    /// Takes the status, Content-Type and body of `rendered`, and adds its other headers.
    #[inline]
    fn fill(&mut self, rendered: Rendered) {
        self.set_status(rendered.status);
        self.set_body(rendered.body);
        if let Some(content_type) = rendered.content_type {
            self.insert_header(CONTENT_TYPE, content_type);
        }
        for (name, value) in rendered.headers {
            self.append_header(name, value);
        }
    }

    #[inline]
    fn from_rendered(rendered: Rendered) -> Self {
        let mut response = Self::empty();
        response.fill(rendered);
        response
    }
}

/// What negotiation has to say about a response.
#[derive(Default)]
pub(super) struct Outcome<'a> {
    /// The request headers that chose the value's format.
    pub vary: Option<&'a Vary>,
    /// The language that the handler took.
    pub language: Option<&'a str>,
    /// The media type that the value was written in, if the handler could have changed the label.
    pub written_as: Option<&'a MediaType<'a>>,
}

/// Completes `response`. `problem_format` is called only if it is a problem.
#[inline]
pub(super) fn finalize<R: ResponseMut>(
    mut response: R,
    outcome: Outcome<'_>,
    problem_format: impl FnOnce() -> ProblemFormat,
) -> R {
    let mut pending = response.take_pending_problem();
    if let (None, Some(written)) = (&pending, outcome.written_as)
        && let Err(problem) = check_content_type(&response, written)
    {
        response = problem_response(problem);
        pending = response.take_pending_problem();
    }
    if let Some(pending) = pending {
        write_problem(&mut response, pending, &problem_format());
    } else if let Some(vary) = outcome.vary {
        add_vary(&mut response, vary);
    }
    if let Some(tag) = outcome.language {
        add_language(&mut response, tag);
    }
    response
}

/// The one way from a [`Problem`] to a response. It is JSON until [`finalize`] learns better,
/// which for an extractor's rejection is at once.
pub(super) fn problem_response<R: ResponseMut>(mut problem: Problem) -> R {
    let format = problem.take_format();
    let mut response = R::from_rendered(problem.render(ProblemSyntax::Json));
    response.insert_pending_problem(PendingProblem(problem.without_headers()));
    match format {
        Some(format) => finalize(response, Outcome::default(), || format),
        None => response,
    }
}

/// Restyles and rewrites the problem, and keeps the status and headers that were put around it.
#[cold]
fn write_problem(response: &mut impl ResponseMut, pending: PendingProblem, format: &ProblemFormat) {
    let mut problem = pending.0.with_status(response.status_number());
    if let Some(restyle) = &format.restyle {
        problem = restyle(problem);
    }
    // A layer in between may have measured or compressed the JSON.
    response.remove_header(&CONTENT_LENGTH);
    response.remove_header(&CONTENT_ENCODING);
    response.fill(problem.render(format.syntax));
    add_vary(response, &format.vary);
}

/// Merges `vary` with the Vary lines that are there, into one line with each name once.
#[inline]
pub(super) fn add_vary(response: &mut impl ResponseMut, vary: &Vary) {
    let is_first = response.header_lines(&VARY).next().is_none();
    let value =
        if is_first { vary.value() } else { merge_vary(vary, response.header_lines(&VARY)) };
    if let Ok(value) = header_value(value) {
        response.insert_header(VARY, value);
    }
}

fn merge_vary<'a>(ours: &Vary, lines: impl Iterator<Item = &'a [u8]>) -> Cow<'static, str> {
    let names = lines.filter_map(|line| str::from_utf8(line).ok()).flat_map(|line| line.split(','));
    let all = names.map(str::trim).filter(|name| !name.is_empty()).fold(ours.clone(), Vary::and);
    if all.names().any(|name| name == "*") { "*".into() } else { all.value() }
}

/// An error is in no listed language, and a handler's own Content-Language stays.
fn add_language(response: &mut impl ResponseMut, tag: &str) {
    add_vary(response, &Vary::new().and("Accept-Language"));
    let is_unlabelled = response.header_lines(&CONTENT_LANGUAGE).next().is_none();
    if let (200..300, true, Ok(tag)) = (response.status_number(), is_unlabelled, tag.parse()) {
        response.insert_header(CONTENT_LANGUAGE, tag);
    }
}

/// A handler that sets Content-Type around a `Vec<u8>` or a `String` means it as the body, but it
/// has been written as a value. Only a label in the same syntax is still true.
fn check_content_type(response: &impl ResponseMut, written: &MediaType<'_>) -> Result<(), Problem> {
    let Some(label) = response.header_lines(&CONTENT_TYPE).next() else { return Ok(()) };
    let label = String::from_utf8_lossy(label);
    let essence = label.split(';').next().unwrap_or_default().trim();
    let is_alike = |label: MediaType<'_>| {
        ["json", "xml"].iter().any(|syntax| label.has_syntax(syntax) && written.has_syntax(syntax))
    };
    if essence.eq_ignore_ascii_case(written.essence())
        || MediaType::parse(essence).is_ok_and(is_alike)
    {
        return Ok(());
    }
    Err(Problem::internal(format_args!(
        "the handler set Content-Type to {label}, but its value was written as {}; \
         to send bytes or text as they are, return the framework's own `Response`",
        written.as_str()
    )))
}

impl<T: ?Sized, L: Writers<T>> Negotiation<T, L> {
    /// A 200 with `value`, which axum and actix-web can both send, or add a status and headers to.
    ///
    /// # Errors
    ///
    /// A logged 500, when the value fails to serialize.
    pub fn respond(&self, value: &T) -> Result<Rendered, Problem> {
        let mut rendered = Rendered::of(self.write(value)?)?;
        rendered.headers.push((VARY, header_value(self.vary.value())?));
        Ok(rendered)
    }
}
