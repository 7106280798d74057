//! The memory that the store takes for long imports and for workbooks, and how long each keeps
//! other requests waiting.

use std::io::{BufWriter, Cursor, Read, Write};
use std::time::{Duration, Instant};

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
        (BufWriter::with_capacity(1 << 16, store.connect()), Vec::new());
    let length: usize = pieces.clone().map(<[u8]>::len).sum();
    write!(
        connection,
        "{route} HTTP/1.1\r\nHost: store\r\nConnection: close\r\nAccept: application/json\r\n\
         Content-Type: {label}\r\nContent-Length: {length}\r\n\r\n"
    )
    .unwrap();
    pieces.for_each(|piece| connection.write_all(piece).unwrap());
    connection.into_inner().unwrap().read_to_end(&mut response).unwrap();
    String::from_utf8_lossy(&response).into_owned()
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

/// A workbook with a product, and one more value in the last cell that a sheet has.
fn far_corner() -> Result<Vec<u8>, rust_xlsxwriter::XlsxError> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Id", "Name", "Category", "Price"])?;
    sheet.write_row(1, 0, ["1", "Kite", "Toys", "2"])?.write(1_048_575, 16_383, 1)?;
    workbook.save_to_buffer()
}

/// Sends small requests until `is_done`, and returns the longest that one of them took.
fn longest_wait(store: &Store, is_done: impl Fn() -> bool) -> Duration {
    let mut longest = Duration::ZERO;
    while !is_done() {
        let start = Instant::now();
        send(store, "GET /api/greeting", "text/plain", std::iter::empty());
        longest = longest.max(start.elapsed());
        std::thread::sleep(Duration::from_millis(5));
    }
    longest
}

fn measure(name: &str, expected: &str, request: impl FnOnce(&Store) -> String + Send) {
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

pub fn run() {
    println!("| Body | Status | Time | Peak memory rose by | Others waited at most |");
    println!("|---|--:|--:|--:|--:|");
    for [label, before, row, between, after] in FORMATS {
        let later = format!("{between}{row}");
        let pieces = [before, row].into_iter().chain(std::iter::repeat_n(&*later, ROWS - 1));
        let pieces = pieces.chain([after]).map(str::as_bytes);
        let expected = format!("{{\"Rows\":{ROWS},\"Total\":{}.0}}", ROWS / 2);
        let name = format!("5,000,000 rows of {label}");
        measure(&name, &expected, |store| send(store, "POST /api/import", label, pieces));
    }
    let workbook = |rows| conneg::write_with(&Xlsx::DEFAULT, &benches::products(rows)).unwrap();
    let workbooks = [
        ("A workbook of 100,000 rows, and one in response", workbook(100_000), "spreadsheetml"),
        ("A workbook with a cell at XFD1048576", far_corner().unwrap(), "XFD1048576"),
        ("A workbook that unpacks to 1 GB", bomb(&workbook(1)), "unpacks to more than"),
    ];
    for (name, body, expected) in workbooks {
        let (route, label) = ("PUT /api/products.xlsx", Xlsx::MEDIA_TYPES[0].as_str());
        measure(name, expected, |store| send(store, route, label, [&body[..]].into_iter()));
    }
}
