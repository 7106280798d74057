//! `cargo run -p custom-formatter [-- --listen ADDR]`: one controller with a format of its own.

mod lines;
#[cfg(test)]
mod tests;

use std::error::Error;

use axum::Router;
use axum::routing::get;
use conneg::{Representable, formatters, negotiate};
use serde::Serialize;
use tokio::net::TcpListener;

use crate::lines::Lines;

#[derive(Serialize, Representable)]
struct Health {
    status: &'static str,
    workers: u32,
}

#[derive(Serialize, Representable)]
struct Queue {
    jobs: Vec<&'static str>,
}

const HEALTH: Health = Health { status: "up", workers: 4 };

struct Monitoring;

#[formatters(Json, Lines(separator = ": "))]
impl Monitoring {
    pub async fn health() -> Health {
        HEALTH
    }

    /// A list does not fit on a line, so this handler offers only JSON.
    pub async fn queue() -> Queue {
        Queue { jobs: vec!["resize", "mail"] }
    }
}

/// The same type outside the controller, where `Lines` is not on offer.
#[negotiate]
async fn public_health() -> Health {
    HEALTH
}

fn app() -> Router {
    Router::new()
        .route("/monitoring/health", get(Monitoring::health))
        .route("/monitoring/queue", get(Monitoring::queue))
        .route("/health", get(public_health))
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let address = match &std::env::args().collect::<Vec<_>>()[1..] {
        [] => "127.0.0.1:3000".to_owned(),
        [flag, address] if flag == "--listen" => address.clone(),
        _ => return Err("usage: custom-formatter [--listen ADDR]".into()),
    };
    let listener = TcpListener::bind(address).await?;
    println!("curl http://{}/monitoring/health -H 'Accept: text/plain'", listener.local_addr()?);
    Ok(axum::serve(listener, app()).await?)
}
