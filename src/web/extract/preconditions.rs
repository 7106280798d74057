//! A request's conditions, for a handler to check before it writes.

use std::fmt::Display;
use std::time::SystemTime;

use conneg_core::Request;

use crate::check::Probe;
use crate::web::conditional::{Conditions, Current, as_sent};
use crate::web::problem::Problem;

/// A handler's argument: the request's If-Match, If-None-Match and If-Unmodified-Since.
///
/// Check them against the resource's current version inside the lock or transaction that also
/// writes it. The version is the one that [`Reply::version`](crate::Reply::version) was given, so
/// a client that read XML can write JSON.
///
/// ```
/// use conneg::{Content, Preconditions, Problem, Reply, negotiate};
/// use std::sync::Mutex;
///
/// static MOTTO: Mutex<(u64, String)> = Mutex::new((0, String::new()));
///
/// #[negotiate]
/// async fn replace(asked: Preconditions, new: Content<String>) -> Result<Reply<String>, Problem> {
///     let (version, motto) = &mut *MOTTO.lock().unwrap();
///     asked.required().check(*version)?;
///     (*version, *motto) = (*version + 1, new.0);
///     Ok(Reply::new(motto.clone()).version(version))
/// }
/// ```
#[derive(Debug, Clone, Default)]
#[doc(alias = "IfMatch")]
pub struct Preconditions {
    conditions: Conditions,
    is_required: bool,
}

impl Preconditions {
    /// The preconditions of `request`, for calling a handler from a test.
    ///
    /// ```
    /// use conneg::{Preconditions, RequestHead};
    ///
    /// let create_only = Preconditions::new(&RequestHead::new("PUT", "/").with("If-None-Match", "*"));
    /// assert!(create_only.check_absent().is_ok());
    /// assert_eq!(create_only.check(7).unwrap_err().status(), 412);
    /// ```
    pub fn new(request: &dyn Request) -> Self {
        Self { conditions: Conditions::of(request), is_required: false }
    }

    /// Makes the check a 428 for a request with no precondition that could prevent a lost update.
    #[must_use]
    pub fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// Checks them against a resource that exists in this version.
    ///
    /// # Errors
    ///
    /// A 412 if the client's copy is stale, or if it asked only to create.
    pub fn check(&self, version: impl Display) -> Result<(), Problem> {
        self.check_existing(&version.to_string(), None)
    }

    /// As [`check`](Self::check), for a resource that also has a time for If-Unmodified-Since.
    ///
    /// # Errors
    ///
    /// A 412 if the client's copy is stale, or if it asked only to create.
    pub fn check_modified(
        &self,
        version: impl Display,
        last_modified: impl Into<SystemTime>,
    ) -> Result<(), Problem> {
        self.check_existing(&version.to_string(), Some(as_sent(last_modified.into())))
    }

    /// Checks them against a resource that does not exist.
    ///
    /// # Errors
    ///
    /// A 412 if the request has If-Match.
    pub fn check_absent(&self) -> Result<(), Problem> {
        self.evaluate(None)
    }

    fn check_existing(
        &self,
        version: &str,
        last_modified: Option<SystemTime>,
    ) -> Result<(), Problem> {
        self.evaluate(Some(&Current { version: Some(version), etag: None, last_modified }))
    }

    fn evaluate(&self, current: Option<&Current<'_>>) -> Result<(), Problem> {
        let has_last_modified = current.is_some_and(|current| current.last_modified.is_some());
        if self.is_required && !self.conditions.guard_a_write(has_last_modified) {
            let detail = "send If-Match with the ETag that you read, or If-None-Match: * to create";
            return Err(Problem::new(428, detail));
        }
        self.conditions.for_write(current).into_result()
    }
}

impl Probe<Preconditions> {
    /// Whether the argument is a [`Preconditions`], under any alias.
    pub const IS_PRECONDITIONS: bool = true;
}
