//! Completes the operation of `#[utoipa::path]` from a handler's contract.

use conneg_core::shape::Layout;
use http::StatusCode;

use super::schema::{reads, typed};
use super::utoipa::openapi::header::HeaderBuilder;
use super::utoipa::openapi::path::{
    HttpMethod, Operation, Parameter, ParameterBuilder, ParameterIn,
};
use super::utoipa::openapi::request_body::RequestBody;
use super::utoipa::openapi::{ArrayBuilder, Content, Ref, RefOr, Required, Response, Schema};
use super::utoipa::{PartialSchema, Path};
use crate::web::openapi::contract::{self, Contract, PROBLEM, opaque_schema};
use crate::web::openapi::utoipa::{Complete, Described, ValueSchema};

/// The status under which the macros name `Components` to utoipa, which collects schemas only from
/// bodies. It never reaches the document.
const CARRIER: &str = "599";

/// A part of an operation. Version 6 allows a reference in places where version 5 does not.
trait Part<T> {
    fn new(part: T) -> Self;

    fn get(&mut self) -> Option<&mut T>;
}

impl<T> Part<T> for T {
    fn new(part: T) -> Self {
        part
    }

    fn get(&mut self) -> Option<&mut T> {
        Some(self)
    }
}

impl<T> Part<T> for RefOr<T> {
    fn new(part: T) -> Self {
        Self::T(part)
    }

    fn get(&mut self) -> Option<&mut T> {
        if let Self::T(part) = self { Some(part) } else { None }
    }
}

impl<P: Described<Operation = Self> + Path> Complete<P> for Operation {
    fn complete() -> Self {
        let is_get =
            P::methods().iter().any(|method| matches!(method, HttpMethod::Get | HttpMethod::Head));
        let has_query = P::QUERIES.iter().any(Option::is_some);
        let contract = Contract { endpoint: P::ENDPOINT, reads: reads::<P>(), is_get, has_query };
        let mut operation = P::operation();
        operation.responses.responses.remove(CARRIER);
        describe_responses(&mut operation, &contract, &P::RESPONSE);
        if contract.reads {
            describe_body(&mut operation, &contract, &P::BODY);
        }
        P::QUERIES.iter().flatten().for_each(|query| describe_query(&mut operation, query));
        describe_request_headers(&mut operation, &contract);
        operation
    }
}

/// One entry for each media type: the user's own for it, else the user's first, else the schema.
/// `opaque` gives the schema of a media type that does not have the value's structure.
fn contents<M, C>(
    written: &M,
    media_types: Vec<&str>,
    schema: &dyn Fn(&str) -> Option<RefOr<Schema>>,
    opaque: impl Fn(&str) -> Option<serde_json::Value>,
) -> M
where
    M: FromIterator<(String, C)>,
    for<'m> &'m M: IntoIterator<Item = (&'m String, &'m C)>,
    C: Part<Content> + Clone,
{
    let entry = |media_type: &str| {
        let own = written.into_iter().find(|(known, _)| *known == media_type);
        let content = match (own, opaque(media_type), written.into_iter().next()) {
            (Some((_, own)), ..) | (None, None, Some((_, own))) => own.clone(),
            (None, opaque, _) => {
                C::new(Content::new(opaque.map(typed).or_else(|| schema(media_type))))
            }
        };
        (media_type.to_owned(), content)
    };
    media_types.into_iter().map(entry).collect()
}

fn describe_responses(
    operation: &mut Operation,
    contract: &Contract,
    value: &ValueSchema<Operation>,
) {
    let responses = &mut operation.responses.responses;
    let success =
        contract.success().filter(|_| !responses.keys().any(|status| status.starts_with('2')));
    for (status, description) in success.into_iter().chain(contract.other_statuses()) {
        responses.entry(status.to_owned()).or_insert_with(|| Response::new(description).into());
    }
    let problem = |_: &str| Some(Ref::from_schema_name(PROBLEM).into());
    for (status, response) in responses {
        let RefOr::T(Response { content, description, headers, .. }) = response else { continue };
        if contract::has_value(status) && contract.success().is_some() {
            *content = contents(
                content,
                contract.endpoint.answers(),
                &|it| value.schema(it),
                opaque_schema,
            );
        } else if status.starts_with(['4', '5']) && content.is_empty() {
            *content =
                contents(content, contract.problem_media_types(status), &problem, opaque_schema);
        }
        // OpenAPI requires a description, which `responses((status = 201))` leaves out.
        if description.is_empty() {
            let reason = status.parse().ok().and_then(|code: StatusCode| code.canonical_reason());
            *description = reason.unwrap_or(status).to_owned();
        }
        for (name, description) in contract.response_headers(status) {
            if !headers.keys().any(|own| own.eq_ignore_ascii_case(name)) {
                let header = HeaderBuilder::new().description(Some(description)).build();
                headers.insert(name.to_owned(), Part::new(header));
            }
        }
    }
}

fn describe_body(operation: &mut Operation, contract: &Contract, value: &ValueSchema<Operation>) {
    let body = operation.request_body.get_or_insert_with(|| Part::new(RequestBody::new()));
    if let Some(RequestBody { content, required, .. }) = Part::<RequestBody>::get(body) {
        let schema = |media_type: &str| match value.schema(media_type)? {
            row if contract.endpoint.body_streams => Some(ArrayBuilder::new().items(row).into()),
            whole => Some(whole),
        };
        let opaque = |media_type: &str| contract.opaque_body_schema(media_type);
        *content = contents(content, contract.endpoint.bodies(), &schema, opaque);
        *required =
            Some(if contract.endpoint.body_is_optional { Required::False } else { Required::True });
    }
}

/// A parameter that `params(…)` declares keeps its description and schema.
fn describe_query(operation: &mut Operation, query: &Layout) {
    for parameter in contract::query_parameters(query) {
        let required = if parameter["required"] == true { Required::True } else { Required::False };
        let name = parameter["name"].as_str().unwrap_or_default();
        let parameters = operation.parameters.get_or_insert_default();
        let mut declared = parameters.iter_mut().filter_map(Part::<Parameter>::get);
        match declared.find(|own| own.name == name && own.parameter_in == ParameterIn::Query) {
            Some(own) => own.required = required,
            None => {
                let new = ParameterBuilder::new().name(name).parameter_in(ParameterIn::Query);
                let new = new.required(required).schema(Some(typed(parameter["schema"].clone())));
                parameters.push(Part::new(new.build()));
            }
        }
    }
}

fn describe_request_headers(operation: &mut Operation, contract: &Contract) {
    for (name, description) in contract.request_headers() {
        let parameters = operation.parameters.get_or_insert_default();
        let mut declared = parameters.iter_mut().filter_map(Part::<Parameter>::get);
        if !declared.any(|own| own.name.eq_ignore_ascii_case(name)) {
            let header = ParameterBuilder::new().name(name).parameter_in(ParameterIn::Header);
            let header = header.description(Some(description)).schema(Some(String::schema()));
            parameters.push(Part::new(header.build()));
        }
    }
}
