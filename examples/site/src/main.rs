//! `cargo run -p site [-- --listen ADDR]`: each URL is a page for a browser, Markdown for an agent
//! and JSON for a program.

mod recipe;

use std::error::Error;
use std::io::Write;
use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, State};
use axum::response::Redirect;
use axum::routing::get;
use conneg::{Content, Problem, Reply, formatters};
use tokio::net::TcpListener;
use tokio::sync::Mutex;

use crate::recipe::{NewRecipe, Recipe};

type Book = Arc<Mutex<Vec<Recipe>>>;

struct Recipes;

#[formatters(Json, MarkdownPage, HtmlPage, Form)]
impl Recipes {
    pub async fn all(State(book): State<Book>) -> Vec<Recipe> {
        book.lock().await.clone()
    }

    pub async fn one(State(book): State<Book>, Path(id): Path<usize>) -> Result<Recipe, Problem> {
        let recipe = book.lock().await.iter().find(|recipe| recipe.id == id).cloned();
        recipe.ok_or_else(|| Problem::new(404, format!("there is no recipe {id}")))
    }

    pub async fn add(State(book): State<Book>, Content(new): Content<NewRecipe>) -> Reply<Recipe> {
        let mut book = book.lock().await;
        let recipe = Recipe { id: book.len() + 1, title: new.title, minutes: new.minutes };
        book.push(recipe.clone());
        Reply::created(format!("/recipes/{}", recipe.id), recipe)
    }
}

fn app() -> Router {
    let first = Recipe { id: 1, title: "Pancakes".into(), minutes: 20 };
    Router::new()
        .route("/", get(Redirect::to("/recipes")))
        .route("/recipes", get(Recipes::all).post(Recipes::add))
        .route("/recipes/{id}", get(Recipes::one))
        .with_state(Book::new(vec![first].into()))
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let address = match &std::env::args().collect::<Vec<_>>()[1..] {
        [] => "127.0.0.1:3000".to_owned(),
        [flag, address] if flag == "--listen" => address.clone(),
        _ => return Err("usage: site [--listen ADDR]".into()),
    };
    let listener = TcpListener::bind(address).await?;
    let url = format!("http://{}/recipes", listener.local_addr()?);
    // Whoever started the site may have stopped reading after the address.
    let _ = writeln!(
        std::io::stdout(),
        "Open {url}\ncurl {url}\ncurl {url} -H 'Accept: text/markdown, text/html, */*'"
    );
    Ok(axum::serve(listener, app()).await?)
}
