//! What a [`Policy`] does to a request on the way in, and to its response on the way out.

use conneg_core::__private::split_extension;

use super::context::RequestParts;
use super::current::{Current, CurrentRequest};
use super::extensions::{ChosenLanguage, PolicyScope};
use super::finalize::{Outcome, ResponseMut, finalize};
use super::policy::Policy;
use super::saved_request::SavedRequest;
use super::{into_response, plain_error};

/// What a [`Policy`] keeps for the response, which comes back when the request is gone.
pub(super) struct PolicyGuard {
    /// The adapter calls and polls the inner service within this.
    pub current: Current,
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
        let scope = PolicyScope { policy: policy.clone(), language, full_path };
        let current =
            CurrentRequest::new(SavedRequest::of(head, Some(policy)), Some(scope.clone()));
        (Self { current: Current(Some(Box::new(current))) }, scope)
    }

    /// Whether the adapter is to take in this body, of `length` bytes, for [`plain_error::replace`].
    #[inline]
    pub fn replaces_body(
        &self,
        response: &impl ResponseMut,
        length: impl FnOnce() -> Option<u64>,
    ) -> bool {
        self.current.0.as_ref().is_some_and(|current| current.has_errors_as_problems())
            && plain_error::is_plain(response, length())
    }

    /// Completes a value or a problem from an unannotated handler or from middleware, and labels
    /// the language.
    #[inline]
    pub fn leave<R: ResponseMut>(&self, mut response: R) -> R {
        let Some(request) = &self.current.0 else { return response };
        into_response::finish(&mut response, &self.current);
        let chosen = request.scope.as_ref().and_then(|scope| scope.language.as_ref()?.get());
        let outcome = Outcome { language: chosen.map(String::as_str), ..Outcome::default() };
        finalize(response, outcome, || request.view().problem_format())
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
