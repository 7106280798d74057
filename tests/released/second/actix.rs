//! The handlers under actix-web.

use std::future::poll_fn;
use std::pin::pin;

use actix_web::body::{BoxBody, MessageBody};
use actix_web::dev::ServiceResponse;
use actix_web::http::StatusCode;
use actix_web::{App, HttpRequest, HttpResponse, Responder, ResponseError, test, web};
use conneg::{Problem, negotiate};

use crate::exchanges;
use crate::handlers::{self, Queued, Teapot};

impl Responder for Queued {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::Accepted().insert_header(("x-queue", "long")).finish()
    }
}

impl Responder for Teapot {
    type Body = BoxBody;

    fn respond_to(self, _: &HttpRequest) -> HttpResponse {
        HttpResponse::new(StatusCode::IM_A_TEAPOT)
    }
}

#[negotiate]
async fn queued() -> Result<Queued, impl ResponseError> {
    Ok::<_, Problem>(Queued { place: 1 })
}

fn request(sent: exchanges::Request) -> test::TestRequest {
    let request = test::TestRequest::with_uri(sent.path).method(sent.method.parse().unwrap());
    sent.headers.into_iter().fold(request, |it, line| it.insert_header(line)).set_payload(sent.body)
}

async fn collect(response: ServiceResponse<impl MessageBody>) -> exchanges::Response {
    let status = response.status().as_u16();
    let headers = response.headers().iter();
    let headers =
        headers.map(|(name, value)| (name.to_string(), value.to_str().unwrap().into())).collect();
    let (mut chunks, mut body) = (pin!(response.into_body()), Vec::new());
    while let Some(Ok(chunk)) = poll_fn(|cx| chunks.as_mut().poll_next(cx)).await {
        body.extend(chunk);
    }
    exchanges::Response { status, headers, body }
}

#[actix_web::test]
async fn each_exchange() {
    let app = App::new()
        .wrap(handlers::policy())
        .route("/show", web::get().to(handlers::show))
        .route("/plain", web::get().to(handlers::plain))
        .route("/save", web::post().to(handlers::save))
        .route("/import", web::post().to(handlers::import))
        .route("/deliver", web::post().to(handlers::deliver))
        .route("/remote", web::post().to(handlers::remote))
        .route("/totals", web::post().to(handlers::totals))
        .route("/append", web::post().to(handlers::append))
        .route("/by-hand", web::get().to(handlers::by_hand))
        .route("/own", web::get().to(handlers::own))
        .route("/queued", web::get().to(queued));
    let app = &test::init_service(app).await;
    exchanges::check(&|sent| {
        Box::pin(async { collect(test::call_service(app, request(sent).to_request()).await).await })
    })
    .await;
}
