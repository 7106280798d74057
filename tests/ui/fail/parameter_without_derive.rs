use conneg::{Content, Problem, Representable, negotiate};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Login {
    name: String,
}

#[derive(Serialize, Deserialize, Representable)]
struct Wrapper<T> {
    user: T,
}

#[negotiate]
async fn read(Content(_): Content<Wrapper<Login>>) {}

#[negotiate]
async fn written() -> Result<Wrapper<Login>, Problem> {
    Err(Problem::new(404, ""))
}

#[negotiate]
async fn in_content() -> Content<Wrapper<Vec<Login>>> {
    Content(Wrapper { user: Vec::new() })
}

fn unnamed(login: Login) -> impl axum::response::IntoResponse {
    Content(Wrapper { user: login })
}

fn main() {}
