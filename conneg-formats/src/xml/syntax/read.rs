//! Reads a whole value from a parsed document, or finds all that is wrong with it.

use std::cell::Cell;

use conneg_core::__private::{Body, Guesses};
use conneg_core::ReadError;
use conneg_core::engine::Target;

use super::document::Element;
use super::session::Session;
use super::value::{Mapping, Value};
use crate::scalar::date::DateOptions;

/// Reads `element` into `target`, if `check` accepts it.
pub(crate) fn read<M: Mapping>(
    mapping: &M,
    dates: DateOptions,
    element: Element<'_>,
    check: fn(Value<'_, M>) -> Result<(), ReadError>,
    target: &mut Target<'_>,
) -> Result<(), ReadError> {
    let (layout, guesses) = (target.layout(), &Guesses::default());
    let first = Session { mapping, dates, is_trial: Cell::new(false), guesses, guide: None };
    let body =
        Body { size: element.document.source.len(), guesses: Some(guesses), check_syntax: None };
    let outcome = check(Value::new(&first, element, layout)).and_then(|()| {
        target.read_body(body, &mut |pass| {
            let session = Session { is_trial: Cell::new(false), guide: pass.guide(), ..first };
            let mut value = Value::new(&session, element, layout);
            pass.read_source(&mut value).map_err(|error| element.locate(error))
        })
    });
    outcome
        .map_err(|error| without_repeated_name(element.document.with_lines(element.locate(error))))
}

/// Takes the path off an error about a field of the root, if its message names that field already.
#[cold]
fn without_repeated_name(all: ReadError) -> ReadError {
    let name = all.named_field().filter(|name| all.path().as_deref() == Some(name));
    let (Some(name), Some((line, column))) = (name, all.position()) else { return all };
    let first = all.without_place().at(line, column).under(name);
    let joined = all.errors().skip(1).cloned().fold(first, ReadError::and);
    if all.has_more() { joined.with_more() } else { joined }
}
