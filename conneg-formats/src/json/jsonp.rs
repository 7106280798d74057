//! `Jsonp`: JSON inside a call to a function that the URL names.

use conneg_core::{
    Charset, Formatter, MediaType, Output, Request, Stance, WriteError, WriteOnly, Writes,
};
use serde::Serialize;

use crate::json;

const KEY: &str = "callback";
const MAX_CALLBACK: usize = 128;

/// JSON as a call to the function that `?callback=` names, for a `<script>` tag.
///
/// It is on offer only for a GET with that parameter, and then wins. Any site can read such an
/// response with the visitor's cookies, so list it only for public data.
///
/// ```
/// #[conneg::formatters(Json, Jsonp)]
/// async fn rates() -> Vec<f64> {
///     vec![1.08]
/// }
///
/// assert!(rates_endpoint().answers().contains(&"text/javascript"));
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Jsonp;

impl Formatter for Jsonp {
    type Sides = WriteOnly;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "jsonp";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("text/javascript")];
    const CHARSETS: &'static [Charset] = &[Charset::UTF_8];
    const FILE_EXTENSION: &'static str = "js";
    const ESCAPES: bool = true;
    const USES_URL: bool = true;
    const STANCE: Option<fn(&dyn Request) -> Stance> = Some(stance);
}

fn stance(request: &dyn Request) -> Stance {
    match request.query_value(KEY).filter(|_| matches!(request.method(), "GET" | "HEAD")) {
        None => Stance::Withdrawn,
        Some(callback) if is_callback(&callback) => Stance::Wins,
        Some(_) => Stance::BadRequest(
            "the callback must be a JavaScript name such as app.onData, of at most 128 characters",
        ),
    }
}

fn is_callback(callback: &str) -> bool {
    let is_identifier = |part: &str| {
        part.starts_with(|first: char| !first.is_ascii_digit())
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$'))
    };
    callback.len() <= MAX_CALLBACK && callback.split('.').all(is_identifier)
}

impl<T: Serialize + ?Sized> Writes<T> for Jsonp {
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        open_call(output)?;
        json::writer::value(output.buffer(), value).map(|()| close_call(output))
    }
}

fn open_call(output: &mut Output<'_>) -> Result<(), WriteError> {
    let callback = output.query(KEY).filter(|callback| is_callback(callback));
    let callback =
        callback.ok_or_else(|| WriteError::new("JSONP needs a request with a callback"))?;
    // The comment keeps the client from choosing the first bytes, by which a file type is guessed.
    output.push_str(&format!("/**/{callback}("));
    Ok(())
}

fn close_call(output: &mut Output<'_>) {
    output.push_str(");");
    json::escape::characters(output, &['<', '>', '&', '\u{2028}', '\u{2029}']);
    json::escape::missing(output);
    output.add_header("x-content-type-options", "nosniff");
}
