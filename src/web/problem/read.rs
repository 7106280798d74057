//! Reads a problem back from its JSON or XML document, for a client.

use conneg_core::shape::Shape;
use conneg_core::{
    Dynamic, Formatter, Input, MediaType, ReadError, ReadOnly, Reads, Representable,
};
use conneg_formats::__private::problem_members;
use conneg_formats::{Json, Xml};
use serde::de::{Deserialize, Deserializer, Error};
use serde_json::{Map, Value};

use super::{ERRORS, MORE_ERRORS, Problem};
use crate::list::Plain;

/// conneg's own members that are not text, which XML does not show.
const NOT_TEXT: [&str; 5] = ["status", "row", "line", "column", MORE_ERRORS];

/// So that [`read`](crate::read) takes one, under the Content-Type that it came with.
#[diagnostic::do_not_recommend]
impl Representable for Problem {
    type Item = Self;
    type List = (Plain<Json>, Plain<ProblemXml>);
    const SHAPE: &'static Shape = Dynamic::SHAPE;

    fn for_each_item(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
    }
}

/// From the JSON document, which must have a `status`.
impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_members(Map::deserialize(deserializer)?)
    }
}

/// Reads the XML of RFC 9457, whose lists and numbers are not spelled as [`Xml`] spells them.
pub struct ProblemXml;

impl Formatter for ProblemXml {
    type Sides = ReadOnly;
    const DEFAULT: Self = Self;
    const NAME: &'static str = Xml::NAME;
    const MEDIA_TYPES: &'static [MediaType<'static>] = Xml::MEDIA_TYPES;
    const SUFFIX: Option<&'static str> = Xml::SUFFIX;
}

impl Reads<Problem> for ProblemXml {
    fn read(&self, input: &Input<'_>) -> Result<Problem, ReadError> {
        let mut members = problem_members(input)?;
        restore_numbers(&mut members);
        from_members(members)
    }
}

fn from_members<E: Error>(mut members: Map<String, Value>) -> Result<Problem, E> {
    let status = members.remove("status").ok_or_else(|| E::missing_field("status"))?;
    let status = status.as_u64().filter(|status| (100..1000).contains(status));
    let status = status.ok_or_else(|| E::custom("a problem's status has three digits"))?;
    // RFC 9457 has a client ignore a standard member of another type.
    let mut text = |name| Some(members.remove(name)?.as_str()?.to_owned());
    let mut problem = Problem::new(status as u16, text("detail").unwrap_or_default());
    (problem.0.title, problem.0.type_uri) = (text("title"), text("type"));
    problem.0.instance = text("instance");
    problem.0.fields = members.into_iter().collect();
    Ok(problem)
}

fn restore_numbers(members: &mut Map<String, Value>) {
    for name in NOT_TEXT {
        let typed = |text: &str| {
            text.parse::<u64>().map(Value::from).or(text.parse::<bool>().map(Value::from)).ok()
        };
        if let Some(value) =
            members.get(name).and_then(Value::as_str).and_then(|it| typed(it.trim()))
        {
            members.insert(name.to_owned(), value);
        }
    }
    let errors = members.get_mut(ERRORS).and_then(Value::as_array_mut).into_iter().flatten();
    errors.filter_map(Value::as_object_mut).for_each(restore_numbers);
}
