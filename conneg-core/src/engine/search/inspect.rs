//! Checks by its layout what serde gives no account of.
//!
//! serde names only the first missing field. It also sets aside the fields of a flattened struct
//! and of a tagged enum, and does not say which of them was wrong.

use serde::de::Error;

use super::seen::{Entry, Seen};
use super::tokens;
use crate::body::{Finding, MAX_ERRORS, ReadError};
use crate::shape::members::Members;
use crate::shape::{Enum, Field, Kind, Layout, Scalar, Side, Tagging};

/// What is wrong with `seen`, in order.
#[cold]
pub(super) fn inspect(seen: &Seen, layout: &'static Layout) -> Vec<Finding> {
    let mut findings = Vec::new();
    value(seen, layout, &mut findings);
    findings
}

/// Fails if a type with this layout is sure to refuse `text`.
pub fn check_text(layout: &'static Layout, text: &str) -> Result<(), ReadError> {
    let finding = inspect(&Seen::Text(text.to_owned()), layout).pop();
    finding.and_then(|finding| finding.error).map_or(Ok(()), Err)
}

/// Adds what is wrong with a value of any kind.
#[cold]
fn value(seen: &Seen, layout: &'static Layout, findings: &mut Vec<Finding>) {
    if layout.has_deserialize_with() || findings.len() > MAX_ERRORS {
        return;
    }
    let mut refuse = |error| findings.push(Finding::new(Some(error), Vec::new()));
    let not = |expected: &str| ReadError::invalid_type(seen.unexpected(), &expected);
    match (layout.kind(), seen) {
        (_, Seen::Checked) | (Kind::Option(_), Seen::Null) | (Kind::Dynamic | Kind::Unit, _) => {}
        (Kind::Option(inner), _) => value(seen, inner.read(), findings),
        (Kind::Scalar(scalar), _) => single(seen, *scalar, layout).into_iter().for_each(refuse),
        (Kind::List(item), Seen::List(items)) => {
            for (index, seen) in items.iter().enumerate() {
                part(seen, item.read(), index, findings, |error| error.in_item(index));
            }
        }
        (Kind::Tuple(fields), Seen::List(items)) => in_order(items, fields, findings),
        // serde also reads a record, or a tag and its data, from a list.
        (Kind::Record(record), Seen::List(items)) => in_order(items, record.fields(), findings),
        (Kind::Enum(_), Seen::List(_)) => {}
        (Kind::List(_) | Kind::Tuple(_), _) => refuse(not("a sequence")),
        (Kind::Enum(choices), _) if choices.tagging() == Tagging::Untagged => {}
        (Kind::Enum(choices), Seen::Text(name)) if choices.tagging() == Tagging::External => {
            unknown_variant(choices, name).into_iter().for_each(refuse);
        }
        (Kind::Record(_) | Kind::Enum(_) | Kind::Map(..), Seen::Object(entries)) => {
            object(entries, layout, findings);
        }
        (Kind::Enum(choices), _) if choices.tagging() == Tagging::External => {
            refuse(not("variant identifier"));
        }
        (Kind::Record(_) | Kind::Enum(_) | Kind::Map(..), _) => refuse(not("a map")),
    }
}

/// Adds what is wrong with items that stand for these fields.
fn in_order(items: &[Seen], fields: &[Field], findings: &mut Vec<Finding>) {
    for (index, (seen, field)) in items.iter().zip(fields).enumerate() {
        if !field.has_deserialize_with() {
            part(seen, field.shape().read(), index, findings, |error| error.in_item(index));
        }
    }
}

/// Checks the part at `position`, and puts what is wrong with it in its `place`.
fn part(
    seen: &Seen,
    layout: &'static Layout,
    position: usize,
    findings: &mut Vec<Finding>,
    place: impl Fn(ReadError) -> ReadError,
) {
    let known = findings.len();
    value(seen, layout, findings);
    for finding in &mut findings[known..] {
        finding.error = finding.error.take().map(&place);
        finding.order.push(position);
    }
}

