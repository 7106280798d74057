//! The limit on a body's size.

use conneg::{Content, negotiate};

use super::framework::*;
use crate::harness::client::Server;
use crate::harness::codings::{CODINGS, pack};
use crate::harness::samples::JSON;

const DEFAULT: usize = 2 * 1024 * 1024;

#[negotiate]
async fn length(text: Content<String>) -> usize {
    text.len() + 2
}

/// A JSON document of `size` bytes.
fn document(size: usize) -> Vec<u8> {
    format!("\"{}\"", "a".repeat(size - 2)).into_bytes()
}

/// The default limit, a lower one and a higher one.
fn servers() -> [(usize, Server); 3] {
    let app = || App::default().route("/", length).compressed();
    [
        (DEFAULT, app().serve()),
        (1000, app().limit(1000).serve()),
        (DEFAULT + 1000, app().limit(DEFAULT + 1000).serve()),
    ]
}

#[test]
fn a_body_at_the_limit_is_read() {
    for (limit, server) in servers() {
        let body = document(limit);
        server.post("/", JSON, &body).send().is(200, &limit.to_string());
        let chunked = server.request("POST", "/").with("content-type", JSON);
        chunked.chunks(body.chunks(50_000).chain([&b""[..]])).send().is(200, &limit.to_string());
    }
}

#[test]
fn a_declared_length_over_the_limit_is_refused_before_the_body_is_sent() {
    for (limit, server) in servers() {
        let request = server.request("POST", "/").with("content-type", JSON);
        request.with("content-length", (limit + 1).to_string()).send().problem(413, "json");
    }
}

#[test]
fn a_body_that_never_ends_is_refused_at_the_limit() {
    for (limit, server) in servers() {
        let request = server.request("POST", "/").with("content-type", JSON);
        request.chunks(document(limit + 1).chunks(50_000)).send().problem(413, "json");
    }
}

#[test]
fn the_limit_applies_after_decompression() {
    for (limit, server) in servers() {
        for coding in CODINGS {
            let post = |size| {
                let packed = pack(coding, &document(size));
                assert!(packed.len() < limit);
                server.post("/", JSON, packed).with("content-encoding", coding).send()
            };
            post(limit).is(200, &limit.to_string());
            post(limit + 1).problem(413, "json");
        }
    }
}
