//! The negotiator, mappings and what they are made of.

use conneg::formats::Json;
use conneg::{
    Charset, Choice, Entry, Languages, Map, Mapping, Match, MediaType, Negotiate, Negotiator,
    Offer, Offers, Reason, Refusal, Request, RequestHead, Vary, Weight,
};

const CSV: MediaType<'static> = MediaType::new("text/csv");
const ENTRIES: &[Entry<'static>] = &[
    Entry::new("xml", &[MediaType::new("application/xml")], &[Charset::UTF_8, Charset::UTF_16]),
    Entry::of::<Json>(),
    Entry::new("csv", &[CSV], &[Charset::UTF_8]),
];
const OFFERS: Offers<'static> = Offers::new(ENTRIES);

fn choose(negotiator: &dyn Negotiate, request: &dyn Request) -> (&'static str, Reason) {
    let choice = negotiator.negotiate(request, OFFERS).unwrap();
    (choice.name(), choice.reason())
}

fn asking(name: &str, value: &str) -> RequestHead {
    RequestHead::new("POST", "/").with(name, value)
}

#[test]
fn the_standard_rules() {
    let standard = Negotiator::default();
    let ajax = asking("X-Requested-With", "XMLHttpRequest");
    assert_eq!(choose(&standard, &asking("Accept", "text/csv")), ("csv", Reason::Accept));
    assert_eq!(choose(&standard, &ajax), ("json", Reason::Ajax));
    assert_eq!(choose(&standard.clone().ajax(false), &ajax), ("xml", Reason::FirstOffer));
    assert_eq!(
        choose(&standard, &asking("Content-Type", "text/csv")),
        ("csv", Reason::ContentType)
    );
    let strict = Negotiator::new().strict(true);
    let refusal = strict.negotiate(&asking("Accept", "image/png"), OFFERS).unwrap_err();
    assert_eq!((refusal, refusal.status()), (Refusal::NotAcceptable, 406));
    assert_eq!(Refusal::HeaderTooLarge("Accept").status(), 431);
    assert!(!(&refusal as &dyn std::error::Error).to_string().is_empty());
    let choice = standard.negotiate(&asking("Accept-Charset", "utf-16"), OFFERS).unwrap();
    assert_eq!(choice.charset(), Some(Charset::UTF_16));
    assert_eq!(choice.media_type(), choice.offer().media_type());
    assert_ne!(choice.reason(), Reason::Formatter);
}

struct Spreadsheets;

impl Map for Spreadsheets {
    fn map(&self, request: &dyn Request) -> Option<Match<'_>> {
        request.header("x-sheet").map(|_| Match::new(CSV, Weight::ONE))
    }

    fn headers(&self) -> &[&str] {
        &["X-Sheet"]
    }
}

#[test]
fn each_mapping() {
    for (mapping, request) in [
        (Mapping::query_name("format"), RequestHead::get("/?format=csv")),
        (Mapping::query("f", "x", "text/csv"), RequestHead::get("/?f=x")),
        (Mapping::extension("csv", "text/csv"), RequestHead::get("/a.csv")),
        (Mapping::header("X-F", "c", "text/csv"), asking("X-F", "c")),
        (Mapping::header_containing("X-F", "c", "text/csv"), asking("X-F", "abcd")),
        (Mapping::media_range("text/html", "text/csv"), asking("Accept", "text/html")),
        (Mapping::custom(Spreadsheets).weight(Weight::new(0.5)), asking("X-Sheet", "1")),
    ] {
        let negotiator = Negotiator::new().mapping(mapping.clone());
        assert_eq!(choose(&negotiator, &request), ("csv", Reason::Mapping), "{mapping:?}");
    }
    let negotiator = Negotiator::new().mapping(Mapping::extension("csv", "text/csv"));
    assert_eq!(negotiator.path_extensions(), ["csv"]);
    let link = negotiator.link(&RequestHead::get("/a"), OFFERS.iter().last().unwrap());
    assert!(link.unwrap().ends_with("a.csv"));
}

pub struct Last;

