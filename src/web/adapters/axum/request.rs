//! What conneg reads of axum's requests.

use axum::extract::Request;
use http::HeaderName;
use http::request::Parts;

use crate::web::context::RequestParts;
use crate::web::extensions::ResponseCoding;

macro_rules! request_parts {
    ($request:ty, $($call:tt)*) => {
        impl RequestParts for $request {
            #[inline]
            fn has_line(&self, name: &HeaderName, test: fn(&[u8]) -> bool) -> bool {
                self.headers $($call)*.get_all(name).iter().any(|line| test(line.as_bytes()))
            }

            fn response_coding(&self) -> Option<&'static str> {
                self.extensions $($call)*.get().map(|ResponseCoding(coding)| *coding)
            }
        }
    };
}

request_parts!(Parts,);
request_parts!(Request, ());
