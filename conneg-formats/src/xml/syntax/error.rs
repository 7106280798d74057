//! The errors of a body that is not well-formed XML.

use std::fmt::Display;

use conneg_core::ReadError;
use quick_xml::errors::{Error, IllFormedError};

#[cold]
pub(crate) fn malformed(cause: impl Display) -> ReadError {
    ReadError::malformed(format!("not well-formed XML: {cause}"))
}

/// quick-xml's messages can quote any length of input.
#[cold]
pub(super) fn reworded(error: Error) -> ReadError {
    match error {
        Error::IllFormed(IllFormedError::UnclosedReference) | Error::Escape(_) => {
            malformed("a bad reference; write a plain & as &amp;")
        }
        Error::Syntax(cause) => malformed(cause),
        Error::InvalidAttr(_) => malformed("an attribute is repeated, or is not name=\"value\""),
        other => malformed(ReadError::excerpt(&other.to_string())),
    }
}

/// `from_name` is what follows the `</`, and `open` the element that it should close.
#[cold]
pub(super) fn bad_end_tag(from_name: &str, open: Option<&str>) -> ReadError {
    let Some((name, _)) = from_name.split_once('>') else {
        return malformed("a tag is not closed");
    };
    let found = ReadError::excerpt(name);
    match open.map(ReadError::excerpt) {
        Some(expected) => malformed(format_args!("expected </{expected}>, found </{found}>")),
        None => malformed(format_args!("</{found}> closes nothing")),
    }
}
