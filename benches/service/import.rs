//! The memory that the store takes for a long import, and for a workbook that unpacks to too much.

use std::io::{BufWriter, Cursor, Read, Write};
use std::time::Instant;

use conneg::Formatter;
use conneg::formats::Xlsx;

use crate::store::Store;

const ROWS: usize = 5_000_000;

/// The media type, and the text before the rows, of a row, between rows and after them.
const FORMATS: [[&str; 5]; 4] = [
    ["text/csv", "Id,Name,Category,Price\r\n", "7,Product 7,Toys,0.5", "\r\n", ""],
    ["application/x-ndjson", "", JSON, "\n", ""],
    ["application/json", "[", JSON, ",", "]"],
    ["application/xml", "<ArrayOfProduct>", XML, "", "</ArrayOfProduct>"],
];
const JSON: &str = r#"{"Id":7,"Name":"Product 7","Category":"Toys","Price":0.5}"#;
const XML: &str = "<Product><Id>7</Id><Name>Product 7</Name><Category>Toys</Category><Price>0.5</Price></Product>";

/// Sends a body in pieces, and returns the response.
fn send<'a>(
    store: &Store,
    route: &str,
    label: &str,
    pieces: impl Iterator<Item = &'a [u8]> + Clone,
) -> String {
    let (mut connection, mut response) =
        (BufWriter::with_capacity(1 << 16, store.connect()), String::new());
    let length: usize = pieces.clone().map(<[u8]>::len).sum();
    write!(
        connection,
        "{route} HTTP/1.1\r\nHost: store\r\nConnection: close\r\nAccept: application/json\r\n\
         Content-Type: {label}\r\nContent-Length: {length}\r\n\r\n"
    )
    .unwrap();
    pieces.for_each(|piece| connection.write_all(piece).unwrap());
    connection.into_inner().unwrap().read_to_string(&mut response).unwrap();
    response
}

/// A workbook whose sheet unpacks to 1 GB, though its headers say 1,000 bytes.
fn bomb(store_workbook: &[u8]) -> Vec<u8> {
    const SHEET: &str = "xl/worksheets/sheet1.xml";
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file(SHEET, zip::write::SimpleFileOptions::default()).unwrap();
    let rows = "<row><c><v>1</v></c></row>".repeat(40_000);
    (0..1000).for_each(|_| zip.write_all(rows.as_bytes()).unwrap());
    let mut whole = zip::ZipArchive::new(Cursor::new(store_workbook)).unwrap();
    let sheet = whole.index_for_name(SHEET);
    for index in (0..whole.len()).filter(|index| Some(*index) != sheet) {
        zip.raw_copy_file(whole.by_index(index).unwrap()).unwrap();
    }
    let mut bytes = zip.finish().unwrap().into_inner();
    let directory = zip::ZipArchive::new(Cursor::new(&bytes)).unwrap().central_directory_start();
    for size in [22, directory as usize + 24] {
        bytes[size..size + 4].copy_from_slice(&1000_u32.to_le_bytes());
    }
    bytes
}

fn measure(name: &str, expected: &str, send: impl FnOnce(&Store) -> String) {
    let store = Store::start();
    let (before, start) = (store.peak_memory(), Instant::now());
    let response = send(&store);
    let (seconds, rise) = (start.elapsed().as_secs_f64(), store.peak_memory() - before);
    assert!(response.contains(expected), "{response}");
    println!("| {name} | {} | {seconds:.2} s | {rise:.1} MB |", &response[9..12]);
}

pub fn run() {
    println!("| Body | Status | Time | Peak memory rose by |\n|---|--:|--:|--:|");
    for [label, before, row, between, after] in FORMATS {
        let later = format!("{between}{row}");
        let pieces = [before, row].into_iter().chain(std::iter::repeat_n(&*later, ROWS - 1));
        let pieces = pieces.chain([after]).map(str::as_bytes);
        let expected = format!("{{\"Rows\":{ROWS},\"Total\":{}.0}}", ROWS / 2);
        let name = format!("5,000,000 rows of {label}");
        measure(&name, &expected, |store| send(store, "POST /api/import", label, pieces));
    }
    let bomb = bomb(&conneg::write_with(&Xlsx::DEFAULT, &benches::products(1)).unwrap());
    measure("A workbook that unpacks to 1 GB", "unpacks to more than", |store| {
        send(store, "PUT /api/products", Xlsx::MEDIA_TYPES[0].as_str(), [&bomb[..]].into_iter())
    });
}
