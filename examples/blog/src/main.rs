//! `cargo run -p blog [-- --listen ADDR]`: one blog as JSON, as an Atom feed and as a sitemap.

mod content;
mod model;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, State};
use axum::routing::get;
use conneg::formatters;
use tokio::net::TcpListener;

use crate::model::{Blog, Page, Post};

struct Posts;

#[formatters(Json, Xml(name = "atom", media_types = ["application/atom+xml"], declaration = true))]
impl Posts {
    pub async fn all(State(blog): State<Arc<Blog>>) -> Arc<Blog> {
        blog
    }

    pub async fn one(State(blog): State<Arc<Blog>>, Path(slug): Path<String>) -> Option<Post> {
        let path = format!("/posts/{slug}");
        blog.posts.iter().find(|post| post.link.url.ends_with(&path)).cloned()
    }
}

#[formatters(Xml(root = "urlset", declaration = true))]
async fn sitemap(State(blog): State<Arc<Blog>>) -> Vec<Page> {
    blog.posts.iter().map(Page::from).collect()
}

fn app(origin: &str) -> Router {
    Router::new()
        .route("/", get(Posts::all))
        .route("/posts/{slug}", get(Posts::one))
        .route("/sitemap.xml", get(sitemap))
        .with_state(Arc::new(content::blog(origin)))
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let address = match &std::env::args().collect::<Vec<_>>()[1..] {
        [] => "127.0.0.1:3000".to_owned(),
        [flag, address] if flag == "--listen" => address.clone(),
        _ => return Err("usage: blog [--listen ADDR]".into()),
    };
    let listener = TcpListener::bind(address).await?;
    let origin = format!("http://{}", listener.local_addr()?);
    println!("curl {origin}/");
    println!("curl {origin}/ -H 'Accept: application/atom+xml'");
    println!("curl {origin}/sitemap.xml");
    Ok(axum::serve(listener, app(&origin)).await?)
}
