//! The ETags of products: for writers that race, for nginx, and for a browser.

use std::sync::Barrier;
use std::time::Duration;

use serde_json::json;

use crate::chromium::Chromium;
use crate::http::{Answer, Site};
use crate::nginx;
use crate::program::Store;

const JSON: &str = "application/json";
const FIRST: &str = "/api/products/1";

fn put(site: &Site, path: &str, tag: &str, name: &str) -> Answer {
    let body = json!({ "Name": name, "Category": "Toys", "Price": 1.5 }).to_string();
    let headers = [("content-type", JSON), ("accept", JSON), ("if-match", tag)];
    site.send("PUT", path, &headers, body.as_bytes())
}

fn is_current(site: &Site, path: &str, tag: &str) -> bool {
    site.send("GET", path, &[("accept", JSON), ("if-none-match", tag)], b"").status == 304
}

fn tag(site: &Site, path: &str) -> String {
    site.get(path, JSON).header("etag").to_owned()
}

#[test]
fn a_write_outdates_its_product_and_the_list_and_nothing_else() {
    let store = Store::start(&[]);
    let paths = [FIRST, "/api/products", "/api/products/2"];
    let tags = paths.map(|path| tag(&store, path));
    let current = || [0, 1, 2].map(|at| is_current(&store, paths[at], &tags[at]));
    assert_eq!(current(), [true; 3]);

    let read_as_xml = store.get(FIRST, "text/xml");
    let written = put(&store, FIRST, read_as_xml.header("etag"), "Kite");
    assert_eq!(
        written.json(),
        json!({ "Id": 1, "Name": "Kite", "Category": "Toys", "Price": 1.5 })
    );
    assert_eq!((written.status, current()), (200, [false, false, true]));
    assert!(is_current(&store, FIRST, written.header("etag")));
    assert_eq!(put(&store, FIRST, &tags[0], "Late").status, 412);
    assert_eq!(put(&store, "/api/products/9", "*", "Nowhere").status, 404);

    store.upload("PUT", "text/csv", "Id,Name,Category,Price\n2,Top,Toys,1");
    assert!(!is_current(&store, paths[2], &tags[2]));
}

#[test]
fn a_restarted_store_has_new_tags() {
    let [before, after] = [(); 2].map(|()| Store::start(&[]));
    assert!(!is_current(&after, FIRST, &tag(&before, FIRST)));
}

#[test]
fn of_two_racing_writers_exactly_one_wins() {
    let store = Store::start(&[]);
    for _ in 0..50 {
        let (tag, start) = (tag(&store, FIRST), Barrier::new(2));
        let write = |name| {
            start.wait();
            (put(&store, FIRST, &tag, name).status, name)
        };
        let mut outcomes = std::thread::scope(|scope| {
            ["one", "other"]
                .map(|name| scope.spawn(move || write(name)))
                .map(|it| it.join().unwrap())
        });
        outcomes.sort_unstable();
        assert_eq!(outcomes.map(|(status, _)| status), [200, 412]);
        assert_eq!(store.get(FIRST, JSON).json()["Name"], outcomes[0].1);
    }
}

#[test]
fn a_cache_revalidates_each_representation() {
    let store = Store::start(&[]);
    let directives = "proxy_http_version 1.1; proxy_cache store; proxy_cache_valid 200 1s; \
                      proxy_cache_revalidate on;";
    let Some((_nginx, cache)) = nginx::start("revalidation", &store.url, directives) else {
        return;
    };
    let formats = [JSON, "text/xml", "text/csv"];
    // nginx counts whole seconds, and serves from the cache until its copy is older than one.
    let once_stale = |accept| loop {
        match cache.get(FIRST, accept) {
            response if response.header("x-cache") != "HIT" => break response,
            _ => std::thread::sleep(Duration::from_millis(100)),
        }
    };
    for expected in ["MISS", "REVALIDATED", "EXPIRED"] {
        if expected == "EXPIRED" {
            put(&store, FIRST, "*", "Kite");
        }
        for accept in formats {
            let response = once_stale(accept);
            assert_eq!(response.header("x-cache"), expected, "{accept}");
            assert_eq!(response.text(), store.get(FIRST, accept).text());
        }
    }
}

#[test]
fn a_tag_that_nginx_weakens_still_serves() {
    let store = Store::start(&[]);
    let directives =
        "gzip on; gzip_types *; gzip_min_length 1; proxy_set_header Accept-Encoding '';";
    let Some((_nginx, proxy)) = nginx::start("gzip", &store.url, directives) else { return };
    let response = proxy.send("GET", FIRST, &[("accept", JSON), ("accept-encoding", "gzip")], b"");
    let tag = response.header("etag");
    assert!(tag.starts_with("W/") && is_current(&proxy, FIRST, tag), "{tag}");
    assert_eq!(put(&proxy, FIRST, tag, "Kite").status, 200);
}

#[test]
fn a_browser_revalidates_and_never_shows_another_format() {
    let Some(mut browser) = Chromium::start("revalidation") else { return };
    let store = Store::start(&[]);
    browser.open(&format!("{}/", store.url));
    // A response that is revalidated has its body from the cache, so none of it is transferred.
    let mut fetch = |accept: &str| {
        browser.evaluate(&format!(
            "delete window.got; performance.clearResourceTimings();
             fetch({FIRST:?}, {{ headers: {{ accept: {accept:?} }} }})
                 .then(response => response.text()).then(text => window.got = text)"
        ));
        let entry = format!("performance.getEntriesByName(location.origin + {FIRST:?})[0]");
        browser.wait_for(&format!("'got' in window && {entry} !== undefined"));
        assert_eq!(browser.evaluate("got"), store.get(FIRST, accept).text());
        // The Resource Timing standard gives a 304 this size.
        browser.evaluate(&format!("{entry}.transferSize")) == 300
    };
    assert_eq!([JSON, JSON, "text/csv", "text/csv"].map(&mut fetch), [false, true, false, true]);
    put(&store, FIRST, "*", "Kite");
    assert!(!fetch("text/csv"));
}
