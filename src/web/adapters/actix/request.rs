//! What conneg reads of actix-web's requests.

use actix_web::dev::RequestHead;
use actix_web::http::header::{self, AcceptEncoding, ContentEncoding, Encoding};
use conneg_core::Request;

use crate::web::context::RequestParts;

/// The codings of actix-web's `Compress`.
const CODINGS: [Encoding; 5] = [
    Encoding::identity(),
    Encoding::brotli(),
    Encoding::gzip(),
    Encoding::deflate(),
    Encoding::zstd(),
];

pub(super) struct Head<'a>(pub &'a RequestHead);

impl Request for Head<'_> {
    fn method(&self) -> &str {
        self.0.method.as_str()
    }

    fn path(&self) -> &str {
        self.0.uri.path()
    }

    fn query(&self) -> Option<&str> {
        self.0.uri.query()
    }

    fn for_each_header<'a>(&'a self, visit: &mut dyn FnMut(&str, &'a [u8])) {
        self.0.headers.iter().for_each(|(name, value)| visit(name.as_str(), value.as_bytes()));
    }
}

impl RequestParts for Head<'_> {
    /// `Compress` leaves no trace on a request, so this is what it would choose if it is there.
    fn response_coding(&self) -> Option<&'static str> {
        let items = header::from_comma_delimited(self.0.headers.get_all(header::ACCEPT_ENCODING));
        let coding =
            match items.ok().and_then(|items| AcceptEncoding(items).negotiate(CODINGS.iter())) {
                Some(Encoding::Known(coding)) => coding,
                _ => ContentEncoding::Identity,
            };
        Some(coding.as_str())
    }
}
