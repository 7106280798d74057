use std::borrow::Cow;

use conneg::formats::Csv;
use conneg::{Content, Formatter, Representable, formatters, negotiate};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize, Representable)]
#[formatters(Json, Csv)]
struct Name<'a, 'b: 'a> {
    given: &'a str,
    family: Cow<'b, str>,
}

#[derive(Serialize, Deserialize, Representable)]
#[formatters(Json, Html)]
struct Motto {
    text: Option<&'static str>,
}

#[derive(Serialize, Deserialize, Representable)]
#[formatters(Json)]
enum Label<'a> {
    #[serde(borrow)]
    Person(Name<'a, 'a>),
}

#[formatters(Json, Xml)]
async fn motto() -> Motto {
    Motto { text: None }
}

#[negotiate]
async fn names() -> Cow<'static, [Name<'static, 'static>]> {
    Cow::Borrowed(&[])
}

#[negotiate]
async fn echo(Content(text): Content<Cow<'static, str>>) -> Cow<'static, str> {
    text
}

fn main() {
    let _: axum::Router = axum::Router::new().route("/", axum::routing::get(motto).post(echo));
    let given = String::from("Ann");
    let name = Name { given: &given, family: "Lee".into() };
    assert_eq!(conneg::write_with(&Csv::DEFAULT, &name).unwrap(), b"given,family\r\nAnn,Lee\r\n");
    assert!(names_endpoint().answers().contains(&"text/csv"));
}
