//! Each route and flag.

use std::io::Read;

use crate::program::Store;

const GIZMO: &str = r#"{"Id":1,"Name":"Gizmo","Category":"Widgets","Price":1.99}"#;

#[test]
fn one_url_gives_each_format() {
    let store = Store::start(&[]);
    let json = store.get("/api/products/1", "application/json, text/javascript, */*; q=0.01");
    assert_eq!(json.header("content-type"), "application/json; charset=utf-8");
    assert_eq!((json.header("content-length"), json.text()), ("57", GIZMO));
    assert_eq!(
        store.get("/api/products/1", "text/xml").text(),
        "<Product><Id>1</Id><Name>Gizmo</Name><Category>Widgets</Category><Price>1.99</Price></Product>"
    );
    let csv = "Id,Name,Category,Price\r\n1,Gizmo,Widgets,1.99\r\n";
    assert_eq!(store.get("/api/products/1", "text/csv").text(), csv);
    assert_eq!(store.get("/api/products/1.csv", "text/xml").text(), csv);
    assert_eq!(store.get("/api/products/1?format=csv", "text/xml").text(), csv);
}

#[test]
fn an_agent_gets_markdown_and_a_browser_the_page() {
    let store = Store::start(&[]);
    let table = store.get("/api/products", "text/markdown, text/html, */*");
    assert_eq!(table.header("content-type"), "text/markdown; charset=utf-8");
    assert!(
        table
            .text()
            .starts_with("| Id | Name | Category | Price |\n|---|---|---|---|\n| 1 | Gizmo |")
    );
    let browser = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8";
    assert_eq!(store.get("/api/products", browser).media_type(), "text/html");
}

#[test]
fn what_is_not_on_offer_falls_back_unless_strict() {
    let (lenient, strict) = (Store::start(&[]), Store::start(&["--strict"]));
    for (path, accept) in [("/api/products/1", "text/x-vcard"), ("/api/orders/1", "text/csv")] {
        assert_eq!(lenient.get(path, accept).media_type(), "application/json");
        assert_eq!(strict.get(path, accept).status, 406);
    }
}

#[test]
fn an_unknown_id_is_a_problem() {
    let answer = Store::start(&[]).get("/api/products/99", "*/*");
    assert_eq!((answer.status, answer.media_type()), (404, "application/problem+json"));
}

#[test]
fn a_product_is_added_from_each_format() {
    let store = Store::start(&[]);
    let bodies = [
        ("application/json", r#"{"Name":"Kite","Category":"Toys","Price":12.5}"#),
        ("text/xml", "<P><Name>Kite</Name><Category>Toys</Category><Price>12.5</Price></P>"),
        ("text/csv", "Name,Category,Price\nKite,Toys,12.5"),
        ("application/x-www-form-urlencoded", "Name=Kite&Category=Toys&Price=12.5"),
    ];
    for (id, (content_type, body)) in (4..).zip(bodies) {
        let answer = store.upload("POST", content_type, body);
        let kite = format!(r#"{{"Id":{id},"Name":"Kite","Category":"Toys","Price":12.5}}"#);
        assert_eq!((answer.status, answer.text()), (201, &*kite));
        assert_eq!(store.get(answer.header("location"), "*/*").text(), kite);
    }
}

#[test]
fn a_failed_put_changes_nothing() {
    let store = Store::start(&[]);
    let before = store.get("/api/products", "*/*").body;
    let bodies = [
        (422, "text/csv", "Id,Name,Category,Price\n1,A,B,2\n2,C,D,much"),
        (422, "text/csv", "Colour,Size\nred,4"),
        (422, "text/csv", "1,Gizmo,Widgets,1.99"),
        (400, "text/csv", ""),
        (
            422,
            "text/xml",
            "<Product><Id>1</Id><Name>A</Name><Category>B</Category><Price>2</Price></Product>",
        ),
        (422, "text/xml", "<Products>Gizmo</Products>"),
        (422, "application/json", GIZMO),
        (400, "application/json", &format!("[{GIZMO},")),
        (415, "image/png", "[]"),
    ];
    for (status, content_type, body) in bodies {
        assert_eq!(store.upload("PUT", content_type, body).status, status, "{body}");
        assert_eq!(store.get("/api/products", "*/*").body, before, "{body}");
    }
    let list = format!("[{GIZMO}]");
    assert_eq!(store.upload("PUT", "application/json", &list).text(), list);
    assert_eq!(store.get("/api/products", "*/*").text(), list);
}

#[test]
fn the_account_has_the_xml_of_web_api() {
    let recorded = include_str!("../../../../tests/data/datacontract/user-info.xml");
    assert_eq!(Store::start(&[]).get("/api/account", "application/xml").text(), recorded);
}

#[test]
fn the_greeting_is_in_the_clients_language() {
    let store = Store::start(&[]);
    for (asked, spoken) in [("pt-BR, en;q=0.4", "pt"), ("zh-TW", "zh-Hant"), ("fi", "en")] {
        let answer = store.send("GET", "/api/greeting", &[("accept-language", asked)], b"");
        assert_eq!(answer.header("content-language"), spoken);
        assert_eq!(answer.json()["Language"], spoken);
    }
}

#[test]
fn the_export_is_streamed_and_can_be_compressed() {
    let store = Store::start(&[]);
    let path = "/api/export.csv?rows=5000";
    let (plain, coded) =
        (store.get(path, "*/*"), store.send("GET", path, &[("accept-encoding", "gzip")], b""));
    assert_eq!(
        (plain.header("transfer-encoding"), plain.text().lines().count()),
        ("chunked", 5001)
    );
    let mut unpacked = String::new();
    flate2::read::GzDecoder::new(&*coded.body).read_to_string(&mut unpacked).unwrap();
    assert_eq!(unpacked, plain.text());
}

#[test]
fn head_has_the_coding_and_length_of_get() {
    let store = Store::start(&[]);
    for coding in ["gzip", "identity"] {
        let send =
            |method| store.send(method, "/api/products/1", &[("accept-encoding", coding)], b"");
        let (get, head) = (send("GET"), send("HEAD"));
        for name in ["content-encoding", "content-length"] {
            assert_eq!(head.header(name), get.header(name), "{coding}");
        }
    }
}

#[test]
fn the_list_takes_categories() {
    let store = Store::start(&[]);
    let names = |query: &str| {
        let products = store.get(&format!("/api/products{query}"), "*/*").json();
        products
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["Name"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(names("?category=Toys&format=json"), "Yo-yo");
    assert_eq!(names("?category=Toys&category=Widgets"), "Gizmo Yo-yo");
    assert_eq!(names("?category="), names(""));
    let document = store.get("/openapi.json", "*/*").json();
    let list = &document["paths"]["/api/products"]["get"];
    let schema = serde_json::json!({ "type": "array", "items": { "type": "string" } });
    let category = serde_json::json!({ "name": "category", "in": "query", "required": false, "schema": schema });
    assert!(list["parameters"][0] == category && list["responses"]["400"].is_object(), "{list}");
}

#[test]
fn every_error_is_a_problem() {
    let store = Store::start(&[]);
    for (path, status) in [
        ("/nowhere", 404),
        ("/api/products/x", 400),
        ("/api/export?rows=x", 400),
        ("/api/import", 405),
    ] {
        let answer = store.get(path, "application/xml");
        assert_eq!(
            (answer.status, answer.media_type()),
            (status, "application/problem+xml"),
            "{path}"
        );
    }
    assert_eq!(store.get("/api/orders/1.csv", "*/*").status, 406);
}
