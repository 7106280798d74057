//! Sends requests to the store, and measures what one of them costs it and its other clients.

use std::io::{BufWriter, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use crate::store::Store;

/// The head of the table that [`measure`] prints a row of.
pub const COLUMNS: &str = "| Request | Status | Time | Peak memory rose by | Others waited at most |\n|---|--:|--:|--:|--:|";

/// Sends the head of a request. `headers` are its lines beyond the usual ones.
pub fn open(store: &Store, route: &str, headers: &str) -> TcpStream {
    let usual = "Host: store\r\nConnection: close\r\nAccept: application/json";
    let mut connection = store.connect();
    connection
        .write_all(format!("{route} HTTP/1.1\r\n{usual}\r\n{headers}\r\n\r\n").as_bytes())
        .unwrap();
    connection
}

/// Sends a body in pieces. `label` is its Content-Type, and any header lines after that.
pub fn start<'a>(
    store: &Store,
    route: &str,
    label: &str,
    mut pieces: impl Iterator<Item = &'a [u8]> + Clone,
) -> TcpStream {
    let length: usize = pieces.clone().map(<[u8]>::len).sum();
    let connection =
        open(store, route, &format!("Content-Type: {label}\r\nContent-Length: {length}"));
    let mut writer = BufWriter::with_capacity(1 << 16, connection);
    pieces.try_for_each(|piece| writer.write_all(piece)).unwrap();
    writer.into_inner().unwrap()
}

/// Reads a whole response as fast as it comes, and returns its start.
pub fn response(mut connection: TcpStream) -> String {
    let mut start = Vec::new();
    (&connection).take(4096).read_to_end(&mut start).unwrap();
    std::io::copy(
        &mut std::io::BufReader::with_capacity(1 << 20, &mut connection),
        &mut std::io::sink(),
    )
    .unwrap();
    String::from_utf8_lossy(&start).into_owned()
}

pub fn send(store: &Store, route: &str, label: &str, body: &[u8]) -> String {
    response(start(store, route, label, [body].into_iter()))
}

/// Sends small requests until `is_done`, and returns the longest that one of them took.
fn longest_wait(store: &Store, is_done: impl Fn() -> bool) -> Duration {
    let mut longest = Duration::ZERO;
    while !is_done() {
        let start = Instant::now();
        send(store, "GET /api/greeting", "text/plain", b"");
        longest = longest.max(start.elapsed());
        std::thread::sleep(Duration::from_millis(5));
    }
    longest
}

/// Prints what `request` costs a fresh store. Its response must have `expected` in it.
pub fn measure(name: &str, expected: &str, request: impl FnOnce(&Store) -> String + Send) {
    let store = Store::start();
    let (before, start) = (store.peak_memory(), Instant::now());
    let (wait, (response, time)) = std::thread::scope(|scope| {
        let client = scope.spawn(|| (request(&store), start.elapsed()));
        (longest_wait(&store, || client.is_finished()), client.join().unwrap())
    });
    assert!(response.contains(expected), "{response}");
    let (status, rise) = (&response[9..12], store.peak_memory() - before);
    let (seconds, wait) = (time.as_secs_f64(), wait.as_millis());
    println!("| {name} | {status} | {seconds:.2} s | {rise:.1} MB | {wait} ms |");
}
