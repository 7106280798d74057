//! A handler's tables, for negotiation, for OpenAPI and for tests.

use conneg_core::shape::Shape;

use crate::list::Table;
use crate::web::extensions::HandlerList;
use crate::web::respond::ResponseMeta;

/// The media types of one handler. For a handler `product`, `product_endpoint()` returns it.
///
/// ```
/// #[conneg::formatters(Json(media_types = ["application/vnd.primes+json"]))]
/// async fn primes() -> Vec<u32> {
///     vec![2, 3, 5]
/// }
///
/// assert_eq!(primes_endpoint().answers(), ["application/vnd.primes+json"]);
/// assert!(primes_endpoint().bodies().is_empty());
/// ```
#[derive(Debug)]
#[cfg_attr(not(feature = "utoipa"), allow(dead_code, reason = "only OpenAPI reads all of it"))]
pub struct Endpoint {
    pub(in crate::web) writers: Table,
    pub(in crate::web) readers: Option<Table>,
    /// The list on the handler or on its controller, for a `Content` to find.
    pub(in crate::web) list: Option<HandlerList>,
    /// Whether a body may be read on a worker thread, also by an extractor that hides its type.
    pub(in crate::web) may_prepare: bool,
    /// Whether it takes a `Content`, and not just an extractor that might hold one.
    pub(in crate::web) surely_reads: bool,
    /// Whether the body is a list of the type that is read.
    pub(in crate::web) body_streams: bool,
    /// That of the type that is read, or `Dynamic` if the signature does not show it.
    pub(in crate::web) body_shape: fn() -> &'static Shape,
    pub(in crate::web) body_is_optional: bool,
    pub(in crate::web) meta: ResponseMeta,
    pub(in crate::web) takes_language: bool,
    pub(in crate::web) takes_preconditions: bool,
}

impl Endpoint {
    /// The media types that it responds in. Empty if it negotiates no value.
    #[doc(alias = "responses", alias = "produces")]
    pub fn answers(&self) -> Vec<&'static str> {
        if self.meta.writes { self.writers.media_types() } else { Vec::new() }
    }

    /// The media types of the bodies that it reads. Empty if it takes none.
    pub fn bodies(&self) -> Vec<&'static str> {
        self.readers.as_ref().map(Table::media_types).unwrap_or_default()
    }
}
