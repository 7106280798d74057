//! How fast, and in how much memory, the store refuses what is over its limits.

use std::io::{BufRead, BufReader, Write};
use std::net::Shutdown;
use std::time::Instant;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::store::Store;

const MEBIBYTE: usize = 1 << 20;
const DEPTH: usize = 100_000;

/// Sends `piece` a number of `times` as the body, until the store answers.
fn refuse(name: &str, headers: &str, piece: &[u8], times: usize) {
    let store = Store::start();
    let connection = store.connect();
    let start = Instant::now();
    let (status, took) = std::thread::scope(|scope| {
        scope.spawn(|| {
            let _ = write!(
                &connection,
                "PUT /api/products HTTP/1.1\r\nHost: store\r\n{headers}\r\n\r\n"
            );
            let _ = (0..times).try_for_each(|_| (&connection).write_all(piece));
        });
        let status = BufReader::new(&connection).lines().next().unwrap().unwrap();
        let took = start.elapsed();
        let _ = connection.shutdown(Shutdown::Both);
        (status, took)
    });
    println!(
        "| {name} | {} | {:.0} ms | {:.0} MB |",
        &status[9..12],
        took.as_secs_f64() * 1e3,
        store.peak_memory()
    );
}

fn refuse_whole(name: &str, content_type: &str, body: &[u8]) {
    refuse(
        name,
        &format!("Content-Type: {content_type}\r\nContent-Length: {}", body.len()),
        body,
        1,
    );
}

pub fn run() {
    println!("| Body | Status | Answered in | Store's peak memory |\n|---|--:|--:|--:|");
    let spaces = vec![b' '; MEBIBYTE];
    let json = "Content-Type: application/json";
    refuse(
        "1 GiB with Content-Length",
        &format!("{json}\r\nContent-Length: {}", 1024 * MEBIBYTE),
        &spaces,
        1024,
    );
    let chunk = [format!("{MEBIBYTE:x}\r\n").as_bytes(), &spaces, b"\r\n"].concat();
    refuse("1 GiB in chunks", &format!("{json}\r\nTransfer-Encoding: chunked"), &chunk, 1024);

    let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
    (0..1024).for_each(|_| gzip.write_all(&spaces).unwrap());
    refuse_whole(
        "gzip that unpacks to 1 GiB",
        "application/json\r\nContent-Encoding: gzip",
        &gzip.finish().unwrap(),
    );

    let nested = |open: &[u8], close: &[u8]| [open.repeat(DEPTH), close.repeat(DEPTH)].concat();
    refuse_whole("JSON nested 100,000 deep", "application/json", &nested(b"[", b"]"));
    refuse_whole("NDJSON, the same", "application/x-ndjson", &nested(b"[", b"]"));
    refuse_whole("XML, the same", "application/xml", &nested(b"<a>", b"</a>"));
    refuse_whole("MessagePack, the same", "application/msgpack", &nested(b"\x92", b"\xc0"));
    refuse_whole("CBOR, the same", "application/cbor", &nested(b"\x9f", b"\xff"));

    let wide = |open: &[u8], item: &[u8], close: &[u8]| {
        [open, &item.repeat(15 * MEBIBYTE / item.len()), close].concat()
    };
    refuse_whole("15 MiB of tiny JSON values", "application/json", &wide(b"[", b"0,", b"0.0]"));
    refuse_whole("15 MiB of tiny XML elements", "application/xml", &wide(b"<a>", b"<a/>", b"</a>"));
    refuse_whole("15 MiB of tiny CBOR values", "application/cbor", &wide(b"\x9f", b"\0", b"\xff"));
}
