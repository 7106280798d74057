//! Submits a value as a browser would, since conneg only reads forms.

use std::collections::BTreeMap;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use conneg::shape::{Field, Kind, Layout, Scalar, Side};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::value::RawValue;

use crate::erased::AnyValue;

/// The body for a value that is read by `layout`. An error means that no form says this value.
pub(crate) fn submit(layout: &Layout, value: &dyn AnyValue) -> Result<Vec<u8>, String> {
    let json = serde_json::to_string(value).map_err(|error| error.to_string())?;
    let members: BTreeMap<String, &RawValue> = parse(&json)?;
    if has_unsaid_none(layout, &members) {
        return Err("a form with no item or tick says `Some` as well".to_owned());
    }
    let mut pairs = Vec::new();
    for (name, member) in &members {
        // What the type writes and does not read has no control.
        let Some(field) = find(layout, name) else { continue };
        let layout = field.shape().read();
        let texts = match layout.required(Side::Read).kind() {
            Kind::List(item) if member.get() != "null" => {
                let items: Vec<&RawValue> = parse(member.get())?;
                items.iter().map(|it| text(item.read(), it.get())).collect::<Result<_, _>>()?
            }
            Kind::List(_) => Vec::new(),
            _ => vec![text(layout, member.get())?],
        };
        // A list that is left out or left blank has its default, and an optional one is `None`.
        let is_list = matches!(layout.required(Side::Read).kind(), Kind::List(_));
        let is_optional = matches!(layout.kind(), Kind::Option(_));
        let is_unsaid = field.has_default() || (is_optional && member.get() != "null");
        if is_list && is_unsaid && texts.len() < 2 && texts.iter().all(String::is_empty) {
            return Err("no form says this list".to_owned());
        }
        let encoded = |text: &str| utf8_percent_encode(text, NON_ALPHANUMERIC).to_string();
        pairs.extend(texts.iter().map(|text| format!("{}={}", encoded(name), encoded(text))));
    }
    Ok(pairs.join("&").into())
}

fn parse<'a, T: serde::Deserialize<'a>>(json: &'a str) -> Result<T, String> {
    serde_json::from_str(json).map_err(|error| error.to_string())
}

/// Whether a flattened `Option` is `None`, though a form need not send any field of its record.
fn has_unsaid_none(layout: &Layout, members: &BTreeMap<String, &RawValue>) -> bool {
    let Kind::Record(record) = layout.required(Side::Read).kind() else { return false };
    let is_implied = |field: &Field| {
        let kind = field.shape().read().kind();
        matches!(kind, Kind::List(_) | Kind::Scalar(Scalar::Bool)) && !field.has_default()
    };
    let can_be_unsent = |field: &Field| {
        is_implied(field)
            || field.has_default()
            || matches!(field.shape().read().kind(), Kind::Option(_))
    };
    let (fields, is_absent) =
        (record.fields(), |field: &Field| !members.contains_key(field.name()));
    let mut flattened = fields.iter().filter(|field| field.is_flattened());
    // A field that is only written can have the name of one of these.
    (fields.iter().all(|it| can_be_unsent(it) || !is_absent(it))
        && fields.iter().any(|it| is_implied(it) && is_absent(it)))
        || flattened.any(|field| has_unsaid_none(field.shape().read(), members))
}

fn find(layout: &Layout, name: &str) -> Option<&'static Field> {
    let Kind::Record(record) = layout.required(Side::Read).kind() else { return None };
    let (flattened, own): (Vec<&Field>, Vec<&Field>) =
        record.fields().iter().partition(|field| field.is_flattened());
    // serde gives a name to the record's own field before any flattened one.
    let own = own.into_iter().find(|field| field.name() == name);
    own.or_else(|| flattened.into_iter().find_map(|field| find(field.shape().read(), name)))
}

/// What a person types for one JSON value.
fn text(layout: &Layout, json: &str) -> Result<String, String> {
    match layout.required(Side::Read).kind() {
        _ if json == "null" => Ok(String::new()),
        Kind::Scalar(Scalar::Bytes) => Ok(BASE64_STANDARD.encode(parse::<Vec<u8>>(json)?)),
        _ if json.starts_with('"') => parse(json),
        _ => Ok(json.to_owned()),
    }
}
