//! A bounded wrk run against three servers of one thread each.

use std::net::SocketAddr;
use std::process::Command;
use std::sync::{Arc, LazyLock};

use axum::Router;
use axum::routing::get;
use benches::{Product, median, products};
use conneg::negotiate;
use tower_conneg::{ErasedFormat, JsonFormat, Negotiate, NegotiateLayer, ServerConfig};

const ROUNDS: usize = 7;

static PRODUCT: LazyLock<Product> = LazyLock::new(|| products(1).remove(0));

#[negotiate]
async fn product() -> Product {
    PRODUCT.clone()
}

fn serve(router: Router) -> SocketAddr {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || runtime.block_on(axum::serve(listener, router).into_future()));
    address
}

fn requests_per_second(address: SocketAddr) -> Option<f64> {
    let arguments = ["-t1", "-c32", "-d2s", "-H", "Accept: application/json"];
    let output =
        Command::new("wrk").args(arguments).arg(format!("http://{address}/")).output().ok()?;
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(!report.contains("Non-2xx"), "{report}");
    report.lines().find_map(|line| line.strip_prefix("Requests/sec:"))?.trim().parse().ok()
}

pub fn run() {
    let json: Arc<dyn ErasedFormat> = Arc::new(JsonFormat);
    let layer = NegotiateLayer::new(
        ServerConfig::builder().formats([json.clone()]).fallback_format(json).build(),
    );
    let by_peer = async |negotiate: Negotiate<()>| negotiate.respond(product_plain().await);
    let servers = [
        (
            "`axum::Json`",
            serve(Router::new().route("/", get(async || axum::Json(product_plain().await)))),
        ),
        ("conneg", serve(Router::new().route("/", get(product)))),
        ("tower-conneg", serve(Router::new().route("/", get(by_peer)).layer(layer))),
    ];
    let round = |_| servers.iter().map(|(_, address)| requests_per_second(*address)).collect();
    let Some(rounds): Option<Vec<Vec<f64>>> = (0..ROUNDS).map(round).collect() else {
        return println!("The load run is left out: wrk is not installed.");
    };
    println!("| Server | Requests a second | Against `axum::Json` |\n|---|--:|--:|");
    for (at, (name, _)) in servers.iter().enumerate() {
        let rate = median(rounds.iter().map(|round| round[at]).collect());
        println!(
            "| {name} | {rate:.0} | {:.2} |",
            median(rounds.iter().map(|round| round[at] / round[0]).collect())
        );
    }
}
