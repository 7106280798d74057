//! The last step of every response. It sets Vary, Content-Language, ETag, Last-Modified and a
//! problem's format. Only axum's `Compression` runs later, and adds to Vary through [`add_vary`].
//!
//! Whatever negotiated calls [`finalize`] on the way out: a handler's wrapper, a `Policy`, or an
//! extractor's rejection. The innermost one to find a [`PendingProblem`] gives it its format.
//!
//! The steps that set a header are forced inline, here and in the adapter. With a constant name and
//! value they take about 200 fewer instructions for each request.

mod content_type;
mod response;

use std::borrow::Cow;

use conneg_core::Vary;
use http::StatusCode;
use http::header::{
    CACHE_CONTROL, CONTENT_DISPOSITION, CONTENT_LANGUAGE, CONTENT_TYPE, ETAG, EXPIRES,
    LAST_MODIFIED, VARY,
};

pub(super) use self::response::ResponseMut;
use super::conditional::Verdict;
use super::context::RequestContext;
use super::extensions::{IsNegotiated, PendingProblem};
use super::problem::{Problem, ProblemFormat, ProblemSyntax};
use super::rendered::{Body, Rendered, header_value};
use super::respond::ResponseMeta;
use crate::list::Writers;
use crate::negotiation::Negotiation;

/// What the caller of [`finalize`] knows of the response.
#[derive(Default)]
pub(super) struct Outcome<'a> {
    /// The negotiation and the return type of the annotated handler that made it.
    pub handler: Option<(&'a RequestContext, ResponseMeta)>,
    /// The language that the handler took.
    pub language: Option<&'a str>,
}

/// Completes `response`. `problem_format` is called only if it is a problem.
#[inline]
pub(super) fn finalize<R: ResponseMut>(
    mut response: R,
    outcome: Outcome<'_>,
    problem_format: impl FnOnce() -> ProblemFormat,
) -> R {
    if let Some((context, meta)) = outcome.handler
        && !response.has_extension::<PendingProblem>()
        && let Err(problem) = complete_value(&mut response, context, meta)
    {
        response = problem_response(problem);
    }
    if let Some(pending) = response.take_extension::<PendingProblem>() {
        write_problem(&mut response, pending, &problem_format());
    }
    if let Some(tag) = outcome.language {
        add_language(&mut response, tag);
    }
    response
}

/// Corrects a Content-Type that the handler set, and adds Vary, ETag and Last-Modified.
#[inline]
fn complete_value(
    response: &mut impl ResponseMut,
    context: &RequestContext,
    meta: ResponseMeta,
) -> Result<(), Problem> {
    if let (true, Some(written)) = (meta.sets_status, context.content_type.get()) {
        correct_content_type(response, written.as_bytes(), meta)?;
    }
    if meta.writes {
        add_vary(response, &context.vary);
    }
    complete_by_status(response, context, meta)
}

#[inline(always)]
fn complete_by_status(
    response: &mut impl ResponseMut,
    context: &RequestContext,
    meta: ResponseMeta,
) -> Result<(), Problem> {
    if context.may_have_validators() {
        add_validators(response, context, meta)?;
    }
    if context.skips_body || context.content_type.get().is_some() {
        drop_forbidden_body(response);
        if response.status_number() >= 400 {
            response.insert_extension(IsNegotiated);
        }
    }
    Ok(())
}

/// Completes a response that `into_response` made of a value, now that its status and headers are
/// final. `failure` takes the place of a success, under the headers that layers have added.
pub(super) fn complete_converted(
    response: &mut impl ResponseMut,
    context: &RequestContext,
    failure: Option<Problem>,
) {
    let meta =
        ResponseMeta { writes: context.content_type.get().is_some(), ..ResponseMeta::PASSED };
    if let Some(written) = context.content_type.get().filter(|_| !context.wrote_plain_json()) {
        let own = response.header_lines(&CONTENT_TYPE).next().map(String::from_utf8_lossy);
        let written_text = String::from_utf8_lossy(written.as_bytes());
        // A service that was written for `Json` labels its values as JSON.
        let corrected =
            own.and_then(|own| match content_type::has_same_syntax(&own, &written_text) {
                true => content_type::with_true_charset(&own, &written_text),
                false => Some(written.clone().into_value()),
            });
        corrected.into_iter().for_each(|label| response.insert_header(CONTENT_TYPE, label));
    }
    let failure = failure.filter(|_| (200..300).contains(&response.status_number()));
    if let Some(problem) = failure.or_else(|| complete_by_status(response, context, meta).err()) {
        for name in [CACHE_CONTROL, CONTENT_DISPOSITION, ETAG, EXPIRES, LAST_MODIFIED] {
            response.remove_header(&name);
        }
        replace_body(response, &problem, ProblemSyntax::Json);
        response.insert_extension(PendingProblem(problem.without_headers()));
    }
}

