//! `cargo run -p store`: a small shop that keeps its data in memory.

mod account;
mod catalog;
mod contacts;
mod export;
mod greeting;
mod import;
mod openapi;
mod payments;
mod products;
mod versions;

use std::error::Error;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::response::Html;
use axum::routing::{get, post};
use axum::serve::ListenerExt;
use clap::Parser;
use conneg::{Compression, Mapping, Negotiator, Policy};
use tokio::net::TcpListener;
use tracing_subscriber::EnvFilter;

use crate::catalog::Catalog;

/// A small shop that responds in the format that each client asks for.
#[derive(Parser)]
struct Options {
    /// Where to listen. Port 0 picks a free one.
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:3000")]
    listen: String,
    /// Start with the products of a .xlsx, .csv, .json or .xml file.
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    /// Respond with 406 in place of a fallback.
    #[arg(long)]
    strict: bool,
}

fn app(catalog: Catalog, strict: bool) -> Router {
    let routes = Router::new()
        .route("/", get(Html(include_str!("index.html"))))
        .route("/openapi.json", get(openapi::document))
        .route("/api/products", get(products::list).post(products::add).put(products::replace))
        .route("/api/products/{id}", get(products::one).put(products::update))
        .route("/api/orders/{id}", get(products::order))
        .route("/api/contacts", get(contacts::contacts))
        .route("/api/contacts/{id}", get(contacts::contact))
        .route("/api/account", get(account::account))
        .route("/api/greeting", get(greeting::greeting))
        .route("/api/export", get(export::export))
        .route("/api/import", post(import::import))
        .route("/api/payments", post(payments::check))
        .layer(DefaultBodyLimit::max(16 * 1024 * 1024))
        .with_state(catalog);

    let negotiator = Negotiator::new()
        .strict(strict)
        .strict_url(true)
        .mapping(Mapping::query_name("format"))
        .mapping(Mapping::extension("json", "application/json"))
        .mapping(Mapping::extension("xml", "application/xml"))
        .mapping(Mapping::extension("csv", "text/csv"))
        .mapping(Mapping::extension("xlsx", catalog::XLSX));
    Policy::new(negotiator)
        .languages(greeting::languages())
        .errors_as_problems(true)
        .around(routes)
        .layer(Compression::new())
}

async fn serve(options: Options) -> Result<(), Box<dyn Error>> {
    let catalog = match &options.data {
        Some(file) => {
            Catalog::load(file).map_err(|cause| format!("{}: {cause}", file.display()))?
        }
        None => Catalog::sample(),
    };
    let listener = TcpListener::bind(&options.listen).await;
    let listener =
        listener.map_err(|cause| format!("cannot listen on {}: {cause}", options.listen))?;
    let url = format!("http://{}", listener.local_addr()?);
    // Whoever started the store may have stopped reading after the address.
    let _ = writeln!(
        std::io::stdout(),
        "The store is at {url}\n\
         curl -i {url}/api/products/1\n\
         curl -i {url}/api/products -H 'Accept: text/csv'\n\
         curl -i {url}/api/orders/1.xml\n\
         curl -i {url}/api/products -d 'Name=Kite&Category=Toys&Price=12.5'\n\
         curl -i {url}/api/greeting -H 'Accept-Language: pt-BR'"
    );
    // Otherwise the small last chunk of a streamed response waits for the client's acknowledgement.
    let listener = listener.tap_io(|connection| drop(connection.set_nodelay(true)));
    Ok(axum::serve(listener, app(catalog, options.strict)).await?)
}

#[tokio::main]
async fn main() -> ExitCode {
    // RUST_LOG=conneg=debug shows why each request got its format.
    tracing_subscriber::fmt()
        .with_env_filter(EnvFilter::from_default_env())
        .with_writer(std::io::stderr)
        .init();
    match serve(Options::parse()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("store: {cause}");
            ExitCode::FAILURE
        }
    }
}
