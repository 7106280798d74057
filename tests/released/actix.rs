//! The handlers under actix-web.

use actix_web::http::StatusCode;
use actix_web::{App, HttpResponse, ResponseError, post, test, web};
use conneg::{Problem, negotiate};

use crate::handlers::{self, CASES};

#[negotiate]
#[post("/tuple")]
async fn tuple() -> (StatusCode, [(&'static str, &'static str); 1], u8) {
    (StatusCode::ACCEPTED, [("x-a", "b")], 1)
}

#[negotiate]
async fn own() -> HttpResponse {
    Problem::new(StatusCode::IM_A_TEAPOT, "tea").error_response()
}

#[actix_web::test]
async fn each_case() {
    let app = App::new()
        .wrap(handlers::policy())
        .route("/create", web::post().to(handlers::create))
        .route("/maybe", web::post().to(handlers::maybe))
        .route("/nothing", web::post().to(handlers::nothing))
        .route("/greet", web::post().to(handlers::greet))
        .route("/export", web::post().to(handlers::export))
        .route("/fail", web::post().to(handlers::fail))
        .route("/by-hand", web::post().to(handlers::by_hand))
        .route("/own", web::post().to(own))
        .service(tuple);
    let app = test::init_service(app).await;
    for case in CASES {
        let request = test::TestRequest::post().uri(case.path).insert_header(case.header);
        let response = test::call_service(&app, request.set_payload(case.body).to_request()).await;
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let headers = headers.iter().map(|(name, value)| (name.as_str(), value.as_bytes()));
        case.check(status, headers, &test::read_body(response).await);
    }
}