fn correct_content_type(
    response: &mut impl ResponseMut,
    written: &[u8],
    meta: ResponseMeta,
) -> Result<(), Problem> {
    let own = response.header_lines(&CONTENT_TYPE).next().filter(|own| *own != written);
    let Some(own) = own else { return Ok(()) };
    let (own, written) = (String::from_utf8_lossy(own), String::from_utf8_lossy(written));
    // A handler that calls `Negotiation::respond` has seen the choice, and knows what it labels.
    if meta.writes {
        content_type::check_syntax(&own, &written)?;
    }
    if let Some(corrected) = content_type::with_true_charset(&own, &written) {
        response.insert_header(CONTENT_TYPE, corrected);
    }
    Ok(())
}

/// Sets ETag and Last-Modified on a success, and makes it a 304 or a 412 if its conditions say so.
#[inline]
fn add_validators(
    response: &mut impl ResponseMut,
    context: &RequestContext,
    meta: ResponseMeta,
) -> Result<(), Problem> {
    let status = response.status_number();
    if !(200..300).contains(&status) {
        // The value was left unwritten for a 304, and then a part of a tuple failed. The value is
        // gone, so a problem takes its place, under the headers that the handler gave.
        if context.skips_body {
            response.insert_extension(PendingProblem(Problem::new(status, "")));
        }
        return Ok(());
    }
    let has_own_etag = || !context.skips_body && response.has_header(&ETAG);
    let Some(validated) = context.validate(meta.writes, has_own_etag) else { return Ok(()) };
    validated.verdict.into_result()?;
    let last_modified = validated.last_modified.map(httpdate::fmt_http_date);
    for (name, value) in [(ETAG, validated.etag), (LAST_MODIFIED, last_modified)] {
        if let Some(value) = value {
            response.insert_header_if_absent(name, header_value(value.into())?);
        }
    }
    if validated.varies_by_coding {
        add_vary(response, &Vary::new().and("Accept-Encoding"));
    }
    if validated.verdict == Verdict::NotModified {
        response.set_status(StatusCode::NOT_MODIFIED);
    }
    Ok(())
}

#[inline]
fn drop_forbidden_body(response: &mut impl ResponseMut) {
    if matches!(response.status_number(), 204 | 205 | 304) {
        response.remove_body_headers();
        response.set_body(Body::Whole(Vec::new()));
    }
}

/// The one way from a [`Problem`] to a response. It is written as JSON, and again by [`finalize`]
/// once the request's format is known. conneg's own extractors know it already.
#[cold]
pub(super) fn problem_response<R: ResponseMut>(mut problem: Problem) -> R {
    let format = problem.take_format();
    let mut response = R::from_rendered(problem.render(ProblemSyntax::Json));
    drop_forbidden_body(&mut response);
    response.insert_extension(PendingProblem(problem.without_headers()));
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
    replace_body(response, &problem, format.syntax);
    drop_forbidden_body(response);
    add_vary(response, &format.vary);
    response.insert_extension(IsNegotiated);
}

#[cold]
fn replace_body(response: &mut impl ResponseMut, problem: &Problem, syntax: ProblemSyntax) {
    // A layer in between may have measured or compressed the earlier body.
    response.remove_body_headers();
    response.fill(problem.render(syntax));
}

/// Merges `vary` with the Vary lines that are there, into one line with each name once.
#[inline(always)]
pub(super) fn add_vary(response: &mut impl ResponseMut, vary: &Vary) {
    let Ok(value) = header_value(vary.value()) else { return };
    if !response.insert_header_if_absent(VARY, value) {
        replace_vary(response, vary);
    }
}

#[inline(never)]
fn replace_vary(response: &mut impl ResponseMut, vary: &Vary) {
    if response.header_lines(&VARY).eq([vary.value().as_bytes()]) {
        return;
    }
    if let Ok(value) = header_value(merge_vary(vary, response.header_lines(&VARY))) {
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
    if let (200..300, Ok(tag)) = (response.status_number(), tag.parse()) {
        response.insert_header_if_absent(CONTENT_LANGUAGE, tag);
    }
}

impl<T: ?Sized, L: Writers<T>> Negotiation<T, L> {
    /// A 200 with `value`, which axum and actix-web can both send, or add a status and headers to.
    ///
    /// This is how a closure negotiates, since it can take no attribute:
    ///
    /// ```
    /// use axum::{Router, routing::get};
    /// use conneg::Negotiation;
    ///
    /// let primes = |format: Negotiation<[u8]>| async move { format.respond(&[2, 3, 5]) };
    /// let app: Router = Router::new().route("/primes", get(primes));
    /// ```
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
