//! A copy of what negotiation reads of a request, for when the handler has consumed the request.

use std::cell::Cell;

use conneg_core::{ByteSet, Request};

use super::context::RequestParts;
use super::policy::Policy;

/// One is made for every request under a policy, so it is a single buffer.
pub(super) struct SavedRequest {
    /// The method, the path and the query, and then a line `name:value` for each header.
    bytes: Vec<u8>,
    /// Where each of the first three ends.
    ends: [usize; 3],
    has_query: bool,
    /// A `Compression` further in sets this.
    pub coding: Cell<Option<&'static str>>,
}

impl SavedRequest {
    pub fn of(request: &dyn RequestParts, policy: Option<&Policy>) -> Self {
        let mut saved = Self::new(request.method(), request.path(), request.query());
        request.for_each_header(&mut |name, value| {
            let is_standard = name.starts_with("accept")
                || name.starts_with("if-")
                || matches!(name, "content-type" | "x-requested-with");
            if is_standard || policy.is_some_and(|policy| policy.may_read_header(name)) {
                saved.add(name, value);
            }
        });
        saved.coding.set(request.response_coding());
        saved
    }

    /// A GET that asks for nothing, and so gets the first format.
    pub fn blank() -> Self {
        Self::new("GET", "/", None)
    }

    fn new(method: &str, path: &str, query: Option<&str>) -> Self {
        let mut bytes = Vec::with_capacity(256);
        let ends = [method, path, query.unwrap_or_default()].map(|text| {
            bytes.extend_from_slice(text.as_bytes());
            bytes.len()
        });
        Self { bytes, ends, has_query: query.is_some(), coding: Cell::new(None) }
    }

    /// No header's name has a colon in it, and no value a line end.
    pub fn add(&mut self, name: &str, value: &[u8]) {
        self.bytes.extend_from_slice(name.as_bytes());
        self.bytes.push(b':');
        self.bytes.extend_from_slice(value);
        self.bytes.push(b'\n');
    }
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or_default()
}

impl Request for SavedRequest {
    fn method(&self) -> &str {
        text(&self.bytes[..self.ends[0]])
    }

    fn path(&self) -> &str {
        text(&self.bytes[self.ends[0]..self.ends[1]])
    }

    fn query(&self) -> Option<&str> {
        self.has_query.then(|| text(&self.bytes[self.ends[1]..self.ends[2]]))
    }

    fn for_each_header<'a>(&'a self, visit: &mut dyn FnMut(&str, &'a [u8])) {
        let mut rest = &self.bytes[self.ends[2]..];
        while !rest.is_empty() {
            let end = ByteSet::of(*b"\n").position(rest);
            let colon = ByteSet::of(*b":").position(rest);
            visit(text(&rest[..colon]), &rest[colon + 1..end]);
            rest = &rest[end + 1..];
        }
    }
}

impl RequestParts for SavedRequest {
    fn response_coding(&self) -> Option<&'static str> {
        self.coding.get()
    }
}
