//! Holds a Content-Type that a handler set itself against what was written.

use conneg_core::MediaType;
use http::HeaderValue;

use crate::web::problem::Problem;

/// A handler that sets Content-Type around a `Vec<u8>` or a `String` means it as the body, but it
/// has been written as a value. Only a label in the same syntax is still true.
pub(super) fn check_syntax(own: &str, written: &str) -> Result<(), Problem> {
    if has_same_syntax(own, written) {
        return Ok(());
    }
    Err(Problem::internal(format_args!(
        "the handler set Content-Type to {own}, but its value was written as {}; \
         to send bytes or text as they are, return the framework's own `Response`",
        essence(written)
    )))
}

/// The handler's label with the charset that the value is really in, if it states another. A label
/// with no charset is taken to mean UTF-8.
pub(super) fn with_true_charset(own: &str, written: &str) -> Option<HeaderValue> {
    let actual = parts(written).find_map(charset)?;
    if parts(own).find_map(charset).unwrap_or("utf-8").eq_ignore_ascii_case(actual) {
        return None;
    }
    let kept: Vec<_> =
        parts(own).filter(|part| !part.is_empty() && charset(part).is_none()).collect();
    format!("{}; charset={actual}", kept.join("; ")).parse().ok()
}

/// The media type and then each parameter. A semicolon inside quotes is part of a value.
fn parts(label: &str) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let ends_part = move |character| {
        is_quoted ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        character == ';' && !is_quoted
    };
    label.split(ends_part).map(str::trim)
}

fn charset(parameter: &str) -> Option<&str> {
    let (name, value) = parameter.split_once('=')?;
    name.trim().eq_ignore_ascii_case("charset").then(|| value.trim().trim_matches('"'))
}

pub(super) fn has_same_syntax(own: &str, written: &str) -> bool {
    let essences = [own, written].map(essence);
    let are_both = |syntax: &&str| {
        essences.iter().all(|label| MediaType::parse(label).is_ok_and(|it| it.has_syntax(syntax)))
    };
    essences[0].eq_ignore_ascii_case(essences[1]) || ["json", "xml"].iter().any(are_both)
}

fn essence(label: &str) -> &str {
    label.split(';').next().unwrap_or_default().trim()
}
