//! Requests to the notes service, through actix-web's test server.

use actix_web::test::{TestRequest, call_and_read_body, call_service, init_service};

use super::*;

#[actix_web::test]
async fn a_note_from_a_form_comes_back_in_each_format() {
    let app = App::new().app_data(Data::new(Notebook::default())).configure(routes);
    let app = init_service(app).await;
    let form = TestRequest::post().uri("/notes").set_form([("text", "Buy milk")]);
    let added = call_service(&app, form.to_request()).await;
    assert_eq!(added.status(), 201);

    let get =
        async |path| call_and_read_body(&app, TestRequest::get().uri(path).to_request()).await;
    assert_eq!(get("/notes/0").await, r#"{"text":"Buy milk","done":false}"#);
    assert_eq!(
        get("/notes/0?format=xml").await,
        "<Note><text>Buy milk</text><done>false</done></Note>"
    );
    assert_eq!(get("/notes.csv").await, "text,done\r\nBuy milk,false\r\n");
}
