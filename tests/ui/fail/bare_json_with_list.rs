#![deny(deprecated)]

use axum::Json;
use axum::http::StatusCode;
use conneg::{Problem, formatters, negotiate};

#[formatters(Json, Xml)]
async fn listed() -> Result<(StatusCode, Json<u32>), Problem> {
    Ok((StatusCode::OK, Json(1)))
}

#[formatters(Json, Xml)]
#[allow(deprecated)]
async fn meant() -> Json<u32> {
    Json(1)
}

#[negotiate]
async fn unlisted() -> Json<u32> {
    Json(1)
}

fn main() {}
