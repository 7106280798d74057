use std::fmt;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::Problem;
use super::exchange::Incoming;
use crate::check::Probe;

/// A handler's argument: the one of [the application's languages](super::Policy::languages) that
/// the client asks for. The answer gets it as Content-Language.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Language(String);

/// Where a [`Language`] leaves its tag for the policy, which labels the answer.
#[derive(Clone, Default)]
pub(super) struct Spoken(Arc<OnceLock<String>>);

impl Spoken {
    pub fn tag(&self) -> Option<&str> {
        self.0.get().map(String::as_str)
    }
}

impl Language {
    /// A language by its tag, for calling a handler from a test.
    pub fn new(tag: impl Into<String>) -> Self {
        Self(tag.into())
    }

    /// The tag, as the application listed it.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(super) fn extract(incoming: Incoming<'_>) -> Result<Self, Problem> {
        let installed = incoming.installed.and_then(|installed| {
            Some((installed.policy.listed_languages()?, installed.spoken.as_ref()?))
        });
        let Some((languages, spoken)) = installed else {
            let cause = "a handler takes `Language`, but no `Policy` with `languages` is installed for its route";
            return Err(Problem::internal(cause).styled(incoming.style()));
        };
        incoming.check_header_sizes().map_err(|problem| problem.styled(incoming.style()))?;
        Ok(Self(spoken.0.get_or_init(|| languages.choose(incoming.request).to_owned()).clone()))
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
