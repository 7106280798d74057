//! The memory that a long streamed list takes, and when its first bytes come.

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use crate::store::Store;

/// The time until the first bytes and until the last, and how many there were.
fn fetch(store: &Store, format: &str, rows: u32, is_slow: bool) -> (Duration, Duration, usize) {
    let (mut connection, start) = (store.connect(), Instant::now());
    let request = format!(
        "GET /api/export?rows={rows}&format={format} HTTP/1.1\r\nHost: store\r\nConnection: close\r\n\r\n"
    );
    connection.write_all(request.as_bytes()).unwrap();
    let (mut buffer, mut first, mut total, mut tail) = (vec![0; 1 << 16], None, 0, Vec::new());
    while let length @ 1.. = connection.read(&mut buffer).unwrap() {
        first.get_or_insert_with(|| start.elapsed());
        total += length;
        tail.extend_from_slice(&buffer[length.saturating_sub(5)..length]);
        // Unchecked, the store would have made the whole list in this time.
        if is_slow && start.elapsed() < Duration::from_secs(3) {
            std::thread::sleep(Duration::from_millis(100));
        }
    }
    assert!(tail.ends_with(b"0\r\n\r\n"), "the transfer broke off");
    (first.unwrap(), start.elapsed(), total)
}

pub fn run() {
    println!(
        "| 5,000,000 rows | Client | Size | First bytes | Last bytes | Peak memory rose by |\n|---|---|--:|--:|--:|--:|"
    );
    for format in ["json", "xml", "csv", "ndjson"] {
        for (client, is_slow) in [("fast", false), ("slow", true)] {
            let store = Store::start();
            fetch(&store, format, 10, false);
            let before = store.peak_memory();
            let (first, last, size) = fetch(&store, format, 5_000_000, is_slow);
            let (first, last, rise) =
                (first.as_secs_f64() * 1e3, last.as_secs_f64(), store.peak_memory() - before);
            println!(
                "| {format} | {client} | {} MB | {first:.1} ms | {last:.1} s | {rise:.1} MB |",
                size / 1_000_000
            );
        }
    }
}
