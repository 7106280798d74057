//! A field of a form whose value comes as JSON, as Retrofit and Spring's clients send it.

use conneg_core::shape::{Field, Layout};
use conneg_core::{Pass, ReadError};
use serde::de::IgnoredAny;

use super::fields::{is_list, text};
use super::parts::Part;
use crate::guide::{Bookmark, Guide};
use crate::json;
use crate::members::is_called;

/// One JSON value from the `parts` for a field. A list comes whole, or with a part for each item.
pub(super) fn joined(
    field: &Field,
    parts: &[&Part<'_>],
    has_others: bool,
) -> Result<Option<String>, ReadError> {
    let mut values = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let (Part { head, .. }, value) = (part, text(part, None)?);
        if !head.is_json() && !value.trim_ascii_start().starts_with(['{', '[']) {
            return Err(ReadError::expected("a part in JSON", &value));
        }
        let suffix = head.name.find('[').filter(|_| !is_called(field, &head.name));
        if suffix
            .is_some_and(|at| head.name[at..] != *"[]" && head.name[at..] != format!("[{index}]"))
        {
            return Err(ReadError::expected(
                "the parts in JSON under one name, or in order",
                &head.name,
            ));
        }
        json::read::value::<IgnoredAny>(&value, Layout::DYNAMIC)?;
        values.push(value);
    }
    let is_whole = |value: &str| value.starts_with('[') || value == "null";
    match values.as_slice() {
        [] => Ok(None),
        _ if has_others => Err(ReadError::mismatch("some of its parts are JSON and some are not")),
        [only] if !is_list(field) || is_whole(only.trim_ascii()) => Ok(values.pop()),
        _ if is_list(field) => Ok(Some(format!("[{}]", values.join(",")))),
        _ => Err(ReadError::mismatch("expected one value, found several")),
    }
}

/// A form's later passes guide the JSON reader. Offsets are those of one part, so none is kept.
impl Guide for Pass<'_> {
    fn expected(&self) -> &'static Layout {
        Pass::expected(self)
    }

    fn may_be_number(&self) -> bool {
        Pass::may_be_number(self)
    }

    fn may_be_float(&self) -> bool {
        Pass::may_be_float(self)
    }

    #[cfg(any(feature = "cbor", feature = "msgpack"))]
    fn may_be_address(&self) -> bool {
        Pass::may_be_address(self)
    }

    fn take_skipped(&self) -> usize {
        Pass::take_skipped(self)
    }

    fn jump(&self, _: usize) -> Option<Bookmark> {
        None
    }

    fn keep(&self, _: usize, _: Bookmark) {}

    fn end_pass(&self, _: usize) {}
}
