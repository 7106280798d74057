use conneg::formats::{Csv, Json};
use conneg::{Content, Representable, can_read, can_write, formatters};
use serde::{Deserialize, Serialize};

#[derive(Deserialize, Representable)]
#[formatters(Json, Form)]
struct Login {
    name: String,
}

#[derive(Serialize, Representable)]
#[formatters(Json, Html)]
struct Session {
    name: String,
}

#[derive(Serialize, Deserialize, Representable)]
struct User {
    name: String,
    #[serde(skip_serializing)]
    _roles: Vec<String>,
}

#[derive(Clone, Deserialize)]
struct Secret;

#[derive(Serialize, Representable)]
#[formatters(Json, Xml, Csv)]
struct Account {
    name: String,
    #[serde(skip_serializing)]
    _password: Secret,
}

#[derive(Clone, Serialize, Representable)]
#[serde(into = "u8")]
struct Masked {
    _secret: Secret,
}

impl From<Masked> for u8 {
    fn from(_: Masked) -> Self {
        0
    }
}

#[formatters(Form, Html)]
async fn log_in(Content(Login { name }): Content<Login>) -> Session {
    Session { name }
}

const _: () = assert!(!can_write!(Json, Login) && !can_read!(Json, Session));
const _: () = assert!(can_write!(Csv, User) && !can_read!(Csv, User));

fn main() {
    assert_eq!(log_in_endpoint().bodies(), ["application/x-www-form-urlencoded"]);
    assert_eq!(log_in_endpoint().answers(), ["text/html"]);
}
