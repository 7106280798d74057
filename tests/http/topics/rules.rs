//! The application's own rules: on a body, a query and an import, and a handler's errors by place.

use conneg::formats::Xlsx;
use conneg::{Content, Formatter, Located, Problem, Representable, Streamed, Valid, negotiate};
use futures_util::StreamExt;
use serde_json::{Value, json};

use super::framework::*;
use crate::harness::client::Response;
use crate::harness::samples::*;

#[derive(serde::Serialize, serde::Deserialize, Representable, validator::Validate)]
#[serde(rename_all = "PascalCase")]
#[formatters(Json, Xml, Csv, NdJson, Cbor, Xlsx, Form, Multipart)]
struct Delivery {
    #[validate(range(min = 1))]
    count: u32,
    #[serde(alias = "From")]
    supplier: String,
}

/// The errors, without their columns.
#[track_caller]
fn errors(response: &Response, status: u16) -> Value {
    response.problem(status, "json");
    let mut errors = serde_json::from_slice::<Value>(&response.body).unwrap()["errors"].take();
    for error in errors.as_array_mut().unwrap() {
        error.as_object_mut().unwrap().remove("column");
    }
    errors
}

#[test]
fn rules_run_on_a_query_and_on_each_row_of_an_import() {
    #[negotiate]
    async fn search(conneg::Query(Valid(delivery)): conneg::Query<Valid<Delivery>>) -> u32 {
        delivery.count
    }
    #[negotiate]
    async fn import(rows: Content<Streamed<Valid<Delivery>>>) -> Vec<String> {
        let text = |row: Result<Valid<Delivery>, Problem>| match row {
            Ok(delivery) => delivery.supplier.clone(),
            Err(problem) => {
                let error = &problem.field("errors").unwrap()[0];
                format!("{} {}", error["pointer"].as_str().unwrap(), error["row"])
            }
        };
        rows.map(text).collect().await
    }
    let server = App::default().route("/search", search).route("/import", import).serve();
    server.get("/search?Count=2&Supplier=A").send().is(200, "2");
    assert_eq!(
        errors(&server.get("/search?Count=0&Supplier=A").send(), 400),
        json!([{"pointer": "/Count", "detail": "expected at least 1", "parameter": "Count"}])
    );
    server
        .post("/import", CSV, "Count,Supplier\n0,A\n1,B\n")
        .send()
        .is(200, r#"["/0/Count 2","B"]"#);
    let rows = r#"[{"Count": 1, "From": "A"}, {"Count": 0, "From": "B"}]"#;
    server.post("/import", JSON, rows).send().is(200, r#"["A","/1/Count 2"]"#);
}

#[test]
fn a_handlers_own_errors_get_their_rows_lines_and_cells() {
    #[negotiate]
    async fn all(Content(all): Content<Located<Valid<Vec<Delivery>>>>) -> Result<usize, Problem> {
        let unknown = all.iter().enumerate().rev().filter(|(_, it)| it.supplier != "Acme");
        all.check(unknown.map(|(at, it)| (format!("/{at}/Supplier"), it.supplier.clone())))?;
        Ok(all.len())
    }
    let server = App::default().route("/", all).serve();
    let send =
        |label: &str, body: &[u8]| errors(&server.post("/", label, body).accept(JSON).send(), 422);
    let expected = |place: &str, [first, second]: [u32; 2]| {
        json!([
            {"pointer": "/0/Supplier", "detail": "A", place: first},
            {"pointer": "/2/Supplier", "detail": "B", place: second},
        ])
    };
    server.post("/", CSV, "Count,Supplier\n1,Acme\n").send().is(200, "1");
    let csv = "Deliveries\n\nSupplier,Count\nA,1\n\nAcme,1\nB,1\n";
    assert_eq!(send(CSV, csv.as_bytes()), expected("row", [4, 7]));
    let form = format!(
        "--B\r\nContent-Disposition: form-data; name=f; filename=a.csv\r\n\r\n{csv}\r\n--B--\r\n"
    );
    assert_eq!(send("multipart/form-data; boundary=B", form.as_bytes()), expected("row", [4, 7]));

    let list = ["A", "Acme", "B"].map(|it| Delivery { count: 1, supplier: it.into() });
    assert_eq!(send(JSON, &serde_json::to_vec_pretty(&list).unwrap()), expected("line", [4, 12]));
    let lines = list.each_ref().map(|it| json!(it).to_string()).join("\n");
    assert_eq!(send("application/x-ndjson", lines.as_bytes()), expected("line", [1, 3]));
    let item = |it: &Delivery| {
        format!("<Delivery><Count>1</Count>\n<Supplier>{}</Supplier></Delivery>\n", it.supplier)
    };
    let xml = format!("<all>{}</all>", String::from_iter(list.iter().map(item)));
    assert_eq!(send(XML, xml.as_bytes()), expected("line", [2, 6]));
    let of_workbook =
        send(Xlsx::MEDIA_TYPES[0].as_str(), &conneg::write_with(&Xlsx::DEFAULT, &list).unwrap());
    assert_eq!([&of_workbook[0]["cell"], &of_workbook[1]["cell"]], ["B2", "B4"]);
    assert_eq!(send(JSON, br#"[{"Count": 1, "From": "A"}]"#)[0]["pointer"], "/0/From");
    // Nothing of those is left on the server's threads.
    server.post("/", JSON, r#"[{"Count": 1, "From": "Acme"}]"#).send().is(200, "1");
}

#[test]
fn an_error_for_a_part_that_the_body_lacks_is_still_listed() {
    #[negotiate]
    async fn one(list: Option<Content<Located<Vec<Delivery>>>>) -> Result<bool, Problem> {
        let Some(list) = list else { return Ok(false) };
        list.check([("/0/Note", "a"), ("/1/Count", "b"), ("", "c")]).map(|()| true)
    }
    let server = App::default().route("/", one).serve();
    server.post("/", JSON, "").send().is(200, "false");
    server.post("/", JSON, "[").send().problem(400, "json");
    for (label, body) in [(JSON, r#"[{"Count": 1, "From": "A"}]"#), (CSV, "Count,Supplier\n1,A")] {
        let errors = errors(&server.post("/", label, body).send(), 422);
        let pointers = errors.as_array().unwrap().iter().map(|it| it["pointer"].clone());
        assert_eq!(Value::from_iter(pointers), json!(["/0/Note", "/1/Count", ""]));
    }
}
