//! Mappings by query, extension, header and media range.

use conneg::{Map, Mapping, Match, MediaType, Negotiate, Negotiator, Request, RequestHead, Weight};

use crate::{USUAL, accepting, outcome};

#[test]
fn a_query_names_any_formatter() {
    let lenient = Negotiator::new().mapping(Mapping::query_name("format"));
    let strict = lenient.clone().strict(true);
    let cases = [
        ("/?format=csv", "text/csv", Ok("text/csv")),
        ("/?a=1&FORMAT=%58ml", "application/xml", Ok("application/xml")),
        ("/?format=yaml", "text/json", Err(406)),
        ("/?format=", "text/json", Ok("text/json")),
        ("/?format=csv&format=csv", "text/json", Ok("text/json")),
        ("/?format=%", "text/json", Err(406)),
    ];
    for (url, leniently, strictly) in cases {
        let request = RequestHead::get(url).with("Accept", "text/json");
        assert_eq!(
            (outcome(&lenient, &request), outcome(&strict, &request)),
            (Ok(leniently), strictly),
            "{url}"
        );
    }
}

#[test]
fn a_media_range_maps_at_its_own_weight() {
    let negotiator =
        Negotiator::new().mapping(Mapping::media_range("text/html", "application/json"));
    let cases = [
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "application/json"),
        ("TEXT/HTML;q=0.5, text/xml;q=0.5", "application/json"),
        ("text/html;q=0.5, text/xml;q=0.6", "text/xml"),
        ("text/html;q=0, text/csv;q=0.001", "text/csv"),
        ("text/*", "text/json"),
    ];
    for (accept, expected) in cases {
        assert_eq!(outcome(&negotiator, &accepting(accept)), Ok(expected), "{accept}");
    }
}

#[test]
fn an_extension_needs_a_name_before_it() {
    let negotiator = Negotiator::new().mapping(Mapping::extension(".csv", "text/csv"));
    assert_eq!(outcome(&negotiator, &RequestHead::get("/a.b.CSV?c=d")), Ok("text/csv"));
    for path in ["/.csv", "/..csv", "/acsv", "/a.csv/b", "/a?b=.csv", "/é.cs"] {
        assert_eq!(outcome(&negotiator, &RequestHead::get(path)), Ok("application/json"), "{path}");
    }
    assert_eq!(negotiator.path_extensions(), ["csv"]);
}

struct SpreadsheetsGetCsv;

impl Map for SpreadsheetsGetCsv {
    fn map(&self, request: &dyn Request) -> Option<Match<'_>> {
        let found = Match::new(MediaType::new("text/csv"), Weight::new(0.8));
        request.header("X-Client")?.starts_with(b"sheet").then_some(found)
    }

    fn headers(&self) -> &[&str] {
        &["X-Client"]
    }
}

#[test]
fn a_mapping_of_ones_own_has_a_weight_and_joins_vary() {
    let negotiator = Negotiator::new().mapping(Mapping::custom(SpreadsheetsGetCsv));
    assert_eq!(
        outcome(&negotiator, &accepting("text/xml;q=0.8").with("x-client", "sheets")),
        Ok("text/csv")
    );
    assert_eq!(
        outcome(&negotiator, &accepting("text/xml;q=0.9").with("x-client", "sheets")),
        Ok("text/xml")
    );
    assert_eq!(negotiator.vary(USUAL).to_string(), "Accept, Accept-Charset, X-Client");
}

#[test]
fn a_link_replaces_what_other_mappings_would_read() {
    let by_name = Mapping::query_name("format");
    let by_extension =
        [Mapping::extension("csv", "text/csv"), Mapping::extension("xml", "application/xml")];
    let link = |mappings: &[Mapping], url: &str| {
        let negotiator = mappings.iter().cloned().fold(Negotiator::new(), Negotiator::mapping);
        negotiator.link(&RequestHead::get(url), USUAL.iter().last().unwrap())
    };
    assert_eq!(
        link(std::slice::from_ref(&by_name), "/a/b?page=2&format=html").as_deref(),
        Some("?page=2&format=csv")
    );
    assert_eq!(
        link(&by_extension, "/a/javascript:b.xml?page=2").as_deref(),
        Some("./javascript:b.csv?page=2")
    );
    assert_eq!(
        link(&[by_name, by_extension[1].clone()], "/a/b.xml").as_deref(),
        Some("./b?format=csv")
    );
    assert_eq!(link(&by_extension[1..], "/a/b"), None);
}
