//! A status, headers and validators around a negotiated value.

use std::fmt::{Display, Write};
use std::task::{Context, Poll};
use std::time::SystemTime;

use conneg_core::__private::percent_encode;
use http::StatusCode;

use super::into_negotiated::{IntoNegotiated, ResponseMeta, forward_to};
use super::own_response::{HoldsRendered, OwnResponses};
use crate::list::Writers;
use crate::web::conditional::Validators;
use crate::web::context::RequestContext;
use crate::web::problem::Problem;
use crate::web::rendered::{self, Label, Rendered};
use crate::web::status::{IntoStatus, status_code};

/// A negotiated value with a status and headers.
///
/// A header that HTTP forbids, such as one with a line break, gives a logged 500.
///
/// ```
/// let reply = conneg::Reply::created("/notes/7", "milk").header("Cache-Control", "no-store");
/// assert_eq!(*reply.value(), "milk");
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Reply<T> {
    value: T,
    head: Head,
}

/// The part of a [`Reply`] that does not depend on its value's type.
#[derive(Debug, Clone, Default)]
struct Head {
    status: Option<StatusCode>,
    headers: Vec<(String, Vec<u8>)>,
    file_stem: Option<String>,
    version: Option<String>,
    last_modified: Option<SystemTime>,
}

impl<T> Reply<T> {
    /// The response that `value` alone would give.
    pub fn new(value: T) -> Self {
        Self { value, head: Head::default() }
    }

    /// A 201 with a Location. What a URL cannot hold is percent-encoded.
    pub fn created(location: impl AsRef<str>, value: T) -> Self {
        let location = percent_encode(location.as_ref(), u8::is_ascii_graphic);
        Self::new(value).status(StatusCode::CREATED).header("location", location)
    }

    /// Sets the status.
    pub fn status(mut self, status: impl IntoStatus) -> Self {
        self.head.status = Some(status_code(status));
        self
    }

    /// Adds a header line. Two of one name are both sent, as cookies need.
    pub fn header(mut self, name: impl AsRef<str>, value: impl AsRef<[u8]>) -> Self {
        self.head.headers.push((name.as_ref().to_owned(), value.as_ref().to_vec()));
        self
    }

    /// Makes it a download, named `stem` and the chosen format's extension: `sales.csv`.
    pub fn download(mut self, stem: impl Into<String>) -> Self {
        self.head.file_stem = Some(stem.into());
        self
    }

    /// Sets the resource's version: any text that changes whenever the value does. The ETag is made
    /// from it and from all that negotiation chose. A GET that already has this representation
    /// gets a 304, and the value is not written.
    ///
    /// ```
    /// use std::time::SystemTime;
    ///
    /// let reply = conneg::Reply::new("milk").version(7).last_modified(SystemTime::now());
    /// ```
    #[doc(alias = "etag")]
    pub fn version(mut self, version: impl Display) -> Self {
        self.head.version = Some(version.to_string());
        self
    }

    /// Sets Last-Modified, and checks If-Modified-Since against it. chrono's, time's and jiff's
    /// instants all convert to `SystemTime`.
    pub fn last_modified(mut self, time: impl Into<SystemTime>) -> Self {
        self.head.last_modified = Some(time.into());
        self
    }

    /// Adds the name of a request header that the handler looked at to Vary.
    ///
    /// ```
    /// let fragment = conneg::Reply::new("milk").vary("HX-Request");
    /// ```
    pub fn vary(self, name: impl AsRef<str>) -> Self {
        self.header("vary", name.as_ref())
    }

    /// The value, for a test to look at.
    pub fn value(&self) -> &T {
        &self.value
    }
}

impl<A: IntoNegotiated<Output: HoldsRendered>> IntoNegotiated for Reply<A> {
    type Value = A::Value;
    type Output = A::Output;
    const META: ResponseMeta = ResponseMeta { sets_status: true, has_reply: true, ..A::META };

    forward_to!(value of |reply| Some(&mut reply.value));

    fn take_validators(&mut self) -> Option<Validators> {
        Some(self.head.take_validators(self.value.take_validators()))
    }

    fn render<W: Writers<A::Value>>(
        self,
        context: &RequestContext,
        own: &OwnResponses<A::Value>,
    ) -> Result<A::Output, Problem> {
        let mut output = self.value.render::<W>(context, own)?;
        self.head.apply(output.rendered(), context)?;
        Ok(output)
    }
}

impl Head {
    /// `inner` are those of a reply within this one.
    fn take_validators(&mut self, inner: Option<Validators>) -> Validators {
        let inner = inner.unwrap_or_default();
        let mut validators = Validators {
            version: self.version.take().or(inner.version),
            last_modified: self.last_modified.or(inner.last_modified),
            may_be_error: self.status.map_or(inner.may_be_error, |status| !status.is_success()),
            ..inner
        };
        for (name, value) in &self.headers {
            let is = |known: &str| name.eq_ignore_ascii_case(known);
            validators.varies |= is("vary");
            validators.has_own_etag |= is("etag");
            if is("content-type") || is("content-language") {
                validators.own_labels.extend(value);
            }
        }
        validators
    }

    fn apply(self, rendered: &mut Rendered, context: &RequestContext) -> Result<(), Problem> {
        rendered.status = self.status.or(rendered.status);
        let download = self.file_stem.map(|stem| disposition(&stem, context)).transpose()?;
        for (name, value) in self.headers.into_iter().chain(download) {
            match rendered::header(&name, &value)? {
                (http::header::CONTENT_TYPE, value) => {
                    rendered.content_type = Some(Label::Other(Box::new(value)));
                }
                header => rendered.headers.push(header),
            }
        }
        Ok(())
    }
}

/// RFC 6266: a plain name for old clients, and the exact one beside it where they differ.
fn disposition(stem: &str, context: &RequestContext) -> Result<(String, Vec<u8>), Problem> {
    let decision = context.decision()?;
    let extension =
        decision.table.info_of(decision.choice.offer()).map_or("bin", |info| info.file_extension);
    let name = format!("{stem}.{extension}")
        .replace(|c: char| c.is_control() || matches!(c, '/' | '\\'), "_");
    let plain = name.replace(|c: char| !c.is_ascii() || matches!(c, '"' | '%'), "_");
    let mut value = format!("attachment; filename=\"{plain}\"");
    if plain != name {
        let exact = percent_encode(&name, |_| false);
        let _ = write!(value, "; filename*=UTF-8''{exact}");
    }
    Ok(("content-disposition".to_owned(), value.into_bytes()))
}