impl Negotiate for Last {
    fn negotiate<'a>(
        &self,
        request: &dyn Request,
        offers: Offers<'a>,
    ) -> Result<Choice<'a>, Refusal> {
        let last = offers.iter().last().ok_or(Refusal::NotAcceptable)?;
        Ok(last.choose(request, Reason::Custom))
    }

    fn vary(&self, _: Offers<'_>) -> Vary {
        Vary::new().and("X-One").and("X-Two")
    }

    fn path_extensions(&self) -> Vec<String> {
        Vec::new()
    }
}

struct Fixed;

impl Request for Fixed {
    fn method(&self) -> &str {
        "GET"
    }

    fn path(&self) -> &str {
        "/"
    }

    fn query(&self) -> Option<&str> {
        Some("a=b%20c")
    }

    fn for_each_header<'a>(&'a self, visit: &mut dyn FnMut(&str, &'a [u8])) {
        visit("accept", b"text/csv;q=0.25");
        visit("accept-language", b"pt-BR");
    }
}

#[test]
fn a_negotiator_and_a_request_of_ones_own() {
    assert_eq!(choose(&Last, &Fixed), ("csv", Reason::Custom));
    assert_eq!(Last.vary(OFFERS).value(), "X-One, X-Two");
    assert_eq!(Vary::default().and("A").to_string(), "A");
    assert_eq!(Fixed.query_value("a").as_deref(), Some("b c"));
    assert_eq!(Languages::new(["en", "pt"]).choose(&Fixed), "pt");

    let offer: Offer<'_> = OFFERS.reader_for(b"Text/CSV; charset=utf-8").unwrap();
    assert_eq!((offer.name(), offer.position(), offer.is_preferred()), ("csv", 2, true));
    assert_eq!(offer.weight(&Fixed).map(Weight::thousandths), Some(250));
    let entry = offer.entry();
    assert_eq!((entry.name(), entry.media_types(), entry.charsets().len()), ("csv", &[CSV][..], 1));
    assert!(Weight::ZERO < Weight::ONE && Weight::default() == Weight::ZERO);

    let request = http::Request::get("/").header("accept", "text/csv").body(()).unwrap();
    assert_eq!(choose(&Negotiator::new(), &request).0, "csv");
    assert_eq!(choose(&Negotiator::new(), &request.into_parts().0).0, "csv");
}

#[test]
fn media_types() {
    let parsed = MediaType::parse("application/ld+json;v=2").unwrap();
    assert_eq!((parsed.essence(), parsed.has_syntax("json")), ("application/ld+json", true));
    assert_eq!(parsed.as_str(), parsed.to_string());
    assert!(MediaType::parse("json").is_err());
}

/// Compiles only while `conneg` has the types of `conneg-core`.
#[test]
fn the_core_has_the_same_items() {
    use conneg_core as c;
    let negotiator: c::Negotiator = Negotiator::new().mapping(c::Mapping::custom(Spreadsheets));
    let request: &dyn c::Request = &c::RequestHead::get("/");
    let choice: Result<c::Choice<'_>, c::Refusal> =
        c::Negotiate::negotiate(&negotiator, request, c::Offers::new(&[]));
    assert!(choice.is_err());
    let _: Option<c::Match<'_>> = c::Map::map(&Spreadsheets, request);
    let _: Option<(c::Entry<'_>, c::Offer<'_>, c::Reason, c::Vary, c::Weight, c::Languages)> =
        None::<(Entry<'_>, Offer<'_>, Reason, Vary, Weight, Languages)>;
    let _: Option<(c::ByteSet<1>, c::Fit, c::Misfit, c::Link, c::Stance, c::WriteError)> = None::<(
        conneg::ByteSet<1>,
        conneg::Fit,
        conneg::Misfit,
        conneg::Link,
        conneg::Stance,
        conneg::WriteError,
    )>;
    let _: Option<(c::ReadOnly, c::ReadWrite, c::WriteOnly, c::ReadError, c::Output<'_>)> = None::<(
        conneg::ReadOnly,
        conneg::ReadWrite,
        conneg::WriteOnly,
        conneg::ReadError,
        conneg::Output<'_>,
    )>;
    assert_eq!(c::MAX_DEPTH, conneg::MAX_DEPTH);
}
