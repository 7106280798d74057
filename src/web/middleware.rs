//! What a [`Policy`] does to a request on the way in, and to its response on the way out.

use conneg_core::__private::split_extension;

use super::context::{RequestParts, RequestView, default_problem_format};
use super::extensions::{ChosenLanguage, PolicyScope};
use super::finalize::{Outcome, ResponseMut, finalize};
use super::policy::Policy;
use super::problem::ProblemSyntax;

/// What a [`Policy`] keeps for the response, which comes back when the request is gone.
pub(super) struct PolicyGuard {
    policy: Policy,
    problem_syntax: ProblemSyntax,
    language: Option<ChosenLanguage>,
}

impl PolicyGuard {
    /// Returns the guard, and the [`PolicyScope`] to store in the request's extensions.
    #[inline]
    pub fn enter(
        policy: &Policy,
        head: &dyn RequestParts,
        full_path: Option<String>,
    ) -> (Self, PolicyScope) {
        let language = policy.listed_languages().map(|_| ChosenLanguage::default());
        let scope = PolicyScope { policy: policy.clone(), language: language.clone(), full_path };
        let problem_syntax = RequestView::new(head, Some(&scope)).default_problem_syntax();
        (Self { policy: policy.clone(), problem_syntax, language }, scope)
    }

    /// Formats a problem from an unannotated handler or from middleware, and labels the language.
    #[inline]
    pub fn leave<R: ResponseMut>(&self, response: R) -> R {
        let language = self.language.as_ref().and_then(|chosen| chosen.get()).map(String::as_str);
        finalize(response, Outcome { language, ..Outcome::default() }, || {
            default_problem_format(Some(&self.policy), self.problem_syntax)
        })
    }
}

/// `path` without one of the policy's extensions. Each adapter decides by its routes whether that
/// comes off: one that spells it out, as `/openapi.json` does, or that takes a tail, keeps it.
#[inline]
pub(super) fn without_extension<'p>(policy: &Policy, path: &'p str) -> Option<&'p str> {
    policy.path_extensions().iter().find_map(|extension| split_extension(path, extension))
}

/// What to route by: `stem` and the request's query.
pub(super) fn with_query(stem: &str, query: Option<&str>) -> String {
    query.map_or_else(|| stem.to_owned(), |query| format!("{stem}?{query}"))
}
