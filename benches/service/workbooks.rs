//! Workbooks that no spreadsheet would save.

use std::io::{Cursor, Write};

use conneg::Formatter;
use conneg::formats::Xlsx;

pub const XLSX: &str = Xlsx::MEDIA_TYPES[0].as_str();

const SHEET: &str = "xl/worksheets/sheet1.xml";
const STRINGS: &str = "xl/sharedStrings.xml";

/// A cell with the shared string of [`with_rows`].
pub const SHARED: &str = "<c t='s'><v>0</v></c>";

pub fn of_products(rows: u32) -> Vec<u8> {
    conneg::write_with(&Xlsx::DEFAULT, &benches::products(rows)).unwrap()
}

/// A workbook whose first parts are these, each a text that is repeated.
fn with_parts(parts: &[(&str, &str, usize)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text, times) in parts {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        (0..*times).for_each(|_| zip.write_all(text.as_bytes()).unwrap());
    }
    let mut whole = zip::ZipArchive::new(Cursor::new(of_products(1))).unwrap();
    let replaced: Vec<_> = parts.iter().map(|(name, ..)| whole.index_for_name(name)).collect();
    for index in (0..whole.len()).filter(|index| !replaced.contains(&Some(*index))) {
        zip.raw_copy_file(whole.by_index(index).unwrap()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn with_rows(rows: &str, shared: &str) -> Vec<u8> {
    let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    with_parts(&[(SHEET, &sheet, 1), (STRINGS, &format!("<sst><si><t>{shared}</t></si></sst>"), 1)])
}

/// So many of the store's products, which all have one name.
pub fn named_alike(count: usize, name: &str) -> Vec<u8> {
    let text = |text| format!("<c t='inlineStr'><is><t>{text}</t></is></c>");
    let header = ["Id", "Name", "Category", "Price"].map(text).concat();
    let row = format!("<row><c><v>1</v></c>{SHARED}{}<c><v>2</v></c></row>", text("Toys"));
    with_rows(&format!("<row>{header}</row>{}", row.repeat(count)), name)
}

/// A workbook whose sheet unpacks to 1 GB, though its headers say 1,000 bytes.
pub fn bomb() -> Vec<u8> {
    let mut bytes = with_parts(&[(SHEET, &"<row><c><v>1</v></c></row>".repeat(40_000), 1000)]);
    let directory = zip::ZipArchive::new(Cursor::new(&bytes)).unwrap().central_directory_start();
    for size in [22, directory as usize + 24] {
        bytes[size..size + 4].copy_from_slice(&1000_u32.to_le_bytes());
    }
    bytes
}

/// A workbook with a product, and one more value in the last cell that a sheet has.
pub fn far_corner() -> Result<Vec<u8>, rust_xlsxwriter::XlsxError> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Id", "Name", "Category", "Price"])?;
    sheet.write_row(1, 0, ["1", "Kite", "Toys", "2"])?.write(1_048_575, 16_383, 1)?;
    workbook.save_to_buffer()
}
