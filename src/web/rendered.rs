//! A response in terms that belong to neither framework.

use std::borrow::Cow;
use std::fmt;
use std::pin::Pin;

use bytes::Bytes;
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
    pub(super) content_type: Option<HeaderValue>,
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

pub(super) enum Body {
    Whole(Vec<u8>),
    Streamed(Chunks),
}

impl Rendered {
    pub(super) fn empty(status: Option<StatusCode>) -> Self {
        Self { status, content_type: None, headers: Vec::new(), body: Body::Whole(Vec::new()) }
    }

    #[inline(always)]
    pub(super) fn of(representation: Representation) -> Result<Self, WriteError> {
        let Representation { content_type, headers, body } = representation;
        let mut rendered = Self {
            status: None,
            content_type: Some(header_value(content_type)?),
            headers: Vec::new(),
            body: Body::Whole(body),
        };
        for (name, value) in headers {
            rendered.headers.push(header(name, value.as_bytes())?);
        }
        Ok(rendered)
    }
}

pub(super) fn header(name: &str, value: &[u8]) -> Result<Header, WriteError> {
    let fault =
        |_| WriteError::new(format_args!("the header {name:?} has a character that HTTP forbids"));
    Ok((
        HeaderName::try_from(name).map_err(|_| fault(()))?,
        HeaderValue::from_bytes(value).map_err(|_| fault(()))?,
    ))
}

/// Static text here is always from a checked media type or a list of header names.
#[inline(always)]
pub(super) fn header_value(text: Cow<'static, str>) -> Result<HeaderValue, WriteError> {
    // Checking each byte of the commonest values at run time takes a twentieth of a small request.
    const JSON: &str = "application/json; charset=utf-8";
    const VARY: &str = "Accept, Accept-Charset";
    match text {
        Cow::Borrowed(JSON) => Ok(const { HeaderValue::from_static(JSON) }),
        Cow::Borrowed(VARY) => Ok(const { HeaderValue::from_static(VARY) }),
        Cow::Borrowed(text) => Ok(HeaderValue::from_static(text)),
        Cow::Owned(text) => HeaderValue::try_from(text).map_err(WriteError::new),
    }
}
