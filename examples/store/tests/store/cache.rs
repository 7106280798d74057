//! The store behind a real cache.

use crate::http::Answer;
use crate::nginx;
use crate::program::Store;

/// Every combination of these. An empty value leaves the header out.
fn requests() -> Vec<Vec<(&'static str, &'static str)>> {
    let headers: [(_, &[_]); 5] = [
        ("accept", &["", "application/json", "text/xml", "text/csv", "text/vcard, */*;q=0.1"]),
        ("accept-charset", &["", "utf-16"]),
        ("accept-language", &["", "de", "zh-TW"]),
        ("accept-encoding", &["", "gzip", "br;q=0.5, zstd"]),
        ("x-requested-with", &["", "XMLHttpRequest"]),
    ];
    headers.into_iter().fold(vec![Vec::new()], |requests, (name, values)| {
        let with = |request: &Vec<_>, value: &'static str| {
            request.iter().copied().chain((!value.is_empty()).then_some((name, value))).collect()
        };
        requests
            .iter()
            .flat_map(|request| values.iter().map(|value| with(request, value)))
            .collect()
    })
}

fn representation(answer: &Answer) -> (u16, [&str; 3], &[u8]) {
    let names = ["content-type", "content-language", "content-encoding"];
    (answer.status, names.map(|name| answer.header(name)), &answer.body)
}

#[test]
fn a_cache_has_hits_and_never_gives_a_wrong_representation() {
    let store = Store::start(&[]);
    let directives = "proxy_http_version 1.1; proxy_cache store; proxy_cache_valid any 10m;";
    let Some((_nginx, cache)) = nginx::start("a cache", &store.url, directives) else { return };
    let paths = ["/api/products", "/api/products/9", "/api/contacts/1.xml", "/api/greeting"];
    for path in paths {
        let requests = requests();
        let direct: Vec<_> =
            requests.iter().map(|sent| store.send("GET", path, sent, b"")).collect();
        for is_warm in [false, true] {
            for (headers, expected) in requests.iter().zip(&direct) {
                let cached = cache.send("GET", path, headers, b"");
                assert_eq!(representation(&cached), representation(expected), "{path} {headers:?}");
                assert!(!is_warm || cached.header("x-cache") == "HIT", "{path} {headers:?}");
            }
        }
    }
}
