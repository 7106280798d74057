//! What real clients send.

use axum::body::Body;
use axum::http::Request;
use axum::routing::get;
use conneg::formats::{Html, Json, Xml};
use conneg::{Charset, Entry, Formatter, Languages, Negotiate, Negotiator, Offers, RequestHead};
use serde::Deserialize;
use tower::ServiceExt;

use crate::{accepting, outcome};

#[derive(Deserialize)]
struct Sent {
    client: String,
    header: String,
    value: String,
}

/// Checks every line for `header` against the answer beside the start of its client's name.
fn check(header: &str, expected: &[(&str, &str)], answer: impl Fn(&str) -> String) {
    let lines = include_str!("../data/client-headers.jsonl").lines();
    let all: Vec<Sent> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    let sent: Vec<_> = all.iter().filter(|sent| sent.header == header).collect();
    assert_eq!(sent.len(), expected.len());
    for (Sent { client, value, .. }, (name, expected)) in sent.into_iter().zip(expected) {
        assert!(client.starts_with(name), "{client} is not {name}");
        assert_eq!(answer(value), *expected, "{client}: {value}");
    }
}

#[test]
fn accept() {
    const OFFERS: Offers<'_> =
        Offers::new(&[Entry::of::<Json>(), Entry::of::<Xml>(), Entry::of::<Html>()]);
    #[rustfmt::skip]
    let expected = [
        ("Chrome 131", "html"), ("Firefox 132", "html"), ("Chrome 88", "json"), ("Firefox 128", "json"),
        ("Safari 17", "json"), ("Browser script", "json"), ("Browser fetch", "json"), ("Old Chrome", "xml"),
        ("Internet Explorer", "json"), ("jQuery, dataType", "json"), ("jQuery with", "json"), ("axios", "json"),
        ("AngularJS", "json"), ("curl", "json"), ("HTTPie", "json"), ("Postman", "json"), ("Java", "html"),
        ("Excel", "json"), ("Googlebot", "html"), ("Bingbot", "json"), ("Slack", "json"), ("Liferea", "xml"),
        ("rss-parser", "406"), ("Prometheus", "json"), ("kubectl", "json"), ("GitHub", "406"),
        ("ActivityPub", "406"), ("Mastodon", "html"), ("Turbo", "html"), ("htmx", "json"),
    ];
    check("Accept", &expected, |value| {
        let lenient = Negotiator::new().negotiate(&accepting(value), OFFERS).unwrap();
        let strict = Negotiator::new().strict(true).negotiate(&accepting(value), OFFERS);
        assert_eq!(lenient.name(), strict.map_or("json", |choice| choice.name()));
        strict
            .map_or_else(|refusal| refusal.status().to_string(), |choice| choice.name().to_owned())
    });
}

#[test]
fn accept_language() {
    let languages = Languages::new(["de", "en", "es", "zh-Hant", "zh-Hans"]);
    let expected = [
        ("Chrome, Latin", "es"),
        ("Chrome, Simplified", "zh-Hans"),
        ("Safari", "en"),
        // Its decimal comma reads as `en;q=0`, which leaves `*`.
        ("QupZilla", "de"),
        ("Unnamed", "es"),
    ];
    check("Accept-Language", &expected, |value| {
        languages.choose(&RequestHead::get("/").with("Accept-Language", value)).to_owned()
    });
}

#[test]
fn accept_charset() {
    const CHARSETS: &[Charset] = &[Charset::UTF_16, Charset::UTF_8];
    const OFFERS: Offers<'_> = Offers::new(&[Entry::new("json", Json::MEDIA_TYPES, CHARSETS)]);
    check("Accept-Charset", &[("Chrome", "utf-8"), ("Firefox", "utf-8")], |value| {
        let request = RequestHead::get("/").with("Accept-Charset", value);
        Negotiator::new().negotiate(&request, OFFERS).unwrap().charset().unwrap().to_string()
    });
}

#[test]
fn accept_encoding() {
    let app =
        axum::Router::new().route("/", get("words ".repeat(50))).layer(conneg::Compression::new());
    let runtime = tokio::runtime::Runtime::new().unwrap();
    #[rustfmt::skip]
    let expected = [
        ("Chrome", "zstd"), ("Safari", "br"), ("HTTPie", "gzip"), ("python-requests", "gzip"), ("wget", "none"),
        ("OkHttp", "gzip"), ("Go", "gzip"), ("Ruby", "gzip"), ("Bingbot", "none"),
    ];
    check("Accept-Encoding", &expected, |value| {
        let request =
            Request::get("/").header("Accept-Encoding", value).body(Body::empty()).unwrap();
        let response = runtime.block_on(app.clone().oneshot(request)).unwrap();
        response
            .headers()
            .get("Content-Encoding")
            .map_or("none", |coding| coding.to_str().unwrap())
            .to_owned()
    });
}

#[test]
fn one_setting_sends_browsers_the_first_offer_and_changes_nothing_else() {
    const WITH_PAGE: Offers<'_> =
        Offers::new(&[Entry::of::<Json>(), Entry::of::<Xml>(), Entry::of::<Html>()]);
    let negotiator = Negotiator::new().browsers_get_first(true);
    let lines = include_str!("../data/client-headers.jsonl").lines();
    let all = lines.map(|line| serde_json::from_str::<Sent>(line).unwrap());
    let mut changed = Vec::new();
    for Sent { client, value, .. } in all.filter(|sent| sent.header == "Accept") {
        let request = accepting(value);
        if outcome(&negotiator, &request) != outcome(&Negotiator::new(), &request) {
            assert_eq!(outcome(&negotiator, &request), Ok("application/json"));
            assert_eq!(negotiator.negotiate(&request, WITH_PAGE).unwrap().name(), "html");
            changed.push(client.split(' ').next().unwrap().to_owned());
        }
    }
    assert_eq!(changed, ["Chrome", "Firefox", "Old", "Googlebot"]);

    let browser = "text/html,application/xhtml+xml,text/csv;q=0.9,*/*;q=0.8";
    let refusing = accepting(format!("{browser},application/json;q=0"));
    assert_eq!(outcome(&negotiator, &refusing), Ok("application/xml"));
    let mapped = negotiator.mapping(conneg::Mapping::query_name("format"));
    let request = RequestHead::get("/?format=xml").with("Accept", browser);
    assert_eq!(outcome(&mapped, &request), Ok("application/xml"));
}
