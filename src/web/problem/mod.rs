//! An error response as in RFC 9457, and its documents.

mod read;

use std::mem::{self, ManuallyDrop};
use std::sync::Arc;
use std::{error, fmt};

use conneg_core::{
    Formatter, MAX_ERRORS, ReadError, ReadErrorKind, Refusal, Representable, Vary, WriteError,
};
use conneg_formats::__private::{ProblemPage, problem_xml};
use conneg_formats::{Json, Xml};
use http::StatusCode;
use serde::Serialize;
use serde_json::Value;

use super::rendered::{self, Body, Header, Label, Rendered};
use super::status::{IntoStatus, status_code};
use crate::list::{Table, WritePage};

const ERRORS: &str = "errors";
const MORE_ERRORS: &str = "more_errors";

/// An error response, as in RFC 9457.
///
/// It is sent as `application/problem+xml` where XML was negotiated, and else as
/// `application/problem+json`. That holds also when an application's own error type responds by
/// delegating to it. [`Policy::restyle`](crate::Policy::restyle) changes all of them in one place.
/// A client can [read](crate::read) either back.
///
/// ```
/// let problem = conneg::Problem::new(409, "order 7 has shipped").with_field("order", 7);
/// assert_eq!(problem.title(), "Conflict");
///
/// let sent = br#"<problem xmlns="urn:ietf:rfc:7807"><status>404</status></problem>"#;
/// let problem: conneg::Problem = conneg::read("application/problem+xml", sent)?;
/// assert_eq!(problem.status(), 404);
/// # Ok::<(), conneg::ReadError>(())
/// ```
#[derive(Clone)]
pub struct Problem(Box<ManuallyDrop<Details>>);

/// The compiler would otherwise copy the code that drops the details beside each handler.
impl Drop for Problem {
    #[inline(never)]
    fn drop(&mut self) {
        drop(mem::take(&mut **self.0));
    }
}

#[derive(Clone, Default)]
struct Details {
    status: StatusCode,
    detail: String,
    title: Option<String>,
    type_uri: Option<String>,
    instance: Option<String>,
    fields: Vec<(String, Value)>,
    headers: Vec<Header>,
    /// The application's own body, as JSON and as XML.
    own_body: Option<(Vec<u8>, Vec<u8>)>,
    /// Set by an extractor, whose rejection never passes through the handler.
    format: Option<ProblemFormat>,
}

/// How the problems of one request are sent.
#[derive(Clone)]
pub(super) struct ProblemFormat {
    pub syntax: ProblemSyntax,
    /// The headers that `syntax` depends on.
    pub vary: Vary,
    pub restyle: Option<Restyle>,
}

impl ProblemFormat {
    /// `vary` is the negotiator's. Under any negotiator, Accept can name a problem's own media types.
    pub fn new(syntax: ProblemSyntax, vary: Vary, restyle: Option<Restyle>) -> Self {
        Self { syntax, vary: vary.and("Accept"), restyle }
    }
}

/// The kind of document that a problem is sent as.
#[derive(Clone, Copy)]
pub(super) enum ProblemSyntax {
    Json,
    Xml,
    /// A page for people, in this media type.
    Page(&'static str, WritePage),
}

/// The function that an application gave to `Policy::restyle`.
pub(super) type Restyle = Arc<dyn Fn(Problem) -> Problem + Send + Sync>;

/// The steps of a JSON pointer, unescaped. Its first slash may be left out.
pub(super) fn steps_of(pointer: &str) -> impl Iterator<Item = String> {
    let steps = pointer.strip_prefix('/').unwrap_or(pointer).split('/');
    steps.filter(|_| !pointer.is_empty()).map(|step| step.replace("~1", "/").replace("~0", "~"))
}

impl Problem {
    /// A problem with this status. `detail` is for the client, and may be empty.
    pub fn new(status: impl IntoStatus, detail: impl Into<String>) -> Self {
        let (status, detail) = (status_code(status), detail.into());
        Self(Box::new(ManuallyDrop::new(Details { status, detail, ..Details::default() })))
    }

