//! The statuses, headers and media types of a handler, in no generator's types.

use conneg_core::shape::{Kind, Layout, Scalar, Side, Spelling, Syntax, Variant};
use serde_json::{Value, json};

use crate::list::Table;
use crate::web::context::problem_syntax;
use crate::web::handler::Endpoint;
use crate::web::problem::ProblemSyntax;

/// The name of the schema of problems. A type of the application's may be called `Problem`.
pub(super) const PROBLEM: &str = "conneg.Problem";

pub(super) const BAD_QUERY: &str = "The query is not valid";

/// A name or a status, and its description.
pub(super) type Item = (&'static str, &'static str);

/// A handler's tables, and what only its route or its description can tell.
#[derive(Clone, Copy)]
pub(super) struct Contract {
    pub endpoint: &'static Endpoint,
    /// Whether it takes a `Content`, perhaps inside another extractor.
    pub reads: bool,
    pub is_get: bool,
    /// Whether it takes conneg's `Query`.
    pub has_query: bool,
}

impl Contract {
    /// The status of success, for an operation that declares none.
    pub fn success(&self) -> Option<Item> {
        let meta = self.endpoint.meta;
        (meta.writes || meta.is_empty).then_some(match (meta.sets_status, meta.is_empty) {
            (true, _) => ("2XX", "Success"),
            (false, true) => ("204", "No Content"),
            (false, false) => ("200", "OK"),
        })
    }

    /// The statuses that conneg can send in place of success.
    pub fn other_statuses(&self) -> impl Iterator<Item = Item> {
        let (Endpoint { meta, takes_preconditions, .. }, reads) = (self.endpoint, self.reads);
        applying([
            (self.revalidates(), "304", "The client's copy is still current"),
            (reads && !self.has_query, "400", "The body is empty or not well-formed"),
            (reads && self.has_query, "400", "The query is not valid, or the body not well-formed"),
            (!reads && self.has_query, "400", BAD_QUERY),
            (meta.can_be_missing, "404", "There is no such resource"),
            (meta.writes, "406", "In strict mode: no acceptable format is on offer"),
            (
                *takes_preconditions || self.revalidates(),
                "412",
                "The resource is not in the state that the request expects",
            ),
            (reads, "413", "The body is too large"),
            (reads, "415", "The body's media type, charset or coding cannot be read"),
            (reads, "422", "The body is not the expected value"),
            (*takes_preconditions, "428", "Where a precondition is required: the request has none"),
            (true, "431", "A negotiation header is too large"),
            (meta.writes, "500", "The response could not be written"),
            (reads && self.prepares(), "503", "Other uploads take the memory; send it again"),
        ])
    }

    pub fn request_headers(&self) -> impl Iterator<Item = Item> {
        let (checks, revalidates) = (self.endpoint.takes_preconditions, self.revalidates());
        let none_match = if checks {
            "`*`, to create and never replace"
        } else {
            "The ETags of the client's copies"
        };
        applying([
            (
                self.endpoint.takes_language,
                "Accept-Language",
                "The languages that the client prefers",
            ),
            (checks, "If-Match", "The ETag that the client read, in any format"),
            (checks || revalidates, "If-None-Match", none_match),
            (revalidates, "If-Modified-Since", "The Last-Modified of the client's copy"),
            (checks, "If-Unmodified-Since", "The Last-Modified that the client read"),
        ])
    }

    pub fn response_headers(&self, status: &str) -> impl Iterator<Item = Item> {
        let has_validators = self.endpoint.meta.has_reply && (has_value(status) || status == "304");
        applying([
            (
                has_validators,
                "ETag",
                "Where the resource has a version: the tag of this representation",
            ),
            (has_validators, "Last-Modified", "Where it is known: when the resource last changed"),
        ])
    }

    /// The media types in which a problem with this status is sent.
    pub fn problem_media_types(&self, status: &str) -> Vec<&'static str> {
        let (writers, mut all) = (&self.endpoint.writers, vec!["application/problem+json"]);
        // A refusal to negotiate has chosen no format.
        for offer in writers.offers.iter().filter(|_| !matches!(status, "406" | "431")) {
            let media_type = match problem_syntax(writers, offer) {
                ProblemSyntax::Page(page @ ("text/html" | "text/markdown"), _) => page,
                ProblemSyntax::Page(..) => "text/plain",
                ProblemSyntax::Xml => "application/problem+xml",
                ProblemSyntax::Json => continue,
            };
            all.extend(Some(media_type).filter(|new| !all.contains(new)));
        }
        all
    }

    /// Like [`opaque_schema`], for the request's body.
    pub fn opaque_body_schema(&self, media_type: &str) -> Option<Value> {
        let Endpoint { body_streams, body_shape, .. } = self.endpoint;
        opaque_body_schema(media_type, *body_streams || comes_as_file(body_shape().read()))
    }

    /// Whether a formatter on offer reads on a worker thread, where it may find no memory to spare.
    fn prepares(&self) -> bool {
        let prepares = |table: &Table| {
            table.offers.iter().any(|it| table.info_of(it).is_some_and(|it| it.prepare.is_some()))
        };
        self.endpoint.readers.as_ref().is_some_and(prepares)
    }

    fn revalidates(&self) -> bool {
        self.is_get && self.endpoint.meta.has_reply && self.endpoint.meta.writes
    }
}

fn applying<const N: usize>(
    all: [(bool, &'static str, &'static str); N],
) -> impl Iterator<Item = Item> {
    all.into_iter()
        .filter_map(|(applies, name, description)| applies.then_some((name, description)))
}

