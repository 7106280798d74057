//! What stands before the root element: the declaration and the DOCTYPE.

use std::borrow::Cow;

use conneg_core::{Input, ReadError};
use quick_xml::Reader;
use quick_xml::events::Event;

/// The body as text, with the XML declaration as the last word on its charset.
pub(crate) fn decoded<'a>(input: &Input<'a>) -> Result<Cow<'a, str>, ReadError> {
    let text = input.text_or(declared_charset(input.bytes()).as_deref())?;
    crate::scalar::fence::refuse(&text).map(|()| text)
}

pub(crate) fn declared_charset(bytes: &[u8]) -> Option<String> {
    let bytes = Some(bytes.trim_ascii_start()).filter(|bytes| bytes.starts_with(b"<?xml"))?;
    let declaration = str::from_utf8(&bytes[..=memchr::memchr(b'>', bytes)?]).ok()?;
    let Ok(Event::Decl(declaration)) = Reader::from_str(declaration).read_event() else {
        return None;
    };
    let charset = declaration.encoding()?.ok()?.to_ascii_lowercase();
    // It was just read as ASCII, so it is not wide. .NET says UTF-16 of any XML built as a string.
    (!["utf-16", "utf-32", "unicode"].iter().any(|wide| charset.starts_with(wide)))
        .then_some(charset)
}

/// Refuses a DOCTYPE that would change the document's content, since that is not applied.
pub(super) fn check_doctype(doctype: &str) -> Result<(), ReadError> {
    // In a list of attributes, only a default value is quoted.
    let has_default =
        |list: &str| list.matches(['"', '\'', '>']).next().is_some_and(|at| at != ">");
    if doctype.contains("<!ENTITY") {
        Err(ReadError::malformed("a DOCTYPE that defines entities is not accepted"))
    } else if doctype.split("<!ATTLIST").skip(1).any(has_default) {
        Err(ReadError::malformed(
            "a DOCTYPE that gives an attribute a default is not accepted; write the attribute itself",
        ))
    } else {
        Ok(())
    }
}