    /// A 500 that tells the client nothing. `cause` goes to `tracing`.
    #[cold]
    pub fn internal(cause: impl fmt::Display) -> Self {
        tracing::error!(%cause, "responding with 500");
        Self::new(500, "")
    }

    /// Replaces the status.
    #[must_use]
    pub fn with_status(mut self, status: impl IntoStatus) -> Self {
        self.0.status = status_code(status);
        self
    }

    /// Replaces the detail.
    #[must_use]
    pub fn with_detail(mut self, detail: impl Into<String>) -> Self {
        self.0.detail = detail.into();
        self
    }

    /// Replaces the title, which is the status's name by default.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.0.title = Some(title.into());
        self
    }

    /// Sets the URI that names this kind of problem, `about:blank` by default.
    #[must_use]
    pub fn with_type(mut self, uri: impl Into<String>) -> Self {
        self.0.type_uri = Some(uri.into());
        self
    }

    /// Sets the URI that names this occurrence.
    #[must_use]
    pub fn with_instance(mut self, uri: impl Into<String>) -> Self {
        self.0.instance = Some(uri.into());
        self
    }

    /// Sets a member of the application's own. The five standard names are not for this.
    #[must_use]
    pub fn with_field(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        let name = name.into();
        self.0.fields.retain(|(known, _)| *known != name);
        self.0.fields.push((name, value.into()));
        self
    }

    /// Adds an entry to the member `errors`, the list that a body which cannot be read gets too.
    ///
    /// `pointer` is a JSON pointer into the body's value. The list holds [`MAX_ERRORS`] entries, and
    /// one more sets the member `more_errors`. A problem with no detail takes that of its first.
    ///
    /// ```
    /// let problem = conneg::Problem::new(422, "").with_error("/lines/0/count", "only 3 are left");
    /// assert_eq!(problem.field("errors").unwrap()[0]["pointer"], "/lines/0/count");
    /// assert_eq!(problem.detail(), "only 3 are left");
    /// ```
    #[must_use]
    pub fn with_error(mut self, pointer: impl AsRef<str>, detail: impl AsRef<str>) -> Self {
        if self.0.detail.is_empty() {
            self.0.detail = detail.as_ref().to_owned();
        }
        self.push_error(pointer.as_ref(), detail.as_ref(), std::iter::empty());
        self
    }