/// The parameters of a query that is read into `layout`, as OpenAPI spells them.
pub(super) fn query_parameters(layout: &Layout) -> Vec<Value> {
    let Kind::Record(record) = layout.required(Side::Read).kind() else { return Vec::new() };
    let is_optional = |layout: &Layout| {
        // An absent list is empty, and an absent checkbox `false`.
        matches!(layout.kind(), Kind::Option(_) | Kind::List(_) | Kind::Scalar(Scalar::Bool))
    };
    let mut all = Vec::new();
    for field in record.fields() {
        let own = field.shape().read();
        if field.is_flattened() {
            all.extend(query_parameters(own));
        } else {
            let required = !(field.has_default() || is_optional(own));
            let schema = parameter_schema(own);
            all.push(json!({ "name": field.name(), "in": "query", "required": required, "schema": schema }));
        }
    }
    if is_optional(layout) {
        all.iter_mut().for_each(|parameter| parameter["required"] = false.into());
    }
    all
}

fn parameter_schema(layout: &Layout) -> Value {
    let layout = layout.required(Side::Read);
    match (layout.kind(), layout.spelling().map(Spelling::syntax)) {
        (Kind::List(item), _) => json!({ "type": "array", "items": parameter_schema(item.read()) }),
        (Kind::Scalar(Scalar::Bool), _) => json!({ "type": "boolean" }),
        (Kind::Scalar(Scalar::Integer { .. }), _) => json!({ "type": "integer" }),
        (Kind::Scalar(Scalar::F32 | Scalar::F64 | Scalar::Decimal), _) => {
            json!({ "type": "number" })
        }
        (Kind::Enum(choices), _) if choices.is_text() => {
            let names: Vec<_> = choices.variants().iter().map(Variant::name).collect();
            json!({ "type": "string", "enum": names })
        }
        (_, Some(Syntax::Date)) => json!({ "type": "string", "format": "date" }),
        (_, Some(Syntax::Timestamp)) => json!({ "type": "string", "format": "date-time" }),
        (_, Some(Syntax::Uuid)) => json!({ "type": "string", "format": "uuid" }),
        _ => json!({ "type": "string" }),
    }
}

/// Whether a response with this status carries the handler's value.
pub(super) fn has_value(status: &str) -> bool {
    status.starts_with('2') && !matches!(status, "204" | "205")
}

/// The schema of a media type whose documents do not have the structure of the value.
pub(super) fn opaque_schema(media_type: &str) -> Option<Value> {
    match media_type.split(';').next()? {
        "text/html" | "text/markdown" | "text/plain" | "text/vcard" | "text/x-vcard"
        | "text/javascript" => Some(json!({ "type": "string" })),
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet" => Some(file_schema()),
        _ => None,
    }
}

/// Like [`opaque_schema`], for a request's body. `is_file` says whether a form has it as one file.
pub(super) fn opaque_body_schema(media_type: &str, is_file: bool) -> Option<Value> {
    if is_file && media_type.starts_with("multipart/") {
        let properties = json!({ "file": file_schema() });
        return Some(json!({ "type": "object", "required": ["file"], "properties": properties }));
    }
    opaque_schema(media_type)
}

/// Whether a form can hold the value only as a file, since it is no record of a form's fields.
pub(super) fn comes_as_file(layout: &Layout) -> bool {
    let is_control = |layout: &Layout| match layout.kind() {
        Kind::List(item) => item.read().required(Side::Read).is_scalar(),
        _ => layout.is_scalar(),
    };
    match layout.kind() {
        Kind::Record(record) => record.fields().iter().any(|field| {
            let layout = field.shape().read().required(Side::Read);
            if field.is_flattened() { comes_as_file(layout) } else { !is_control(layout) }
        }),
        kind => !matches!(kind, Kind::Dynamic),
    }
}

pub(super) fn file_schema() -> Value {
    json!({ "type": "string", "format": "binary" })
}

/// The schema that is called [`PROBLEM`].
pub(super) fn problem_schema() -> Value {
    let member =
        |kind: &str, description: &str| json!({ "type": kind, "description": description });
    let error = json!({
        "type": "object",
        "required": ["pointer", "detail"],
        "properties": {
            "pointer": member("string", "Where in the value, as a JSON Pointer."),
            "detail": member("string", "What is wrong there."),
            "parameter": member("string", "The parameter of a query."),
            "sheet": member("string", "The sheet of a workbook."),
            "cell": member("string", "The cell of a workbook, such as C5."),
            "row": member("integer", "The row of a table."),
            "line": member("integer", "The line of a text."),
            "column": member("integer", "The column within that line."),
        },
        "xml": { "name": "i" },
    });
    json!({
        "type": "object",
        "description": "An error, as in RFC 9457.",
        "required": ["type", "title", "status"],
        "properties": {
            "type": member("string", "A URI that names this kind of problem."),
            "title": member("string", "A summary of this kind of problem."),
            "status": { "type": "integer" },
            "detail": member("string", "What went wrong with this request."),
            "instance": member("string", "A URI that names this occurrence."),
            "errors": {
                "type": "array",
                "description": "Each error in the request's body or query.",
                "items": error,
                "xml": { "wrapped": true },
            },
            "more_errors": member("boolean", "Whether the body has more errors than are listed."),
        },
        "additionalProperties": true,
        "xml": { "name": "problem", "namespace": "urn:ietf:rfc:7807" },
    })
}

/// Whether a value's schema under this media type needs an `xml` object.
pub(super) fn is_xml(media_type: &str) -> bool {
    media_type.split(';').next().is_some_and(|it| it.ends_with("/xml") || it.ends_with("+xml"))
}
