//! What conneg reads of axum's requests.

use axum::extract::Request;
use http::request::Parts;

use crate::web::context::RequestParts;
use crate::web::extensions::ResponseCoding;

impl RequestParts for Parts {
    fn response_coding(&self) -> Option<&'static str> {
        self.extensions.get().map(|ResponseCoding(coding)| *coding)
    }
}

impl RequestParts for Request {
    fn response_coding(&self) -> Option<&'static str> {
        self.extensions().get().map(|ResponseCoding(coding)| *coding)
    }
}