/// The error for a value that is not this scalar.
fn single(seen: &Seen, scalar: Scalar, layout: &Layout) -> Option<ReadError> {
    let expected = match (scalar, seen) {
        (Scalar::Integer { signed, bits }, _) => {
            let (least, most) = match signed {
                true => (i128::MIN >> (128 - bits), i128::MAX >> (128 - bits)),
                false => (0, i128::MAX >> 127_u8.saturating_sub(bits)),
            };
            if matches!(seen, Seen::Integer(number) if (least..=most).contains(number)) {
                return None;
            }
            &format!("{}{bits}", if signed { 'i' } else { 'u' })
        }
        (Scalar::Bool, Seen::Bool(_))
        | (Scalar::F32 | Scalar::F64, Seen::Integer(_) | Seen::Float(_))
        | (Scalar::Text, Seen::Text(_))
        | (Scalar::Bytes, Seen::Text(_) | Seen::List(_)) => return None,
        (Scalar::Char, Seen::Text(text)) if text.parse::<char>().is_ok() => return None,
        (Scalar::Decimal | Scalar::Token, _) if tokens::may_read(layout, seen) => return None,
        (Scalar::Decimal | Scalar::Token, _) => &tokens::expectation(layout)?,
        (Scalar::Bool, _) => "a boolean",
        (Scalar::F32 | Scalar::F64, _) => "f64",
        (Scalar::Char, _) => "a character",
        (Scalar::Text, _) => "a string",
        (Scalar::Bytes, _) => "a byte array",
    };
    Some(ReadError::invalid_type(seen.unexpected(), &expected))
}

fn unknown_variant(choices: &Enum, name: &str) -> Option<ReadError> {
    let names = || choices.variants().iter().map(|variant| variant.name()).collect::<Vec<_>>();
    (choices.variant(name).is_none() && !choices.takes_any_name())
        .then(|| ReadError::no_such_variant(name, &names()))
}

/// Adds the wrong and unknown members of an object, and then the missing ones.
fn object(entries: &[Entry], layout: &'static Layout, findings: &mut Vec<Finding>) {
    let members = Members::of(layout, Side::Read).select_all(|_, tag| {
        match &entries.iter().find(|entry| entry.name == tag.name)?.seen {
            Seen::Text(variant) => Some(variant),
            _ => None,
        }
    });
    let denies_unknown = members.parts().iter().any(|it| it.denies_unknown && it.common.is_binding);
    for &Entry { position, ref name, ref seen } in entries {
        let member = members.possible().find(|it| it.is_called(name) && !it.is_shadowed);
        let member = member.or_else(|| members.possible().find(|it| it.is_called(name)));
        let error = match (member.or_else(|| members.possible_maps().next()), seen) {
            _ if findings.len() > MAX_ERRORS => return,
            (_, Seen::Checked) => None,
            (Some(member), _) if !member.is_binding || member.has_deserialize_with() => None,
            // `#[serde(other)]` takes any name, and serde has checked a tag that it did not set aside.
            (Some(member), _) if member.tag_of.is_some() => None,
            (Some(member), _) => {
                part(seen, member.layout, position, findings, |error| error.in_field(name));
                None
            }
            (None, _) => denies_unknown.then(|| {
                let known = members.possible().filter(|member| member.tag_of.is_none());
                let known: Vec<_> = known.map(|member| member.name).collect();
                ReadError::no_such_field(name, &known)
            }),
        };
        findings
            .extend(error.map(|error| Finding::new(Some(error.in_field(name)), vec![position])));
    }
    let end = entries.last().map_or(0, |last| last.position + 1);
    for member in members.possible().filter(|member| member.is_required() && member.is_binding) {
        if !entries.iter().any(|entry| member.is_called(&entry.name)) {
            let error = ReadError::missing_field(member.name);
            findings.push(Finding::new(Some(error), vec![end]));
        }
    }
}
