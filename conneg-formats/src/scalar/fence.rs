//! A body that was pasted from a chat or a README together with its Markdown code fence.

use conneg_core::ReadError;

/// Fails if `text` starts with a fence. No format has one there, but CSV would skip it as a title.
#[inline]
pub(crate) fn refuse(text: &str) -> Result<(), ReadError> {
    let start = text.trim_ascii_start();
    if start.starts_with("```") { Err(fenced(text, text.len() - start.len())) } else { Ok(()) }
}

#[cold]
fn fenced(text: &str, offset: usize) -> ReadError {
    let message =
        "the body is wrapped in a Markdown code fence; remove the lines that start with ```";
    ReadError::malformed(message).at_offset(text, offset)
}
