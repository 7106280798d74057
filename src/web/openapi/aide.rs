//! Lets aide's `api_route` take a converted handler, and describes it from its tables.
//!
//! aide asks each argument to describe itself, and later asks it for its responses. The argument
//! that the macros add knows the whole handler, so it describes the value's responses too.

use std::borrow::Cow;

use aide::generate::GenContext;
use aide::openapi::{Operation, ReferenceOr, RequestBody, Response, StatusCode};
use aide::{OperationInput, OperationOutput};
use conneg_core::Representable;
use conneg_core::shape::Layout;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::contract::{self, Contract, PROBLEM, opaque_schema};
use super::xml;
use crate::list::{Readable, Readers, Table, Writable, Writers};
use crate::negotiation::Negotiation;
use crate::remote::Remote;
use crate::web::extract::{Content, Language, Located, Preconditions};
use crate::web::handler::{Endpoint, Negotiated, NegotiatedResponse, Routed};
use crate::web::problem::Problem;
use crate::web::rendered::Rendered;
use crate::web::respond::{IntoNegotiated, NoValue, Streamed};

/// aide's responses are inferred as pairs of a status and a response.
type Inferred = Vec<(Option<u16>, Response)>;

impl<H: Routed, R> OperationInput for Negotiated<H, R>
where
    R: IntoNegotiated<Value: JsonSchema + Representable>,
{
    // This adds to `operation` directly, since a pair cannot have the status `2XX`.
    fn inferred_early_responses(context: &mut GenContext, operation: &mut Operation) -> Inferred {
        let endpoint = H::ENDPOINT;
        let reads = endpoint.readers.is_some() && apply_list(operation, endpoint);
        // aide does not tell the method.
        let is_get = operation.request_body.is_none() && !endpoint.takes_preconditions;
        let contract = Contract { endpoint, reads, is_get, has_query: false };

        for (name, description) in contract.request_headers() {
            let mut known = operation.parameters.iter().filter_map(ReferenceOr::as_item);
            if !known.any(|known| known.parameter_data_ref().name.eq_ignore_ascii_case(name)) {
                let header = json!({ "name": name, "in": "header", "description": description, "schema": { "type": "string" } });
                operation.parameters.push(ReferenceOr::Item(typed(header)));
            }
        }
        for (status, description) in contract.success().into_iter().chain(contract.other_statuses())
        {
            let content = if contract::has_value(status) && endpoint.meta.writes {
                let value = context.schema.subschema_for::<R::Value>();
                let mut content = content(endpoint.answers(), value.as_value(), opaque_schema);
                let layout = R::Value::SHAPE.written();
                describe_xml(context, &mut content, layout);
                content
            } else if status.starts_with(['4', '5']) {
                content(
                    contract.problem_media_types(status),
                    &problem_reference(context),
                    opaque_schema,
                )
            } else {
                json!({})
            };
            let header =
                |description| json!({ "description": description, "schema": { "type": "string" } });
            let headers: Value = contract
                .response_headers(status)
                .map(|(name, text)| (name, header(text)))
                .collect();
            let response =
                json!({ "description": description, "content": content, "headers": headers });
            let responses = &mut operation.responses.get_or_insert_default().responses;
            responses
                .entry(typed::<StatusCode>(status.into()))
                .or_insert_with(|| ReferenceOr::Item(typed(response)));
        }
        Vec::new()
    }
}

/// Tells the body of a `Content` from that of another extractor.
const BODY_DESCRIPTION: &str = "Its Content-Type chooses how it is read.";

/// Gives the body of a `Content` the handler's media types. Returns whether there is such a body.
fn apply_list(operation: &mut Operation, endpoint: &'static Endpoint) -> bool {
    let body = operation.request_body.as_mut().and_then(ReferenceOr::as_item_mut);
    let Some(body) = body.filter(|body| body.description.as_deref() == Some(BODY_DESCRIPTION))
    else {
        return false;
    };
    let contract = Contract { endpoint, reads: true, is_get: false, has_query: false };
    // Those of XML have an `xml` object, so each takes the schema of one like it if there is one.
    let schema = |wanted: &str| {
        let is_structured =
            |name: &str| name == wanted || contract::opaque_body_schema(name, true).is_none();
        let structured = body.content.iter().filter(|(name, _)| is_structured(name));
        let best =
            structured.min_by_key(|(name, _)| contract::is_xml(name) != contract::is_xml(wanted));
        let schema = || best.map_or(json!({}), |(_, media_type)| json!(media_type.schema));
        json!({ "schema": contract.opaque_body_schema(wanted).unwrap_or_else(schema) })
    };
    body.content = typed(endpoint.bodies().into_iter().map(|name| (name, schema(name))).collect());
    body.required = !endpoint.body_is_optional;
    true
}

impl<T: Readable + Representable + JsonSchema> OperationInput for Content<T> {
    fn operation_input(context: &mut GenContext, operation: &mut Operation) {
        set_body::<T>(context, operation, &T::Readers::TABLE);
    }
}

impl<T: Readable + Representable + JsonSchema> OperationInput for Content<Streamed<T>> {
    fn operation_input(context: &mut GenContext, operation: &mut Operation) {
        set_body::<Vec<T>>(context, operation, &const { T::Readers::TABLE.reading_rows() });
    }
}

impl<T: Readable + Representable + JsonSchema> OperationInput for Content<Located<T>> {
    fn operation_input(context: &mut GenContext, operation: &mut Operation) {
        set_body::<T>(context, operation, &T::Readers::TABLE);
    }
}

