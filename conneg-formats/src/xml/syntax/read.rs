//! Reads a whole value from a parsed document, or finds all that is wrong with it.

use std::marker::PhantomData;

use conneg_core::__private::is_locating;
use conneg_core::{ReadError, Representable, reread};
use serde::de::DeserializeOwned;

use super::document::Element;
use super::session::{Attempts, Session};
use super::value::{Mapping, Value};
use crate::scalar::date::DateOptions;

/// The search for more errors passes the same outer elements again for each error. It may look at
/// this many of their attributes and unknown children, and at one more for each byte of the body.
const LEAST_WORK: usize = 1 << 20;

/// Reads a `T` from `element`, if `check` accepts that.
pub(crate) fn read<T: DeserializeOwned + Representable, M: Mapping>(
    mapping: &M,
    dates: DateOptions,
    element: Element<'_>,
    check: fn(Value<'_, M>) -> Result<(), ReadError>,
) -> Result<T, ReadError> {
    let (layout, attempts) = (T::SHAPE.read(), Attempts::default());
    let session = Session::new(mapping, dates, &attempts);
    let value = Value::new(&session, element, layout);
    let find_all = |first| {
        reread(layout, first, |pass| {
            if attempts.work.get() > LEAST_WORK + element.document.source.len() {
                pass.stop();
            }
            let take_skipped = || pass.take_skipped();
            let mut session = Session::new(mapping, dates, &attempts);
            session.take_skipped = Some(&take_skipped);
            pass.read(Value::new(&session, element, layout)).map_err(|error| element.locate(error))
        })
    };
    check(value)
        .and_then(|()| match attempts.run(&|| value.read(PhantomData)) {
            Ok(value) if !is_locating() => Ok(value),
            first => {
                find_all(first.err().unwrap_or_else(|| ReadError::mismatch("a rule is broken")))
            }
        })
        .map_err(|error| without_repeated_name(element.document.with_lines(element.locate(error))))
}

/// Takes the path off an error about a field of the root, if its message names that field already.
#[cold]
fn without_repeated_name(all: ReadError) -> ReadError {
    let is_it = |name: &String| all.detail().starts_with(&format!("the field \"{name}\" is "));
    let (Some(name), Some((line, column))) = (all.path().filter(is_it), all.position()) else {
        return all;
    };
    let first = ReadError::mismatch(all.detail()).at(line, column).under(&name);
    let joined = all.errors().skip(1).cloned().fold(first, ReadError::and);
    if all.has_more() { joined.with_more() } else { joined }
}
