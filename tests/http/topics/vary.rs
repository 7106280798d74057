//! Vary depends on the route and the policy, and never on the request.

use conneg::{Content, Language, Mapping, Negotiator, Policy, Problem, Reply, formatters};

use super::framework::*;
use crate::harness::samples::*;

#[formatters(Xml, Json)]
async fn outcome(_language: Language, asked: Content<u16>) -> Result<Option<Fragile>, AppError> {
    match *asked {
        200 => Ok(Some(Fragile("fine".into()))),
        404 => Ok(None),
        409 => Err(AppError::Delegated(Problem::new(409, ""))),
        418 => Err(AppError::Teapot),
        _ => Ok(Some(Fragile("!broken".into()))),
    }
}

#[test]
fn every_response_and_error_of_a_route_has_the_same_vary() {
    let negotiator =
        Negotiator::new().strict(true).mapping(Mapping::header("X-Client", "old", XML));
    let server = App::default()
        .route("/", outcome)
        .limit(10)
        .policy(Policy::new(negotiator).languages(["en"]))
        .serve();
    let post = |body: &str| server.post("/", JSON, body);
    let refused = [
        (400, post("?")),
        (406, post("200").accept(CSV)),
        (413, post("200          ")),
        (415, server.post("/", CSV, "200")),
        (422, post("true")),
        (431, post("200").accept(&"a".repeat(17_000))),
        (431, post("200").with("accept-language", "a".repeat(17_000))),
    ];
    let answered = [200, 404, 409, 418, 500].map(|status| (status, post(&status.to_string())));
    for (status, request) in answered.into_iter().chain(refused) {
        let response = request.send();
        assert_eq!(
            (response.status, &*response.vary()),
            (status, "accept accept-charset accept-language x-client x-requested-with")
        );
    }
}

#[test]
fn vary_is_merged_with_the_handlers() {
    #[formatters(NdJson)]
    async fn own(names: Path<String>) -> Result<Reply<Vec<Item>>, Problem> {
        match names.as_str() {
            "error" => Err(Problem::new(401, "").with_header("vary", "Authorization")),
            names => Ok(Reply::new(Vec::new()).header("vary", names).header("vary", "Origin")),
        }
    }
    let server = App::default().route("/{names}", own).serve();
    assert_eq!(server.get("/Cookie,ACCEPT").send().vary(), "accept cookie origin");
    assert_eq!(server.get("/*").send().vary(), "*");
    assert_eq!(server.get("/error").send().vary(), "accept authorization");
}

#[test]
fn a_problem_varies_by_accept_under_a_negotiator_that_ignores_it() {
    use conneg::{Choice, Negotiate, Offers, Reason, Refusal, Request, Vary};

    struct First;

    impl Negotiate for First {
        fn negotiate<'a>(
            &self,
            request: &dyn Request,
            offers: Offers<'a>,
        ) -> Result<Choice<'a>, Refusal> {
            Ok(offers.iter().next().unwrap().choose(request, Reason::Custom))
        }

        fn vary(&self, _: Offers<'_>) -> Vary {
            Vary::new().and("Accept-Charset")
        }

        fn path_extensions(&self) -> Vec<String> {
            Vec::new()
        }
    }
    #[formatters(Json)]
    async fn missing() -> Option<u8> {
        None
    }
    let server = App::default().route("/", missing).policy(Policy::new(First)).serve();
    let response = server.get("/").accept("application/problem+xml").send();
    response.problem(404, "xml");
    assert_eq!(response.vary(), "accept accept-charset");
}
