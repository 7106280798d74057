//! The API's description. Media types, schemas and problems come from the handlers themselves.

use axum::Json;
use utoipa::OpenApi;

use crate::{account, contacts, export, greeting, import, payments, products};

#[derive(OpenApi)]
#[openapi(
    info(title = "The conneg store"),
    paths(
        products::list,
        products::one,
        products::add,
        products::update,
        products::replace,
        products::order,
        contacts::contacts,
        contacts::contact,
        account::account,
        greeting::greeting,
        export::export,
        import::import,
        payments::check,
    )
)]
struct Api;

pub async fn document() -> Json<utoipa::openapi::OpenApi> {
    Json(Api::openapi())
}
