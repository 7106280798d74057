//! Every value that conneg stores in the extensions of a request or a response.
//!
//! | Value | On the | Put by | Taken by |
//! |---|---|---|---|
//! | [`PolicyScope`] | request | `middleware` | `context`, and the `Language` extractor |
//! | [`HandlerScope`] | request | `handler`, before the other arguments are extracted | `Content` |
//! | `SupportedCodings` | request | axum's `Compression` | `Content` |
//! | `ResponseCoding` | request | axum's `Compression` | `conditional`, for the ETag |
//! | [`PendingProblem`] | response | `finalize::problem_response` | `finalize` |
//! | [`IsNegotiated`] | response | `finalize` | `plain_error` |
//! | `Unfinished` | response | `into_response::respond` | `into_response::finish` |

use std::any::Any;
use std::sync::{Arc, OnceLock};

use conneg_core::__private::Job;

use super::policy::Policy;
use super::problem::{Problem, ProblemFormat};
use crate::list::{ErasedReaders, Table};

/// The [`Policy`] that a request has passed through.
#[derive(Clone)]
pub(super) struct PolicyScope {
    pub policy: Policy,
    /// `None` if the policy lists no languages.
    pub language: Option<ChosenLanguage>,
    /// The path as it was sent, if an extension was taken off for routing.
    pub full_path: Option<String>,
}

/// Where the `Language` extractor leaves its tag, for the policy to send as Content-Language.
pub(super) type ChosenLanguage = Arc<OnceLock<String>>;

/// What a `Content` needs to know of the annotated handler that it is extracted for. It travels
/// on the request because the `Content` may be deep inside an extractor of the application's.
#[derive(Clone)]
pub(super) struct HandlerScope {
    pub problem_format: ProblemFormat,
    /// `None` where the handler keeps each type's own list.
    pub list: Option<&'static HandlerList>,
    /// There if the handler takes `Option<Content<T>>`.
    #[cfg_attr(not(feature = "actix"), expect(dead_code))]
    pub deferred_rejection: Option<DeferredRejection>,
    /// There if a formatter that reads on a worker thread may get the body.
    pub reservation: Option<Reservation>,
}

/// Where the job that read a body waits for the response. Its memory stays reserved until then,
/// since the handler has the records.
pub(super) type Reservation = Arc<OnceLock<Arc<Job>>>;

/// Where a bad body's problem waits for the handler's wrapper, since actix-web's `Option`
/// extractor turns every error into `None`.
pub(super) type DeferredRejection = Arc<OnceLock<Problem>>;

/// The formatter list on a handler or on its controller.
#[derive(Debug)]
pub struct HandlerList {
    /// Every entry, whatever it can read.
    pub(super) whole: Table,
    /// The formatter at a position, with its settings.
    pub(super) formatter: fn(usize) -> Option<Box<dyn Any>>,
    /// The list applied to the body that the handler's signature shows, if that is read whole.
    pub(super) readers: Option<ErasedReaders>,
    /// Fills an `Option<RowReaders<T>>`, if the signature shows a body that is a stream of `T`.
    pub(super) row_readers: Option<fn(&mut dyn Any)>,
}

/// Marks a request whose Content-Encoding `Compression` does not know, with those that it does.
#[cfg(feature = "axum")]
#[derive(Clone, Copy)]
pub(super) struct SupportedCodings(pub &'static str);

/// What `Compression` will do to the response, as its ETag names it.
#[cfg(feature = "axum")]
#[derive(Clone, Copy)]
pub(super) struct ResponseCoding(pub &'static str);

/// Marks a response whose body is a problem in JSON, until its request's format is known.
#[derive(Clone)]
pub(super) struct PendingProblem(pub Problem);

/// Marks an error whose body conneg has written, which stays as it is even if it is plain text.
#[derive(Clone)]
pub(super) struct IsNegotiated;
