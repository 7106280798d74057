//! Turns an error with an empty or plain-text body into a problem, for `Policy::errors_as_problems`.
//! Each adapter asks [`is_plain`], takes the body in, and calls [`replace`].

use http::header::{CONTENT_ENCODING, CONTENT_TYPE};

use super::extensions::{IsNegotiated, PendingProblem};
use super::finalize::ResponseMut;
use super::problem::Problem;
use super::rendered::Body;

/// A longer text is a document, and no message.
const MAX_BYTES: u64 = 64 * 1024;

/// `length` is that of the body, if it is known.
pub(super) fn is_plain(response: &impl ResponseMut, length: Option<u64>) -> bool {
    let is_text = |label: &[u8]| {
        let essence = label.split(|byte| *byte == b';').next().unwrap_or_default();
        essence.trim_ascii().eq_ignore_ascii_case(b"text/plain")
    };
    response.status_number() >= 400
        && length.is_some_and(|length| length <= MAX_BYTES)
        && response.header_lines(&CONTENT_TYPE).all(is_text)
        && !response.has_header(&CONTENT_ENCODING)
        && !response.has_extension::<IsNegotiated>()
}

/// Makes `body` the detail of a problem for `finalize` to write, or puts it back if it is no text.
pub(super) fn replace(response: &mut impl ResponseMut, body: &[u8]) {
    match str::from_utf8(body) {
        Ok(text) => {
            let problem = Problem::new(response.status_number(), text.trim());
            response.insert_extension(PendingProblem(problem));
        }
        Err(_) => response.set_body(Body::Whole(body.to_vec())),
    }
}
