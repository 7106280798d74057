//! What is done to a response on its way out, in either framework.

use std::borrow::Cow;

use conneg_core::{MediaType, Vary};

use super::Problem;
use super::answer::Answer;
use super::handler::Answered;
use super::problem::{Style, Unfinished};
use super::rendered::Rendered;

/// A framework's response. An adapter supplies the steps, and the rules stand here once.
pub(super) trait Outgoing: Sized {
    fn blank() -> Self;

    fn status_number(&self) -> u16;

    fn content_type(&self) -> Option<&[u8]>;

    /// Takes the status, Content-Type and body of `rendered`, and adds its other headers.
    fn fill(&mut self, rendered: Rendered);

    fn remove_header(&mut self, name: &'static str);

    fn set_header_if_absent(&mut self, name: &'static str, value: &str);

    /// Merges `vary` with the Vary lines that are there.
    fn add_vary(&mut self, vary: &Vary);

    fn mark_unfinished(&mut self, problem: Unfinished);

    fn take_unfinished(&mut self) -> Option<Unfinished>;

    #[inline]
    fn of(rendered: Rendered) -> Self {
        let mut response = Self::blank();
        response.fill(rendered);
        response
    }

    /// A problem that does not know its request goes out as JSON, unless it is finished later.
    fn of_problem(mut problem: Problem) -> Self {
        if let Some(style) = problem.take_style() {
            return Self::blank().with_problem(problem, &style);
        }
        let mut response = Self::of(problem.document(false));
        response.mark_unfinished(Unfinished(problem.without_headers()));
        response
    }

    #[inline]
    fn of_answer<A: Answer>(
        answered: Answered<A>,
        respond: impl FnOnce(A::Output) -> Self,
    ) -> Self {
        let Answered { output, exchange } = answered;
        let mut response = match output {
            Ok(output) => respond(output),
            Err(problem) => return Self::blank().with_problem(problem, &exchange.style()),
        };
        if let Some(unfinished) = response.take_unfinished() {
            return response.finish(unfinished, &exchange.style());
        }
        if A::FORM.sets_status
            && let Some(written) = exchange.written()
            && let Err(problem) = check_label(response.content_type(), written)
        {
            return Self::blank().with_problem(problem, &exchange.style());
        }
        if A::FORM.writes {
            response.add_vary(&exchange.vary);
        }
        response
    }

    /// Negotiates and restyles the problem, and keeps the status and headers that were put around it.
    fn finish(mut self, Unfinished(problem): Unfinished, style: &Style) -> Self {
        self.remove_header("content-length");
        self.remove_header("content-encoding");
        let problem = problem.with_status(self.status_number());
        self.with_problem(problem, style)
    }

    fn with_problem(mut self, problem: Problem, style: &Style) -> Self {
        self.fill(problem.restyled(style).document(style.is_xml));
        self.add_vary(&style.vary);
        self
    }
}

/// A handler that sets Content-Type around a `Vec<u8>` or a `String` means it as the body, but it
/// has been written as a value. Only a label in the same syntax is still true.
fn check_label(label: Option<&[u8]>, written: &MediaType<'_>) -> Result<(), Problem> {
    let label = String::from_utf8_lossy(label.unwrap_or(written.as_str().as_bytes()));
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

/// `ours` and the names in `lines`, each once, as the value of one Vary header.
pub(super) fn merged_vary<'a>(
    ours: &Vary,
    lines: impl Iterator<Item = &'a [u8]>,
) -> Cow<'static, str> {
    let names = lines.filter_map(|line| str::from_utf8(line).ok()).flat_map(|line| line.split(','));
    let all = names.map(str::trim).filter(|name| !name.is_empty()).fold(ours.clone(), Vary::and);
    if all.names().any(|name| name == "*") { "*".into() } else { all.value() }
}
