//! The memory that all workbooks share. That is counted for the whole process, so this test has a
//! process of its own.

use axum::body::Body;
use axum::extract::Request;
use axum::routing::post;
use conneg::formats::Xlsx;
use conneg::{Content, Formatter, Representable, negotiate};
use futures_util::FutureExt;
use tokio::sync::Notify;
use tower::ServiceExt;

#[derive(Clone, serde::Serialize, serde::Deserialize, Representable)]
#[formatters(Json, Xlsx(memory_budget = 4 << 20))]
struct Note {
    text: String,
}

static ENTERED: Notify = Notify::const_new();
static RELEASED: Notify = Notify::const_new();

#[negotiate]
async fn echo(Content(notes): Content<Vec<Note>>) -> Vec<Note> {
    if notes[0].text.starts_with("wait") {
        ENTERED.notify_one();
        RELEASED.notified().await;
    }
    notes
}

/// A small file whose one string is used so often that it unpacks to `kilobytes`.
fn workbook(start: &str, kilobytes: usize) -> Vec<u8> {
    let notes = vec![Note { text: format!("{start:.<10000}") }; kilobytes / 10];
    conneg::write_with(&Xlsx::DEFAULT, &notes).unwrap()
}

/// The status, Retry-After, and the response, of which nothing has been sent.
type Answer = (u16, Option<String>, Box<dyn std::any::Any>);

async fn holds_until_the_response_is_sent(send: impl AsyncFn(Vec<u8>) -> Answer) {
    let status = async |kilobytes| send(workbook("", kilobytes)).await.0;
    let others = async {
        ENTERED.notified().await;
        let (refused, retry_after, _) = send(workbook("", 900)).await;
        assert_eq!((refused, retry_after.as_deref()), (503, Some("1")));
        assert_eq!(status(10).await, 200, "a small one fits beside it");
        RELEASED.notify_one();
    };
    let (first, ()) = futures_util::join!(send(workbook("wait", 900)), others);
    assert_eq!(first.0, 200);
    // Its records are gone, and only its response counts.
    assert_eq!((status(900).await, status(1200).await), (200, 503));
    drop(first);
    assert_eq!(status(3000).await, 200, "one that is alone can take more than the budget");

    // A request that is dropped in its handler holds nothing either.
    futures_util::select_biased! {
        _ = send(workbook("wait", 900)).fuse() => unreachable!("it was not released"),
        () = ENTERED.notified().fuse() => {}
    }
    assert_eq!(status(3000).await, 200);
}

#[actix_web::test]
async fn a_workbook_that_does_not_fit_beside_the_others_is_a_503() {
    let headers = [("content-type", Xlsx::MEDIA_TYPES[0].as_str()), ("accept", "application/json")];
    let unnamed =
        post(async |notes| Content(echo_plain(notes).await)).layer(conneg::Policy::default());
    for route in [post(echo), unnamed] {
        let router = axum::Router::new().route("/", route);
        holds_until_the_response_is_sent(async |body| {
            let request = headers
                .iter()
                .fold(Request::post("/"), |it, (name, value)| it.header(*name, *value));
            let response =
                router.clone().oneshot(request.body(Body::from(body)).unwrap()).await.unwrap();
            let retry_after =
                response.headers().get("retry-after").map(|it| it.to_str().unwrap().into());
            (response.status().as_u16(), retry_after, Box::new(response) as _)
        })
        .await;
    }

    let app = actix_web::App::new().route("/", actix_web::web::post().to(echo));
    let app = actix_web::test::init_service(app).await;
    holds_until_the_response_is_sent(async |body| {
        let request = headers
            .into_iter()
            .fold(actix_web::test::TestRequest::post(), |it, header| it.insert_header(header));
        let response =
            actix_web::test::call_service(&app, request.set_payload(body).to_request()).await;
        let retry_after =
            response.headers().get("retry-after").map(|it| it.to_str().unwrap().into());
        (response.status().as_u16(), retry_after, Box::new(response) as _)
    })
    .await;
}
