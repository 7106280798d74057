//! The language that a request gets, as a handler's argument.

use std::fmt;
use std::ops::Deref;

use crate::check::Probe;
use crate::web::context::RequestView;
use crate::web::problem::Problem;

/// A handler's argument: the one of [the application's languages](crate::Policy::languages) that
/// the client asks for. The response gets it as Content-Language.
///
/// ```
/// use axum::{Router, routing::get};
/// use conneg::{Language, Negotiator, Policy, negotiate};
///
/// #[negotiate]
/// async fn greeting(language: Language) -> Vec<&'static str> {
///     vec![if language.as_str() == "de" { "Hallo" } else { "Hello" }]
/// }
///
/// let policy = Policy::new(Negotiator::new()).languages(["en", "de"]);
/// let app: Router = Router::new().route("/", get(greeting)).layer(policy);
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Language(String);

impl Language {
    /// A language by its tag, for calling a handler from a test.
    pub fn new(tag: impl Into<String>) -> Self {
        Self(tag.into())
    }

    /// The tag, as the application listed it.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(in crate::web) fn extract(request: RequestView<'_>) -> Result<Self, Problem> {
        let listed = request
            .scope
            .and_then(|scope| Some((scope.policy.listed_languages()?, scope.language.as_ref()?)));
        let Some((languages, chosen)) = listed else {
            let cause = "a handler takes `Language`, but no `Policy` with `languages` is installed for its route";
            return Err(Problem::internal(cause).with_format(request.problem_format()));
        };
        request.check_header_sizes()?;
        Ok(Self(chosen.get_or_init(|| languages.choose(request.head).to_owned()).clone()))
    }
}

impl Probe<Language> {
    /// Whether the argument is a [`Language`], under any alias.
    pub const IS_LANGUAGE: bool = true;
}

impl Deref for Language {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
