//! What a client that is slow, greedy or hostile costs the store and its other clients.

use std::io::Write;
use std::time::{Duration, Instant};

use crate::client::{COLUMNS, measure, open, response, send, start};
use crate::store::Store;
use crate::workbooks::{self, SHARED, XLSX};

const REPLACE: &str = "PUT /api/products";
const IMPORT: &str = "POST /api/import";
const PACKED_CSV: &str = "text/csv\r\nContent-Encoding: zstd";

/// A list of one product, in about so many bytes.
fn one_product(bytes: usize) -> String {
    format!(r#"[{{"Id":1,"Name":"a","Category":"b",{}"Price":2}}]"#, " ".repeat(bytes))
}

fn packed(start: &str, piece: &str, times: usize) -> Vec<u8> {
    let mut packer = zstd::Encoder::new(Vec::new(), 3).unwrap();
    packer.write_all(start.as_bytes()).unwrap();
    (0..times).for_each(|_| packer.write_all(piece.as_bytes()).unwrap());
    packer.finish().unwrap()
}

fn trickles() {
    measure("A body of 600 kB, one byte to a packet", "200 OK", |store| {
        let body = one_product(600_000);
        let headers = format!("Content-Type: application/json\r\nContent-Length: {}", body.len());
        let mut connection = open(store, REPLACE, &headers);
        connection.set_nodelay(true).unwrap();
        for byte in body.bytes() {
            let sent = Instant::now();
            connection.write_all(&[byte]).unwrap();
            // Bytes that wait in the socket would be read together.
            while sent.elapsed() < Duration::from_micros(20) {}
        }
        response(connection)
    });
    for kilobytes in [60, 600] {
        let row = one_product(kilobytes * 1000);
        let chunks: String = row.chars().map(|it| format!("1\r\n{it}\r\n")).collect();
        measure(
            &format!("An import's row of {kilobytes} kB, in one-byte chunks"),
            "\"Rows\":1",
            |store| {
                let headers = "Content-Type: application/json\r\nTransfer-Encoding: chunked";
                let mut connection = open(store, IMPORT, headers);
                connection.write_all((chunks + "0\r\n\r\n").as_bytes()).unwrap();
                response(connection)
            },
        );
    }
}

fn long_cells() {
    let row = format!("<row>{}</row>", SHARED.repeat(4000));
    for (name, text) in [("16,000 `Σ`", "Σ".repeat(16_000)), ("32,000 spaces", " ".repeat(32_000))]
    {
        let body = workbooks::with_rows(&row, &(text + "a"));
        let name = format!("A workbook whose one row has 4,000 cells that share {name}");
        measure(&name, "expected a header", |store| send(store, REPLACE, XLSX, &body));
    }
    let short_cells = format!("{}\n", "ΣΣΣΣΣΣΣΣ,".repeat(16_000));
    for (name, body) in [
        ("16 MB of `Σ` as compressed CSV", packed("", &"Σ".repeat(8000), 1000)),
        ("14 MB of the same, in cells of eight", packed("", &short_cells, 50)),
    ] {
        measure(name, "expected a header", |store| send(store, REPLACE, PACKED_CSV, &body));
    }
    let body = workbooks::named_alike(1, &"a".repeat(120_000_000));
    measure("A workbook with one cell of 120 MB", "32767", |store| {
        send(store, REPLACE, XLSX, &body)
    });
}

fn many_workbooks() {
    let body = workbooks::named_alike(4000, &"a".repeat(32_000));
    for count in [1, 16, 80] {
        let name = format!("Workbooks that use 32 kB of text 4,000 times, {count} at once");
        measure(&name, "200 OK", |store| {
            let mut responses = std::thread::scope(|scope| {
                let client = |_| scope.spawn(|| send(store, REPLACE, XLSX, &body));
                let clients: Vec<_> = (0..count).map(client).collect();
                clients.into_iter().map(|it| it.join().unwrap()).collect::<Vec<_>>()
            });
            assert!(responses.iter().all(|it| it.contains("200 OK") || it.contains("retry-after")));
            responses.sort();
            responses.swap_remove(0)
        });
    }
}

fn exports() {
    for coding in ["identity", "gzip", "deflate", "br", "zstd"] {
        measure(
            &format!("An export of 3,000,000 rows to a fast client, {coding}"),
            "200 OK",
            |store| {
                let headers = format!("Accept-Encoding: {coding}");
                response(open(store, "GET /api/export?rows=3000000", &headers))
            },
        );
    }
}

fn hang_ups() {
    println!(
        "| Four clients send this and hang up | The store works on for | Another's workbook takes |"
    );
    println!("|---|--:|--:|");
    let cells = workbooks::with_rows(&"<row><c><v>1</v></c></row>".repeat(1_000_000), "");
    let rows = packed("Id,Name,Category,Price\n", &"7,Kite,Toys,1\n".repeat(10_000), 10_000);
    for (name, route, label, body) in [
        ("A workbook of 1,000,000 rows", REPLACE, XLSX, cells),
        ("A compressed import of 100,000,000 rows", IMPORT, PACKED_CSV, rows),
    ] {
        let (store, small) = (Store::start(), workbooks::of_products(10));
        let clients = [(); 4].map(|()| start(&store, route, label, [&body[..]].into_iter()));
        std::thread::sleep(Duration::from_millis(200));
        drop(clients);
        let (before, start) = (store.processor_time(), Instant::now());
        assert!(send(&store, REPLACE, XLSX, &small).contains("200 OK"));
        let other = start.elapsed().as_millis();
        std::thread::sleep(Duration::from_secs(3));
        println!("| {name} | {:.2} s | {other} ms |", store.processor_time() - before);
    }
}

pub fn run() {
    println!("{COLUMNS}");
    trickles();
    long_cells();
    many_workbooks();
    exports();
    println!();
    hang_ups();
}
