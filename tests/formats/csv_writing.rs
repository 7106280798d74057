//! Users keep these documents, so the exact bytes are a promise.

use conneg::formats::Csv;
use conneg::{Formatter, Representable};
use serde::Serialize;

use crate::{Product, product, text};

#[test]
fn a_header_and_quoted_cells() {
    assert_eq!(text(&Csv::DEFAULT, &Vec::<Product>::new()), "Id,Name,Price\r\n");
    let rows = [product(1, "a,\"b\"\nc", -1.5), product(2, " padded", f64::INFINITY)];
    assert_eq!(
        text(&Csv::DEFAULT, &rows),
        "Id,Name,Price\r\n1,\"a,\"\"b\"\"\nc\",-1.5\r\n2,\" padded\",INF\r\n"
    );
}

#[test]
fn settings() {
    let excel = Csv::DEFAULT.delimiter(b';').bom(true).decimal_comma(true);
    assert_eq!(
        text(&excel, &product(1, "a;b,c", 1.5)),
        "\u{feff}Id;Name;Price\r\n1;\"a;b,c\";1,5\r\n"
    );
    assert_eq!(
        text(&Csv::DEFAULT.decimal_comma(true), &product(1, "1.5", 1.5)),
        "Id,Name,Price\r\n1,1.5,\"1,5\"\r\n"
    );
}

#[test]
fn a_spreadsheet_runs_nothing() {
    let cell = |csv: Csv, name| {
        text(&csv, &product(1, name, 0.0))
            .replace("Id,Name,Price\r\n1,", "")
            .replace(",0.0\r\n", "")
    };
    let cases = [
        ("=1+1", "'=1+1"),
        ("-5", "'-5"),
        ("''@a", "'''@a"),
        ("\ta", "\"'\ta\""),
        ("'a", "'a"),
        ("a=", "a="),
    ];
    for (name, expected) in cases {
        assert_eq!(cell(Csv::DEFAULT, name), expected);
    }
    assert_eq!(cell(Csv::DEFAULT.formula_guard(false), "=1+1"), "=1+1");
}

#[test]
fn columns_rows_and_skipped_cells() {
    #[derive(Serialize, Representable)]
    struct Page {
        total: u8,
        #[representable(rows)]
        items: Vec<Sale>,
    }
    #[derive(Serialize, Representable)]
    struct Sale {
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<u8>,
        #[representable(columns)]
        sold: Option<Product>,
        #[serde(skip)]
        _hidden: Vec<u8>,
    }
    let sale = |note, sold| Sale { note, sold, _hidden: vec![] };
    let page = Page {
        total: 3,
        items: vec![sale(None, Some(product(1, "a", 2.0))), sale(Some(1), None), sale(None, None)],
    };
    let expected =
        "note,sold.Id,sold.Name,sold.Price\r\n,1,a,2.0\r\n1,,,\r\n\"\",\"\",\"\",\"\"\r\n";
    assert_eq!(text(&Csv::DEFAULT, &page), expected);
}
