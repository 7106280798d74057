//! Writing and reading a workbook of 100,000 records.

use std::hint::black_box;
use std::io::Cursor;

use benches::work;
use calamine::{RangeDeserializerBuilder, Reader};
use conneg::formats::Xlsx;
use conneg::{Formatter, Representable, read_with, write_with};
use rust_xlsxwriter::{Format, Workbook, XlsxError};
use serde::{Deserialize, Serialize};

use crate::Row;

#[derive(PartialEq, Serialize, Deserialize, Representable)]
struct Product {
    id: u32,
    name: String,
    category: String,
    price: f64,
    active: bool,
}

/// The cells alone, with no pass over them for the columns' widths.
fn by_rust_xlsxwriter(products: &[Product], compression: u8) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    workbook.set_zip_compression_level(compression);
    let sheet = workbook.add_worksheet();
    let names = ["id", "name", "category", "price", "active"];
    sheet.write_row_with_format(0, 0, names, &Format::new().set_bold())?;
    for (row, product) in (1..).zip(products) {
        sheet.write_number(row, 0, product.id)?;
        sheet.write_string(row, 1, &product.name)?;
        sheet.write_string(row, 2, &product.category)?;
        sheet.write_number(row, 3, product.price)?;
        sheet.write_boolean(row, 4, product.active)?;
    }
    workbook.save_to_buffer()
}

fn by_calamine(workbook: &[u8]) -> Vec<Product> {
    let mut workbook = calamine::Xlsx::new(Cursor::new(workbook)).unwrap();
    let sheet = workbook.worksheet_range_at(0).unwrap().unwrap();
    RangeDeserializerBuilder::new().from_range(&sheet).unwrap().map(Result::unwrap).collect()
}

pub fn rows() -> Vec<Row> {
    let names = ["Write 100,000 records as a workbook", "Read them from the workbook"];
    if !names.into_iter().any(benches::is_wanted) {
        return Vec::new();
    }
    let product = |id: u32| Product {
        id,
        name: format!("Product number {id}"),
        category: ["Widgets", "Toys", "Hardware"][id as usize % 3].to_owned(),
        price: f64::from(id % 10_000) / 100.0,
        active: !id.is_multiple_of(4),
    };
    let all: &[Product] = (1..=100_000).map(product).collect::<Vec<_>>().leak();
    let write = move || write_with(&Xlsx::DEFAULT, black_box(all)).unwrap();
    let peer_write = |level| move || by_rust_xlsxwriter(black_box(all), level).unwrap();
    let workbook: &[u8] = peer_write(6)().leak();
    let read = move || read_with::<Vec<Product>, _>(&Xlsx::DEFAULT, black_box(workbook)).unwrap();
    assert!(read() == all && by_calamine(&write()) == all);

    let writers = vec![
        ("`rust_xlsxwriter`", work(peer_write(6))),
        ("`rust_xlsxwriter`, at conneg's compression level", work(peer_write(3))),
    ];
    let rows = [
        Row::new(names[0], work(write), writers),
        Row::new(names[1], work(read), vec![("`calamine`", work(move || by_calamine(workbook)))]),
    ];
    rows.into_iter().map(|row| Row { rounds: 15, ..row }).collect()
}