    #[cold]
    fn push_error(
        &mut self,
        pointer: &str,
        detail: &str,
        place: impl Iterator<Item = (&'static str, Value)>,
    ) {
        let entry =
            [("pointer", pointer.into()), ("detail", detail.into())].into_iter().chain(place);
        // To collect them would link a sort.
        let mut members = serde_json::Map::new();
        members.extend(entry.map(|(name, value)| (name.into(), value)));
        let entry = Value::Object(members);
        let fields = &mut self.0.fields;
        match fields.iter_mut().find(|(name, _)| name == ERRORS) {
            Some((_, Value::Array(errors))) if errors.len() < MAX_ERRORS => errors.push(entry),
            Some((_, Value::Array(_))) => {
                fields.retain(|(name, _)| name != MORE_ERRORS);
                fields.push((MORE_ERRORS.into(), true.into()));
            }
            Some((_, other)) => *other = vec![entry].into(),
            None => fields.push((ERRORS.into(), vec![entry].into())),
        }
    }

    /// Adds a header to the response. One that HTTP forbids is logged and left out.
    #[must_use]
    pub fn with_header(mut self, name: impl AsRef<str>, value: impl AsRef<[u8]>) -> Self {
        match rendered::header(name.as_ref(), value.as_ref()) {
            Ok(header) => self.0.headers.push(header),
            Err(cause) => tracing::error!(%cause, "a problem's header is left out"),
        }
        self
    }

    /// Sends `body` in place of the RFC 9457 document, as `application/json` or `application/xml`.
    #[must_use]
    pub fn with_body<T: Serialize + Representable>(mut self, body: &T) -> Self {
        match (crate::write_with(&Json::DEFAULT, body), crate::write_with(&Xml::DEFAULT, body)) {
            (Ok(json), Ok(xml)) => self.0.own_body = Some((json, xml)),
            (Err(cause), _) | (_, Err(cause)) => {
                tracing::error!(%cause, "a problem's body is left out")
            }
        }
        self
    }

    /// The status.
    pub fn status(&self) -> u16 {
        self.0.status.as_u16()
    }

    /// The title.
    pub fn title(&self) -> &str {
        self.0.title.as_deref().or(self.0.status.canonical_reason()).unwrap_or("Error")
    }

    /// The detail.
    pub fn detail(&self) -> &str {
        &self.0.detail
    }

    /// The URI that names this kind of problem, or `about:blank`.
    pub fn type_uri(&self) -> &str {
        self.0.type_uri.as_deref().unwrap_or("about:blank")
    }

    /// The URI that names this occurrence.
    pub fn instance(&self) -> Option<&str> {
        self.0.instance.as_deref()
    }

    /// A member beyond the standard ones, such as the `field`, `row` or `line` of a bad body.
    pub fn field(&self, name: &str) -> Option<&Value> {
        self.0.fields.iter().find(|(known, _)| known == name).map(|(_, value)| value)
    }

    #[cold]
    pub(super) fn refusal(refusal: Refusal, table: &Table) -> Self {
        if refusal != Refusal::NotAcceptable {
            return Self::new(refusal.status(), refusal.to_string());
        }
        let offered = table.media_types();
        Self::new(406, format!("this is available as {}", offered.join(", ")))
            .with_field("available", offered)
    }

    /// A 400 whose `errors` each name their `parameter`.
    #[cfg(feature = "form")]
    pub(super) fn of_query(error: &ReadError) -> Self {
        let mut problem = Self::new(400, format!("the query is not valid: {error}"));
        for one in error.errors() {
            let parameter = steps_of(one.pointer()).next().map(|name| ("parameter", name.into()));
            problem.push_error(one.pointer(), one.detail(), parameter.into_iter());
        }
        if error.has_more() { problem.with_field(MORE_ERRORS, true) } else { problem }
    }

    /// The headers that a refusal to negotiate depends on.
    pub(super) fn vary(&self) -> Option<&Vary> {
        self.0.format.as_ref().map(|format| &format.vary)
    }

    pub(super) fn with_format(mut self, format: ProblemFormat) -> Self {
        self.0.format = Some(format);
        self
    }

    pub(super) fn take_format(&mut self) -> Option<ProblemFormat> {
        self.0.format.take()
    }

    /// Leaves the headers out, for when they are already on a response.
    pub(super) fn without_headers(mut self) -> Self {
        self.0.headers.clear();
        self
    }

    #[cold]
    pub(super) fn render(&self, syntax: ProblemSyntax) -> Rendered {
        let (content_type, body) = match (&self.0.own_body, syntax) {
            (Some((json, _)), ProblemSyntax::Json) => {
                ("application/json; charset=utf-8", json.clone())
            }
            (Some((_, xml)), ProblemSyntax::Xml) => ("application/xml; charset=utf-8", xml.clone()),
            (None, ProblemSyntax::Json) => {
                ("application/problem+json", json_object(&self.members()))
            }
            (None, ProblemSyntax::Xml) => ("application/problem+xml", problem_xml(&self.members())),
            (_, ProblemSyntax::Page(media_type, write)) => self.page(media_type, write),
        };
        let mut headers = self.0.headers.clone();
        if let ProblemSyntax::Page(..) = syntax {
            let own = ProblemPage::HEADERS.iter();
            headers.extend(own.flat_map(|(name, value)| rendered::header(name, value.as_bytes())));
        }
        Rendered {
            status: Some(self.0.status),
            content_type: Some(Label::Static(content_type)),
            headers,
            body: Body::Whole(body),
        }
    }

    /// The Content-Type and the page. An application's own body replaces the detail and members.
    #[cold]
    fn page(&self, media_type: &str, write: WritePage) -> (&'static str, Vec<u8>) {
        let mut members = self.members();
        members.retain(|(name, value)| {
            !matches!(*name, "title" | "status" | "detail") && value != "about:blank"
        });
        let (detail, members) = match &self.0.own_body {
            Some((json, _)) => ("", json.clone()),
            None => (self.detail(), json_object(&members)),
        };
        let heading = format!("{} {}", self.status(), self.title());
        let page =
            ProblemPage { heading: &heading, detail, members: &String::from_utf8_lossy(&members) };
        let (content_type, text) = write(&page, media_type);
        (content_type, text.into_bytes())
    }

    #[cold]
    fn members(&self) -> Vec<(&str, Value)> {
        let Details { detail, instance, fields, .. } = &**self.0;
        let standard = [
            ("type", Some(self.type_uri().into())),
            ("title", Some(self.title().into())),
            ("status", Some(self.status().into())),
            ("detail", (!detail.is_empty()).then(|| detail.as_str().into())),
            ("instance", instance.as_deref().map(Value::from)),
        ];
        let is_own = |name: &str| standard.iter().all(|(taken, _)| *taken != name);
        let own: Vec<_> = fields.iter().filter(|(name, _)| is_own(name)).collect();
        let own = own.into_iter().map(|(name, value)| (name.as_str(), value.clone()));
        standard.into_iter().filter_map(|(name, value)| Some((name, value?))).chain(own).collect()
    }
}

/// serde_json's map would sort the members.
#[cold]
fn json_object(members: &[(&str, Value)]) -> Vec<u8> {
    let pairs: Vec<_> =
        members.iter().map(|(name, value)| format!("{}:{value}", Value::from(*name))).collect();
    format!("{{{}}}", pairs.join(",")).into_bytes()
}

impl From<ReadError> for Problem {
    #[cold]
    fn from(error: ReadError) -> Self {
        let mut problem = Self::new(error.kind().status(), error.to_string());
        let members = error.path().map(|path| ("field", path.into())).into_iter();
        problem
            .0
            .fields
            .extend(members.chain(place(&error)).map(|(name, value)| (name.into(), value)));
        if error.kind() == ReadErrorKind::Mismatch {
            error
                .errors()
                .for_each(|one| problem.push_error(one.pointer(), one.detail(), place(one)));
        }
        if error.kind() == ReadErrorKind::Unavailable {
            problem = problem.with_header("retry-after", "1");
        }
        if error.has_more() { problem.with_field(MORE_ERRORS, true) } else { problem }
    }
}

/// The members that say where in the body an error is.
fn place(error: &ReadError) -> impl Iterator<Item = (&'static str, Value)> {
    let (line, column) = error.position().unzip();
    let members = [
        ("sheet", error.sheet().map(Value::from)),
        ("cell", error.cell().map(Value::from)),
        ("row", error.row().map(Value::from)),
        ("line", line.map(Value::from)),
        ("column", column.map(Value::from)),
    ];
    members.into_iter().filter_map(|(name, value)| Some((name, value?)))
}

impl From<WriteError> for Problem {
    fn from(error: WriteError) -> Self {
        if error.is_beyond_limit() {
            Self::new(406, error.to_string())
        } else {
            Self::internal(error)
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.detail() {
            "" => formatter.write_str(self.title()),
            detail => write!(formatter, "{}: {detail}", self.title()),
        }
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.members()).finish()
    }
}

impl error::Error for Problem {}
