//! A field of a form whose value comes as JSON, as Retrofit and Spring's clients send it.

use conneg_core::ReadError;
use conneg_core::shape::Field;

use super::fields::{is_list, text};
use super::parts::Part;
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
        json::read::check_form(&value).map_err(|error| error.locate(&value))?;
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
