//! `cargo run -p export`: a database table as a download and an upload, in constant memory.

mod sales;

use std::error::Error;
use std::path::PathBuf;

use axum::Router;
use axum::extract::State;
use axum::routing::get;
use clap::Parser;
use conneg::{Content, Mapping, Negotiator, Policy, Problem, Reply, Streamed, negotiate};
use sqlx::SqlitePool;
use tokio::net::TcpListener;

use crate::sales::Sale;

/// Serves a SQLite table as CSV, JSON, XML or NDJSON, and adds to it.
#[derive(Parser)]
struct Options {
    /// Where to listen. Port 0 picks a free one.
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:3000")]
    listen: String,
    /// The database. It is created and filled if it does not exist.
    #[arg(long, value_name = "FILE", default_value = "sales.db")]
    database: PathBuf,
}

/// The file is `sales.csv`, `sales.json` and so on, after the format that was chosen.
#[negotiate]
async fn download(State(pool): State<SqlitePool>) -> Reply<Streamed<Sale>> {
    Reply::new(Streamed::new(sales::all(&pool))).download("sales")
}

/// Adds all rows of the body or of an uploaded file, or none, and returns how many.
#[negotiate]
async fn import(
    State(pool): State<SqlitePool>,
    mut rows: Content<Streamed<Sale>>,
) -> Result<u64, Problem> {
    rows.limit_total(1 << 30);
    sales::add(&pool, rows).await
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    let pool = sales::open(&options.database).await?;
    let routes = Router::new().route("/sales", get(download).post(import)).with_state(pool);
    // A link cannot set Accept, so `?format=` chooses too.
    let app = Policy::new(Negotiator::new().mapping(Mapping::query_name("format"))).around(routes);

    let listener = TcpListener::bind(&options.listen).await?;
    println!("curl -OJ http://{}/sales -H 'Accept: text/csv'", listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}
