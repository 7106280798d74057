//! A response in terms that belong to neither framework.

use std::borrow::Cow;
use std::fmt;
use std::pin::Pin;
use std::sync::Arc;

use bytes::Bytes;
use conneg_core::__private::Job;
use conneg_core::WriteError;
use futures_core::Stream;
use http::{HeaderName, HeaderValue, StatusCode};

use crate::negotiation::Representation;

pub(super) type Header = (HeaderName, HeaderValue);
pub(super) type Chunks = Pin<Box<dyn Stream<Item = Result<Bytes, WriteError>> + Send>>;

/// A written response that either framework can send, from [`Negotiation::respond`](crate::Negotiation::respond).
///
/// ```
/// use conneg::{Negotiation, Problem, Rendered};
///
/// async fn primes(format: Negotiation<[u8]>) -> Result<Rendered, Problem> {
///     format.respond(&[2, 3, 5])
/// }
///
/// let app: axum::Router = axum::Router::new().route("/", axum::routing::get(primes));
/// ```
pub struct Rendered {
    /// `None` leaves the status to the value's own response, and else means 200.
    pub(super) status: Option<StatusCode>,
    pub(super) content_type: Option<Label>,
    pub(super) headers: Vec<Header>,
    pub(super) body: Body,
}

impl fmt::Debug for Rendered {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Rendered")
            .field("status", &self.status.unwrap_or(StatusCode::OK))
            .field("content_type", &self.content_type)
            .finish_non_exhaustive()
    }
}

/// The value of a Content-Type header. A `HeaderValue` is slow to move and to clone, so the usual
/// ones stay text until they are inserted.
#[derive(Debug, Clone)]
pub(super) enum Label {
    Static(&'static str),
    Other(Box<HeaderValue>),
}

impl Label {
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Static(text) => text.as_bytes(),
            Self::Other(value) => value.as_bytes(),
        }
    }

    #[inline]
    pub fn into_value(self) -> HeaderValue {
        match self {
            Self::Static(text) => static_value(text),
            Self::Other(value) => *value,
        }
    }
}

pub(super) enum Body {
    Whole(Vec<u8>),
    /// A whole body that keeps its memory reserved until the last of its bytes is dropped.
    Reserved(Box<Bytes>),
    Streamed(Chunks),
}

impl Body {
    /// Hands the reservation of a request's body on to the response, which a slow client can keep
    /// in memory for long after the records are gone.
    #[cold]
    pub fn take_over(&mut self, job: &Arc<Job>) {
        struct Owner(Vec<u8>, #[expect(dead_code, reason = "it is only held")] Arc<Job>);

        impl AsRef<[u8]> for Owner {
            fn as_ref(&self) -> &[u8] {
                &self.0
            }
        }

        if let Self::Whole(bytes) = self {
            job.reserve(bytes.len(), usize::MAX);
            let owner = Owner(std::mem::take(bytes), Arc::clone(job));
            *self = Self::Reserved(Box::new(Bytes::from_owner(owner)));
        }
    }
}

impl Rendered {
    pub(super) fn empty(status: Option<StatusCode>) -> Self {
        Self { status, content_type: None, headers: Vec::new(), body: Body::Whole(Vec::new()) }
    }

    #[inline]
    pub(super) fn of(representation: Representation) -> Result<Self, WriteError> {
        let Representation { content_type, headers, body } = representation;
        let label = match content_type {
            Cow::Borrowed(text) => Label::Static(text),
            owned => Label::Other(Box::new(header_value(owned)?)),
        };
        let headers = if headers.is_empty() { Vec::new() } else { checked_headers(&headers)? };
        Ok(Self { status: None, content_type: Some(label), headers, body: Body::Whole(body) })
    }
}

fn checked_headers(headers: &[(&str, &str)]) -> Result<Vec<Header>, WriteError> {
    headers.iter().map(|(name, value)| header(name, value.as_bytes())).collect()
}

pub(super) fn header(name: &str, value: &[u8]) -> Result<Header, WriteError> {
    let fault =
        |_| WriteError::new(format_args!("the header {name:?} has a character that HTTP forbids"));
    Ok((
        HeaderName::try_from(name).map_err(|_| fault(()))?,
        HeaderValue::from_bytes(value).map_err(|_| fault(()))?,
    ))
}

#[inline(always)]
pub(super) fn header_value(text: Cow<'static, str>) -> Result<HeaderValue, WriteError> {
    match text {
        Cow::Borrowed(text) => Ok(static_value(text)),
        Cow::Owned(text) => HeaderValue::try_from(text).map_err(WriteError::new),
    }
}

/// Static text here is always from a checked media type or a list of header names.
#[inline]
fn static_value(text: &'static str) -> HeaderValue {
    // Checking each byte of the commonest values at run time takes a twentieth of a small request.
    const JSON: &str = "application/json; charset=utf-8";
    const VARY: &str = "Accept, Accept-Charset";
    match text {
        JSON => const { HeaderValue::from_static(JSON) },
        VARY => const { HeaderValue::from_static(VARY) },
        _ => HeaderValue::from_static(text),
    }
}
