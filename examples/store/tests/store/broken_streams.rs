//! Over HTTP/1.0 a body ends when the connection does, so a proxy passes half a list on as whole.

use conneg::{Representable, Streamed, formatters};
use futures_util::stream;
use serde::{Deserialize, Serialize};

use crate::nginx;

#[derive(Debug, Serialize, Deserialize, Representable)]
#[formatters(Json, Xml, Csv, NdJson)]
struct Line {
    text: String,
}

#[formatters(Json, Xml, Csv, NdJson)]
async fn three_of_five() -> Streamed<Line> {
    Streamed::new(stream::iter((1..=5).map(|number| match number {
        4 => Err(std::io::Error::other("the database is gone")),
        _ => Ok(Line { text: format!("line {number}") }),
    })))
}

#[test]
fn half_a_list_is_ill_formed_behind_a_proxy_that_speaks_http_1_0() {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let app = axum::Router::new().route("/", axum::routing::get(three_of_five));
    runtime.spawn(axum::serve(listener, app).into_future());
    let Some((_nginx, proxy)) = nginx::start("HTTP 1.0", &url, "proxy_http_version 1.0;") else {
        return;
    };
    for accept in ["application/json", "application/xml", "text/csv", "application/x-ndjson"] {
        let response = proxy.get("/", accept);
        assert!(response.status == 200 && response.text().contains("line 3"), "{accept}");
        let error = conneg::read::<Vec<Line>>(accept, &response.body).unwrap_err();
        assert_eq!(error.kind().status(), 400, "{accept}: {error}");
    }
}
