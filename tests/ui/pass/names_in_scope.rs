//! Bare built-in names are conneg's, and the macros' output needs nothing from the prelude.

#![allow(dead_code, unused_imports)]

use axum::{Extension as Form, Json};
use conneg::{Content, Representable, formatters};
use serde::{Deserialize, Serialize};

type Result<T> = std::result::Result<T, conneg::Problem>;
type Csv = conneg::formats::Html;
struct Option;
struct Some;

#[derive(Serialize, Deserialize, Representable)]
#[formatters(Json, Form, Csv)]
struct Field {
    kind: u8,
}

#[formatters(Form, Csv, self::Csv)]
async fn echo(Content(field): Content<Field>) -> Result<Field> {
    Ok(field)
}

fn main() {
    assert_eq!(echo_endpoint().answers(), ["text/csv", "text/html"]);
}
