//! Policies: where they apply, their mappings, and negotiators of the application's own.

use conneg::{
    Choice, Map, Mapping, Match, MediaType, Negotiate, Negotiator, Offers, Policy, Reason, Refusal,
    Request, Vary, Weight, formatters, negotiate,
};

use super::framework::*;
use crate::harness::samples::*;

#[negotiate]
async fn one() -> Item {
    kite()
}

#[test]
fn the_nearest_policy_wins_whole() {
    let outer = Policy::new(Negotiator::new().mapping(Mapping::query_name("format")));
    let inner = Policy::new(Negotiator::new().strict(true));
    let routes = || App::default().route("/one", one);
    let server = routes()
        .nest("/strict", routes().policy(inner))
        .nest("/plain", routes())
        .policy(outer)
        .serve();
    for url in ["/one", "/plain/one"] {
        server.get(&format!("{url}?format=csv")).send().is(200, KITE_CSV);
        server.get(url).accept("image/png").send().is(200, KITE_JSON);
    }
    server.get("/strict/one?format=csv").send().is(200, KITE_JSON);
    server.get("/strict/one").accept("image/png").send().problem(406, "json");
}

struct Spreadsheets;

impl Map for Spreadsheets {
    fn map(&self, request: &dyn Request) -> Option<Match<'_>> {
        let is_excel = request.header("user-agent")?.starts_with(b"Excel");
        is_excel.then(|| Match::new(MediaType::new(CSV), Weight::ONE))
    }

    fn headers(&self) -> &[&str] {
        &["User-Agent"]
    }
}

#[test]
fn every_mapping_picks_its_format() {
    let negotiator = Negotiator::new()
        .strict(true)
        .mapping(Mapping::query_name("format"))
        .mapping(Mapping::query("as", "a table", CSV))
        .mapping(Mapping::header("X-Client", "sheet", CSV))
        .mapping(Mapping::header_containing("X-Tools", "calc", CSV))
        .mapping(Mapping::media_range("text/html", CSV))
        .mapping(Mapping::custom(Spreadsheets));
    let server = App::default().route("/", one).policy(Policy::new(negotiator)).serve();
    let requests = [
        server.get("/?format=CSV").accept(JSON),
        server.get("/?as=A%20table"),
        server.get("/").with("x-client", "Sheet"),
        server.get("/").with("x-tools", "writer, Calc"),
        server.get("/").accept("text/html, application/xml;q=0.9"),
        server.get("/").with("user-agent", "Excel/16"),
    ];
    for request in requests {
        assert_eq!(
            request.send().is(200, KITE_CSV).vary(),
            "accept accept-charset user-agent x-client x-tools"
        );
    }
    server.get("/?as=a+table&as=x").with("x-client", "sheets").send().is(200, KITE_JSON);
    server.get("/?format=yaml").send().problem(406, "json");
}

#[test]
fn a_script_that_asks_for_nothing_gets_json() {
    #[formatters(Xml, Json)]
    async fn xml_first() -> Item {
        kite()
    }
    let server = App::default().route("/", xml_first).serve();
    server.get("/").send().is(200, KITE_XML);
    let response = server.get("/").with("x-requested-with", "XMLHttpRequest").send();
    assert_eq!(response.is(200, KITE_JSON).vary(), "accept accept-charset x-requested-with");
}

/// Gives a browser the first format, and not the XML that its Accept happens to name.
struct IgnoreBrowsers(Negotiator);

impl Negotiate for IgnoreBrowsers {
    fn negotiate<'a>(
        &self,
        request: &dyn Request,
        offers: Offers<'a>,
    ) -> Result<Choice<'a>, Refusal> {
        let is_browser =
            request.header("user-agent").is_some_and(|agent| agent.starts_with(b"Mozilla"));
        match offers.iter().next() {
            Some(first) if is_browser => Ok(first.choose(request, Reason::Custom)),
            _ => self.0.negotiate(request, offers),
        }
    }

    fn vary(&self, offers: Offers<'_>) -> Vary {
        self.0.vary(offers).and("User-Agent")
    }

    fn path_extensions(&self) -> Vec<String> {
        self.0.path_extensions()
    }
}

#[test]
fn an_own_negotiator_can_wrap_the_standard_one() {
    const BROWSER: &str = "text/html,application/xml;q=0.9,*/*;q=0.8";
    let standard = Negotiator::new().mapping(Mapping::extension("csv", CSV));
    let server =
        App::default().route("/one", one).policy(Policy::new(IgnoreBrowsers(standard))).serve();
    let browser = || server.get("/one").with("user-agent", "Mozilla/5.0");
    assert_eq!(
        browser().accept(BROWSER).send().is(200, KITE_JSON).vary(),
        "accept accept-charset user-agent"
    );
    server.get("/one").accept(BROWSER).send().is(200, KITE_XML);
    server.get("/one.csv").send().is(200, KITE_CSV);
    browser().accept(&"a".repeat(17_000)).send().problem(431, "json");
}
