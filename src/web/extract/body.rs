//! What a request says of its body, how one is taken in whole, and the problems that reject one.

use std::borrow::Cow;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;

use bytes::Bytes;
use conneg_core::__private::Job;
use conneg_core::{ReadError, ReadErrorKind, Request};
use futures_core::Stream;

use crate::list::Table;
use crate::web::context::RequestView;
use crate::web::current::CurrentRequest;
#[cfg(feature = "actix")]
use crate::web::extensions::DeferredRejection;
use crate::web::extensions::{HandlerList, HandlerScope, Reservation};
use crate::web::problem::{Problem, ProblemFormat};

/// What is known of a body before any of it is read.
pub(in crate::web) struct BodyHead {
    /// `None` where each type keeps its own.
    pub list: Option<&'static HandlerList>,
    content_type: Option<Cow<'static, [u8]>>,
    content_encoding: Option<String>,
    is_patch: bool,
    /// The codings that could have been undone.
    pub codings: &'static str,
    problem_format: ProblemFormat,
    reservation: Option<Reservation>,
    #[cfg(feature = "actix")]
    pub deferred_rejection: Option<DeferredRejection>,
}

impl BodyHead {
    pub fn new(request: RequestView<'_>, handler: Option<&HandlerScope>) -> Self {
        let summary = request.header_summary();
        let coding = summary.has_content_encoding().then(|| content_encoding(&request)).flatten();
        Self {
            list: handler.and_then(|handler| handler.list),
            content_type: summary.content_type().map(keep),
            content_encoding: coding.map(|coding| ReadError::excerpt(&coding)),
            is_patch: request.method() == "PATCH",
            codings: "identity",
            problem_format: handler
                .map_or_else(|| request.problem_format(), |handler| handler.problem_format.clone()),
            reservation: handler.and_then(|handler| handler.reservation.clone()),
            #[cfg(feature = "actix")]
            deferred_rejection: handler.and_then(|handler| handler.deferred_rejection.clone()),
        }
    }

    /// For an adapter that undoes the content coding itself.
    #[cfg(feature = "actix")]
    pub fn set_decoded(&mut self) {
        self.content_encoding = None;
    }

    pub fn content_type(&self) -> Option<&[u8]> {
        self.content_type.as_deref()
    }

    /// Replaces a form's label with that of the file in it.
    pub fn set_content_type(&mut self, label: Vec<u8>) {
        self.content_type = Some(label.into());
    }

    /// Keeps the memory of `job` reserved until the response has been sent, if an annotated handler
    /// or a policy is there to see to that.
    pub fn hold(&self, job: &Arc<Job>) {
        let of_policy =
            |it: Option<&CurrentRequest>| Some(it?.reservation.get_or_init(Arc::default).clone());
        let held = self.reservation.clone().or_else(|| CurrentRequest::with(of_policy));
        held.into_iter().for_each(|held| _ = held.set(Arc::clone(job)));
    }

    /// Fails if the body is in a coding that nothing has undone.
    pub fn check_coding(&self) -> Result<(), Problem> {
        let Some(coding) = &self.content_encoding else { return Ok(()) };
        let codings = self.codings;
        let detail = format!(
            "a body with the Content-Encoding \"{coding}\" cannot be read here; send one of {codings}"
        );
        let problem = Problem::new(415, detail).with_header("accept-encoding", codings);
        Err(problem.with_format(self.problem_format.clone()))
    }

    /// The problem for `error`. A 415 lists the media types of `table`.
    #[cold]
    pub fn rejection(&self, table: &Table, error: ReadError) -> Problem {
        let mut problem = Problem::from(error);
        if problem.status() == 415 {
            let supported = table.media_types();
            if self.is_patch {
                problem = problem.with_header("accept-patch", supported.join(", "));
            }
            problem = problem
                .with_header("accept", supported.join(", "))
                .with_field("supported", supported);
        }
        problem.with_format(self.problem_format.clone())
    }
}

/// The commonest label is kept with no allocation.
fn keep(content_type: &[u8]) -> Cow<'static, [u8]> {
    const JSON: &[u8] = b"application/json";
    if content_type == JSON { JSON.into() } else { content_type.to_vec().into() }
}

/// Takes in a whole body of at most `limit` bytes.
///
/// A chunk keeps alive the whole buffer that the server read it into, so only a lone one is kept.
pub(in crate::web) async fn collect<E>(
    mut chunks: impl Stream<Item = Result<Bytes, E>> + Unpin,
    limit: usize,
    failure: impl Fn(E) -> ReadError,
) -> Result<Bytes, ReadError> {
    let (mut lone, mut joined) = (Bytes::new(), Vec::new());
    while let Some(chunk) = poll_fn(|cx| Pin::new(&mut chunks).poll_next(cx)).await {
        let (chunk, so_far) = (chunk.map_err(&failure)?, lone.len() + joined.len());
        if chunk.len() > limit - so_far {
            return Err(too_large(Some(limit as u64)));
        } else if so_far == 0 {
            lone = chunk;
        } else {
            joined.extend_from_slice(&std::mem::take(&mut lone));
            joined.extend_from_slice(&chunk);
        }
    }
    Ok(if joined.is_empty() { lone } else { joined.into() })
}

pub(in crate::web) fn too_large(limit: Option<u64>) -> ReadError {
    let limit = limit.map(|bytes| format!(": the limit is {bytes} bytes")).unwrap_or_default();
    ReadError::new(ReadErrorKind::TooLarge, format!("the body is too large{limit}"))
}

pub(in crate::web) fn broken() -> ReadError {
    ReadError::malformed("the body was cut off, or is not in the Content-Encoding that it states")
}

/// The codings that a body is in, from every line of Content-Encoding. `identity` is none.
pub(in crate::web) fn content_encoding(request: &dyn Request) -> Option<String> {
    let mut codings = Vec::new();
    request.for_each_header(&mut |name, line| {
        if name.eq_ignore_ascii_case("content-encoding") {
            codings.extend(line.split(|byte| *byte == b',').map(<[u8]>::trim_ascii));
        }
    });
    codings.retain(|coding| !coding.is_empty() && !coding.eq_ignore_ascii_case(b"identity"));
    (!codings.is_empty()).then(|| String::from_utf8_lossy(&codings.join(&b", "[..])).into_owned())
}
