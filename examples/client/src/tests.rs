//! The client, against a small service on loopback.

use axum::Router;
use conneg::{Content, Policy};

use super::*;

#[derive(serde::Serialize, Representable)]
#[serde(rename_all = "PascalCase")]
struct Stocked {
    name: &'static str,
    price: f64,
}

#[tokio::test]
async fn a_value_and_a_problem_are_read_from_json_and_xml() {
    let gone = || Problem::new(410, "sold out").with_error("/count", "none is left");
    let routes = Router::new()
        .route("/kite", axum::routing::get(Content(&Stocked { name: "Kite", price: 2.5 })))
        .route("/gone", axum::routing::get(gone()))
        .layer(Policy::default().errors_as_problems(true));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, routes).into_future());

    let client = Client::builder().no_proxy().build().unwrap();
    for accept in ["application/json", "application/xml"] {
        let get = async |path| {
            get::<Product>(&client, &format!("http://{address}{path}"), accept).await.unwrap()
        };
        assert_eq!(get("/kite").await.unwrap(), Product { name: "Kite".into(), price: 2.5 });
        assert_eq!(get("/nowhere").await.unwrap_err().status(), 404);
        let problem = get("/gone").await.unwrap_err();
        assert_eq!((problem.status(), problem.detail()), (410, "sold out"));
        assert_eq!(problem.field("errors"), gone().field("errors"));
    }
}
