//! A request as negotiation sees it, whatever framework it came from.

use crate::header::summary::HeaderSummary;
use crate::url::query_value;

/// The parts of a request that negotiation reads.
///
/// [`RequestHead`] implements it, as do the `http` crate's `Request` and `request::Parts` when a
/// web framework's feature is on.
///
/// ```
/// use conneg::{Request, RequestHead};
///
/// let request = RequestHead::get("/search?q=caf%C3%A9").with("Accept", "text/csv");
/// assert_eq!(request.query_value("q").as_deref(), Some("café"));
/// assert_eq!(request.header("accept"), Some(&b"text/csv"[..]));
/// ```
pub trait Request {
    /// The method, such as `GET`.
    fn method(&self) -> &str;

    /// The URL's path, as it was sent.
    fn path(&self) -> &str;

    /// The URL's query, as it was sent, without the `?`.
    fn query(&self) -> Option<&str>;

    /// Calls `visit` with the name and value of each header line. Lines of one name keep their order.
    fn for_each_header<'a>(&'a self, visit: &mut dyn FnMut(&str, &'a [u8]));

    /// The first line of a header.
    fn header(&self, name: &str) -> Option<&[u8]> {
        let mut first = None;
        self.for_each_header(&mut |found, line| {
            if first.is_none() && found.eq_ignore_ascii_case(name) {
                first = Some(line);
            }
        });
        first
    }

    /// A method, so that the walk is compiled into each implementation, and one can keep its result.
    #[doc(hidden)]
    fn header_summary(&self) -> HeaderSummary<'_> {
        let mut summary = HeaderSummary::default();
        self.for_each_header(&mut |name, line| summary.add(name, line));
        summary
    }

    /// The decoded value of a query key, in any case, that is given exactly once.
    fn query_value(&self, key: &str) -> Option<String> {
        query_value(self.query()?, key).map(|value| value.into_string())
    }
}

/// A [`Request`] built by hand, for use with no web framework.
///
/// ```
/// use conneg::{Request, RequestHead};
///
/// let request = RequestHead::new("PUT", "/products?dry=1").with("Content-Type", "text/csv");
/// assert_eq!((request.path(), request.query()), ("/products", Some("dry=1")));
/// ```
#[derive(Debug, Clone)]
pub struct RequestHead {
    method: String,
    url: String,
    headers: Vec<(String, Vec<u8>)>,
}

impl RequestHead {
    /// A request with no headers. `url` is a path with an optional query.
    pub fn new(method: impl Into<String>, url: impl Into<String>) -> Self {
        Self { method: method.into(), url: url.into(), headers: Vec::new() }
    }

    /// A GET with no headers.
    pub fn get(url: impl Into<String>) -> Self {
        Self::new("GET", url)
    }

    /// Adds a header line.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl AsRef<[u8]>) -> Self {
        self.headers.push((name.into(), value.as_ref().to_vec()));
        self
    }
}

impl Request for RequestHead {
    fn method(&self) -> &str {
        &self.method
    }

    fn path(&self) -> &str {
        self.url.split_once('?').map_or(&self.url, |(path, _)| path)
    }

    fn query(&self) -> Option<&str> {
        self.url.split_once('?').map(|(_, query)| query)
    }

    #[inline]
    fn for_each_header<'a>(&'a self, visit: &mut dyn FnMut(&str, &'a [u8])) {
        self.headers.iter().for_each(|(name, value)| visit(name, value));
    }
}

#[cfg(feature = "http")]
macro_rules! http_request {
    ([$($generics:tt)*] $request:ty, $($call:tt)*) => {
        impl<$($generics)*> Request for $request {
            fn method(&self) -> &str {
                self.method $($call)*.as_str()
            }

            fn path(&self) -> &str {
                self.uri $($call)*.path()
            }

            fn query(&self) -> Option<&str> {
                self.uri $($call)*.query()
            }

            #[inline]
            fn for_each_header<'a>(&'a self, visit: &mut dyn FnMut(&str, &'a [u8])) {
                for (name, value) in self.headers $($call)*.iter() {
                    visit(name.as_str(), value.as_bytes());
                }
            }

            #[inline]
            fn header_summary(&self) -> HeaderSummary<'_> {
                HeaderSummary::of_map(&self.headers $($call)*)
            }
        }
    };
}

#[cfg(feature = "http")]
http_request!([] http::request::Parts,);
#[cfg(feature = "http")]
http_request!([B] http::Request<B>, ());