#[cfg(any(feature = "validator", feature = "garde"))]
impl<T: JsonSchema> JsonSchema for crate::Valid<T> {
    fn inline_schema() -> bool {
        T::inline_schema()
    }

    fn schema_name() -> std::borrow::Cow<'static, str> {
        T::schema_name()
    }

    fn schema_id() -> std::borrow::Cow<'static, str> {
        T::schema_id()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        T::json_schema(generator)
    }
}

/// Describes a body of `T` by its type's own list.
fn set_body<T>(context: &mut GenContext, operation: &mut Operation, readers: &Table)
where
    T: Representable + JsonSchema,
{
    let (schema, layout) = (context.schema.subschema_for::<T>(), T::SHAPE.read());
    let opaque = |name: &str| contract::opaque_body_schema(name, contract::comes_as_file(layout));
    let mut content = content(readers.media_types(), schema.as_value(), opaque);
    describe_xml(context, &mut content, layout);
    let body = RequestBody {
        description: Some(BODY_DESCRIPTION.to_owned()),
        content: typed(content),
        required: true,
        ..RequestBody::default()
    };
    aide::operation::set_body(context, operation, body);
}

#[cfg(feature = "form")]
impl<T: Representable + JsonSchema> OperationInput for crate::Query<T> {
    fn operation_input(context: &mut GenContext, operation: &mut Operation) {
        use aide::operation::{ParamLocation, add_parameters, parameters_from_schema};

        let (schema, known) =
            (context.schema.subschema_for::<T>(), contract::query_parameters(T::SHAPE.read()));
        let mut parameters = parameters_from_schema(context, schema, ParamLocation::Query);
        for own in parameters.iter_mut().map(aide::openapi::Parameter::parameter_data_mut) {
            own.required = known.iter().any(|it| it["name"] == own.name && it["required"] == true);
        }
        add_parameters(context, operation, parameters);
    }

    fn inferred_early_responses(context: &mut GenContext, _: &mut Operation) -> Inferred {
        let syntaxes = vec!["application/problem+json", "application/problem+xml"];
        let content = content(syntaxes, &problem_reference(context), opaque_schema);
        vec![(Some(400), typed(json!({ "description": contract::BAD_QUERY, "content": content })))]
    }
}

/// For a handler with no attribute, which is taken to be under a policy.
impl<T: Writable + JsonSchema> OperationOutput for Content<T> {
    type Inner = T;

    fn operation_response(context: &mut GenContext, _: &mut Operation) -> Option<Response> {
        let (schema, writers) = (context.schema.subschema_for::<T>(), T::Writers::TABLE);
        let mut content = content(writers.media_types(), schema.as_value(), opaque_schema);
        describe_xml(context, &mut content, T::SHAPE.written());
        Some(typed(json!({ "description": "OK", "content": content })))
    }

    fn inferred_responses(context: &mut GenContext, operation: &mut Operation) -> Inferred {
        Self::operation_response(context, operation).map(|it| (Some(200), it)).into_iter().collect()
    }
}

impl OperationInput for Language {}

impl OperationInput for Preconditions {}

impl<T: ?Sized, L> OperationInput for Negotiation<T, L> {}

impl<A: IntoNegotiated> OperationOutput for NegotiatedResponse<A> {
    type Inner = Value;
}

impl OperationOutput for Rendered {
    type Inner = Value;
}

/// For declaring a status, as in `operation.response::<409, Problem>()`.
impl OperationOutput for Problem {
    type Inner = Value;

    fn operation_response(context: &mut GenContext, _: &mut Operation) -> Option<Response> {
        let content =
            content(vec!["application/problem+json"], &problem_reference(context), opaque_schema);
        Some(typed(json!({ "description": "A problem", "content": content })))
    }
}

/// The `content` of a body or a response. `opaque` gives the schemas that are not the value's.
fn content(
    media_types: Vec<&str>,
    schema: &Value,
    opaque: impl Fn(&str) -> Option<Value>,
) -> Value {
    let schema = |media_type| opaque(media_type).unwrap_or_else(|| schema.clone());
    media_types
        .into_iter()
        .map(|media_type| (media_type, json!({ "schema": schema(media_type) })))
        .collect()
}

fn describe_xml(context: &mut GenContext, content: &mut Value, layout: &'static Layout) {
    for (media_type, entry) in content.as_object_mut().into_iter().flatten() {
        if contract::is_xml(media_type) {
            xml::describe(&mut entry["schema"], layout, context.schema.definitions_mut());
        }
    }
}

fn typed<T: DeserializeOwned>(part: Value) -> T {
    serde_json::from_value(part).expect("this module writes valid OpenAPI")
}

fn problem_reference(context: &mut GenContext) -> Value {
    context.schema.subschema_for::<ProblemDocument>().to_value()
}

struct ProblemDocument;

impl JsonSchema for ProblemDocument {
    fn schema_name() -> Cow<'static, str> {
        PROBLEM.into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        typed(contract::problem_schema())
    }
}

/// It is never asked for, since a handler without a value has no content.
impl JsonSchema for NoValue {
    fn schema_name() -> Cow<'static, str> {
        "NoValue".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        false.into()
    }
}

/// Another crate's type may have any shape.
impl<T> JsonSchema for Remote<T> {
    fn schema_name() -> Cow<'static, str> {
        "Remote".into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        Schema::default()
    }
}

#[cfg(feature = "multipart")]
impl JsonSchema for crate::upload::Upload {
    fn schema_name() -> Cow<'static, str> {
        "Upload".into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        typed(contract::file_schema())
    }
}
