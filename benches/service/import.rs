//! The memory that the store takes for long imports and for workbooks, and how long each keeps
//! other requests waiting.

use crate::client::{COLUMNS, measure, response, send, start};
use crate::workbooks::{self, XLSX};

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

pub fn run() {
    println!("{COLUMNS}");
    for [label, before, row, between, after] in FORMATS {
        let later = format!("{between}{row}");
        let pieces = [before, row].into_iter().chain(std::iter::repeat_n(&*later, ROWS - 1));
        let pieces = pieces.chain([after]).map(str::as_bytes);
        let expected = format!("{{\"Rows\":{ROWS},\"Total\":{}.0}}", ROWS / 2);
        let name = format!("5,000,000 rows of {label}");
        measure(&name, &expected, |store| {
            response(start(store, "POST /api/import", label, pieces))
        });
    }
    let workbooks = [
        (
            "A workbook of 100,000 rows, and one in response",
            workbooks::of_products(100_000),
            "spreadsheetml",
        ),
        ("A workbook with a cell at XFD1048576", workbooks::far_corner().unwrap(), "XFD1048576"),
        ("A workbook that unpacks to 1 GB", workbooks::bomb(), "unpacks to more than"),
    ];
    for (name, body, expected) in workbooks {
        measure(name, expected, |store| send(store, "PUT /api/products.xlsx", XLSX, &body));
    }
}
