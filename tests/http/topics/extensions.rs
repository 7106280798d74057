//! Path extensions, which come off before routing.

use conneg::{Mapping, Negotiator, Policy, negotiate};

use super::framework::*;
use crate::harness::samples::*;

fn policy() -> Policy {
    let negotiator = Negotiator::new().mapping(Mapping::extension("json", JSON));
    Policy::new(negotiator.mapping(Mapping::extension("csv", CSV)))
}

#[negotiate]
async fn named(name: Path<String>) -> Item {
    item(1, &name)
}

#[test]
fn a_listed_extension_comes_off_and_picks_the_format() {
    #[derive(serde::Deserialize)]
    struct Filter {
        name: String,
    }
    #[negotiate]
    async fn search(filter: Query<Filter>) -> Item {
        item(1, &filter.name)
    }
    let server = App::default()
        .route("/items", search)
        .route("/items/{name}", named)
        .policy(policy())
        .serve();
    for url in ["/items/Kite.csv", "/items/Kite.CSV", "/items/K%69te.csv", "/items.csv?name=Kite"] {
        server.get(url).accept(XML).send().is(200, KITE_CSV);
    }
    server.get("/items/Kite").accept(XML).send().is(200, KITE_XML);
    assert_eq!(server.get("/items/a.csv.json").send().member("name"), "a.csv");
    assert_eq!(server.get("/other.csv").send().status, 404);
}

#[test]
fn other_paths_stay_whole() {
    let server = App::default()
        .route("/openapi.json", || async { "the document" })
        .route("/hosts/{name}", named)
        .route(&format!("/files/{TAIL}"), |tail: Path<String>| async move { tail.clone() })
        .route("/{name}", named)
        .policy(policy())
        .serve();
    server.get("/openapi.json").send().is(200, "the document");
    server.get("/files/a.csv").send().is(200, "a.csv");
    server.get("/files/a/b.json").send().is(200, "a/b.json");
    for name in ["shop.example.com", "a.xml", ".json", "..json"] {
        assert_eq!(server.get(&format!("/hosts/{name}")).send().member("name"), name);
    }
}

#[test]
fn extensions_reach_into_nested_routes() {
    let inner = App::default().route("/items/{name}", named);
    let server = App::default().nest("/api", inner).policy(policy()).serve();
    server.get("/api/items/Kite.csv").send().is(200, KITE_CSV);
}

#[test]
fn a_nested_policy_has_extensions_of_its_own() {
    let inner = || App::default().route("/items/{name}", named).policy(policy());
    let app = || App::default().route("/items/{name}", named).nest("/api", inner());
    let server = app().serve();
    server.get("/api/items/Kite.csv").send().is(200, KITE_CSV);
    assert_eq!(server.get("/items/Kite.csv").send().member("name"), "Kite.csv");

    let both = app().policy(policy()).serve();
    assert_eq!(both.get("/api/items/a.csv.json").send().member("name"), "a.csv");
}
