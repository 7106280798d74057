//! Completes the operation of `#[utoipa::path]` from a handler's tables.

mod schema;

use http::StatusCode;
use utoipa::openapi::path::{Operation, ParameterBuilder, ParameterIn};
use utoipa::openapi::request_body::RequestBody;
use utoipa::openapi::{Content, RefOr, Required, Response};
use utoipa::{PartialSchema, Path};

pub use self::schema::{Components, NoSchema, ValueSchema};
use super::handler::Endpoint;

/// The status under which the macros name [`Components`] to utoipa, which collects schemas only
/// from bodies. It never reaches the document.
const CARRIER: &str = "599";

/// The type that `#[utoipa::path]` makes for a handler, with what conneg knows of that handler.
pub trait Described: Path {
    /// Its tables.
    const ENDPOINT: &'static Endpoint;
    /// The schema of its response.
    const RESPONSE: ValueSchema;
    /// The schema of its body.
    const BODY: ValueSchema;

    /// The operation as the user wrote it, with media types and problems filled in.
    fn completed() -> Operation {
        let mut operation = <Self as Path>::operation();
        operation.responses.responses.remove(CARRIER);
        describe_response(&mut operation, Self::ENDPOINT, &Self::RESPONSE);
        let reads = Self::ENDPOINT.reads_in(&operation);
        if reads {
            describe_body(&mut operation, Self::ENDPOINT, &Self::BODY);
        }
        describe_problems(&mut operation, Self::ENDPOINT, reads);
        name_statuses(&mut operation);
        if Self::ENDPOINT.takes_language {
            describe_language(&mut operation);
        }
        operation
    }
}

/// One entry for each media type: the user's own for it, else the user's first, else the schema.
fn contents<C>(written: &C, media_types: Vec<&str>, value: &ValueSchema) -> C
where
    C: FromIterator<(String, RefOr<Content>)>,
    for<'c> &'c C: IntoIterator<Item = (&'c String, &'c RefOr<Content>)>,
{
    let entry = |media_type: &str| {
        let own = written.into_iter().find(|(known, _)| *known == media_type);
        let own = own.or_else(|| written.into_iter().next()).map(|(_, content)| content.clone());
        (media_type.to_owned(), own.unwrap_or_else(|| RefOr::T(Content::new(value.schema()))))
    };
    media_types.into_iter().map(entry).collect()
}

fn describe_response(operation: &mut Operation, endpoint: &Endpoint, value: &ValueSchema) {
    let (meta, responses) = (endpoint.meta, &mut operation.responses.responses);
    if !meta.writes && !meta.is_empty {
        return;
    }
    if !responses.keys().any(|status| status.starts_with('2')) {
        let (status, description) = match (meta.sets_status, meta.is_empty) {
            (true, _) => ("2XX", "Success"),
            (false, true) => ("204", "No Content"),
            (false, false) => ("200", "OK"),
        };
        responses.insert(status.to_owned(), Response::new(description).into());
    }
    for (status, response) in responses {
        let has_content = status.starts_with('2') && !matches!(&**status, "204" | "205");
        if let (true, RefOr::T(response)) = (has_content, response) {
            response.content = contents(&response.content, endpoint.answers(), value);
        }
    }
}

impl Endpoint {
    /// An extractor that only might hold a `Content` counts once a `request_body` is declared.
    fn reads_in(&self, written: &Operation) -> bool {
        self.readers.is_some() && (self.surely_reads || written.request_body.is_some())
    }
}

fn describe_body(operation: &mut Operation, endpoint: &Endpoint, value: &ValueSchema) {
    let body = operation.request_body.get_or_insert_with(|| RefOr::T(RequestBody::new()));
    if let RefOr::T(body) = body {
        body.content = contents(&body.content, endpoint.bodies(), value);
        body.required =
            Some(if endpoint.body_is_optional { Required::False } else { Required::True });
    }
}

fn describe_problems(operation: &mut Operation, endpoint: &Endpoint, reads: bool) {
    let (meta, responses) = (endpoint.meta, &mut operation.responses.responses);
    let problems = [
        (reads, "400", "The body is empty or not well-formed"),
        (meta.can_be_missing, "404", "There is no such resource"),
        (meta.writes, "406", "In strict mode: no acceptable format is on offer"),
        (reads, "413", "The body is too large"),
        (reads, "415", "The body's media type, charset or coding cannot be read"),
        (reads, "422", "The body is not the expected value"),
        (true, "431", "A negotiation header is too large"),
        (meta.writes, "500", "The response could not be written"),
    ];
    for (_, status, description) in problems.into_iter().filter(|(applies, ..)| *applies) {
        responses.entry(status.to_owned()).or_insert_with(|| Response::new(description).into());
    }
    let offers_xml =
        endpoint.writers.offers.iter().any(|offer| offer.media_type().has_syntax("xml"));
    for (status, response) in responses {
        let RefOr::T(Response { content, .. }) = response else { continue };
        if !status.starts_with(['4', '5']) || !content.is_empty() {
            continue;
        }
        let problem = RefOr::T(Content::new(Some(schema::problem_reference())));
        content.insert("application/problem+json".to_owned(), problem.clone());
        // A refusal to negotiate has chosen no format, so it is never XML.
        if offers_xml && !matches!(&**status, "406" | "431") {
            content.insert("application/problem+xml".to_owned(), problem);
        }
    }
}

/// OpenAPI requires a description, which `responses((status = 201))` leaves out.
fn name_statuses(operation: &mut Operation) {
    for (status, response) in &mut operation.responses.responses {
        if let RefOr::T(Response { description, .. }) = response
            && description.is_empty()
        {
            let reason = status.parse().ok().and_then(|code: StatusCode| code.canonical_reason());
            *description = reason.unwrap_or(status).to_owned();
        }
    }
}

fn describe_language(operation: &mut Operation) {
    const NAME: &str = "Accept-Language";
    let parameters = operation.parameters.get_or_insert_default();
    let is_declared = parameters
        .iter()
        .any(|parameter| matches!(parameter, RefOr::T(own) if own.name.eq_ignore_ascii_case(NAME)));
    if !is_declared {
        let header = ParameterBuilder::new().name(NAME).parameter_in(ParameterIn::Header);
        parameters.push(RefOr::T(header.schema(Some(String::schema())).build()));
    }
}
