//! Reading CSV as spreadsheets and editors save it.

use conneg::formats::Csv;
use conneg::{Formatter, Representable};
use serde::Deserialize;

use crate::{Product, described, product, refusal};

#[track_caller]
fn read(body: &str) -> Vec<Product> {
    conneg::read("text/csv", body.as_bytes()).unwrap_or_else(|error| panic!("{error}: {body}"))
}

macro_rules! same_as_clean {
    ($($name:ident: $body:literal,)+) => {$(
        #[test]
        fn $name() {
            assert_eq!(read($body), [product(1, "a, b", 1234.5), product(1200, "c", 2.0)]);
        }
    )+};
}

same_as_clean! {
    clean: "Id,Name,Price\r\n1,\"a, b\",1234.5\r\n1200,c,2\r\n",
    any_line_ends: "Id,Name,Price\r1,\"a, b\",1234.5\n1200,c,2\u{1a}",
    semicolons_and_decimal_commas: "Id;Name;Price\n1;a, b;1.234,50\n1.200;c;2,0\n",
    tabs: "Id\tName\tPrice\n1\ta, b\t1234.5\n1200\tc\t2\n",
    a_sep_line: "sep=:\nId:Name:Price\n1:a, b:1234.5\n1200:c:2\n",
    title_rows: "\"Q4\" prices, final\n\nExported,2024-01-01\n,,\nId,Name,Price\n1,\"a, b\",1234.5\n1200,c,2\n",
    a_powershell_export: "#TYPE Product\n\"Id\",\"Name\",\"Price\"\n\"1\",\"a, b\",\"1234.5\"\n\"\",\"\",\"\"\n\"1200\",\"c\",\"2\"\n",
    empty_rows_and_columns: "Id,Name,Price,,\n\n1,\"a, b\",1234.5,,\n,,,,\n  \n1200,c,2\n\n",
    columns_in_any_order_case_and_padding: ",PRICE ,Extra, name,i_d\n0,1234.5,x,\"a, b\",1\n1,2,,c,1200\n",
    a_space_after_each_delimiter: "Id, Name, Price\n1, \"a, b\" , 1234.5\n1200, c, 2\n",
    spaces_between_quoted_names: "\"Id\", \"Name\", \"Price\"\n1, \"a, b\", 1234.5\n1200, c, 2\n",
    a_tab_after_each_delimiter: "Id,\tName,\tPrice\n1,\t\"a, b\",\t1234.5\n1200,\tc,\t2\n",
    columns_lined_up: "Id  ,Name  ,Price\n1   ,\"a, b\",1234.5\n1200,c     ,2\n",
    a_delimiter_after_every_row: "Price,Name,Id,Note\n1234.5,\"a, b\",1,x,\n2,c,1200,y,\n",
    last_cells_left_out: "Id,Name,Price,Note\n1,\"a, b\",1234.5,x\n1200,c,2\n",
    a_quoted_title_with_commas: "\"2024, spring, summer\",,\nId,Name,Price\n1,\"a, b\",1234.5\n1200,c,2\n",
    spelled_numbers: "Id,Name,Price\n 1.0 ,\"a, b\",\"1,234.50\"\n\"1,200\",c,+2E0\n",
    spaces_as_thousands_marks: "Id;Name;Price\n001;a, b;1\u{a0}234,5\n1'200;c;２\n",
}

/// The splitter looks at sixteen bytes at a time, so each kind of byte is tried at every offset.
#[test]
fn special_bytes_at_every_offset() {
    for special in [",", "\"", "\"\"", "\r\n", "\t", "\0", "é"] {
        for (before, after) in (1..36).flat_map(|before| [0, 1, 17].map(|after| (before, after))) {
            let name = format!("{}{special}{}", "a".repeat(before), "b".repeat(after));
            let products = vec![product(1, &name, 2.5); 2];
            let written = crate::text(&Csv::DEFAULT, &products);
            assert_eq!(read(&written), products);
            assert_eq!(read(written.trim_end()), products);
            if !special.starts_with([',', '\r']) {
                assert_eq!(read(&format!("Id,Price,Name\n1,2.5,{name}")), products[..1]);
            }
        }
    }
}

#[test]
fn three_decimals_are_read_by_what_the_file_shows() {
    let price = |body: &str| read(body)[0].price;
    assert_eq!(price("Id,Name,Price\n1,a,1.234\n"), 1.234);
    assert_eq!(price("Id;Name;Price\n1;a;0,234\n"), 0.234);
    assert_eq!(price("Id;Name;Price\n1;a;1,234\n2;b;1,5\n"), 1.234);
    assert_eq!(price("Id;Name;Price\n1;a;1.234\n2;b;1,5\n"), 1234.0);
    assert_eq!(price("Id,Name,Price\n1,a,\"1,234\"\n2,b,1.5\n"), 1234.0);
    assert_eq!(price("Id,Name,Price\n1,a,1.234\n2,b,\"1.000,5\"\n"), 1234.0);
    for unclear in [
        "Id;Name;Price\n1;a;1.234\n",
        "Id,Name,Price\n1,a,\"1,234\"\n",
        "Id;Name;Price\n1.000;a;1\n",
        "Id,Name,Price\n1,a,1.299\n2,b,\"0,5\"\n",
        "Id;Name;Price\n1.0;a;1,299\n",
        "Id;Name;Price\n1;a;1,234\n2;b;1,5\n3;c;1.5\n",
    ] {
        assert!(refusal::<Vec<Product>>("text/csv", unclear).contains("could mean"), "{unclear}");
    }
}

#[test]
fn refusals_name_the_row_and_the_cause() {
    let cases = [
        ("Id,Name,Price\n1,a,n/a\n", r#"422 row 2, field Price: expected a number, found "n/a""#),
        (
            "Id,Name,Price\n\n1,\"a\nb\",1\n1.5,a,1\n",
            r#"422 row 4, field Id: expected a whole number, found "1.5""#,
        ),
        (
            "Id,Name,Price\n5E+9,a,1\n",
            r#"422 row 2, field Id: expected a whole number from 0 to 4294967295, found "5E+9""#,
        ),
        (
            "Id,Name,Price\n1,a,1e999\n",
            r#"422 row 2, field Price: expected a number that is not this large, found "1e999""#,
        ),
        (
            "Id,Name,Price,\n1,a,1,99\n",
            "422 row 2: expected 3 cells as in the header, found 4; put quotes around a value that has the delimiter in it",
        ),
        ("Id,Name,Price\n1,2\n", "422 row 2: expected 3 cells as in the header, found 2"),
        (
            "Id,Name,Price\n1,a,10.10.100\n",
            r#"422 row 2, field Price: expected a number, found "10.10.100""#,
        ),
        ("Id,Other\n1,2\n", r#"422 row 1: the header lacks the columns "Name", "Price""#),
        ("Id,Name,Price,name\n", r#"422 row 1: the column "name" is given twice"#),
        (
            "1,a,2\n",
            r#"422 row 1: expected a header with the columns "Id", "Name", "Price", found "1,a,2""#,
        ),
        (
            "1,a,2\nId,Name,Price\n",
            "422 row 1: this row could be a record, but stands above the header; move or remove it",
        ),
        (
            "Id,Name,Price\n1,\"a,1\n2,b,2\n",
            "400 row 2, line 2, column 3: not well-formed CSV: a quote is never closed",
        ),
        ("\r\n \r\n", "400 the body is empty"),
    ];
    for (body, expected) in cases {
        assert_eq!(refusal::<Vec<Product>>("text/csv", body), expected);
    }
    let two_for_one = refusal::<Product>("text/csv", "Id,Name,Price\n1,a,1\n2,b,2\n");
    assert_eq!(two_for_one, "422 row 3: expected one row under the header, found more");
}

#[test]
fn a_value_that_moved_to_another_column_is_refused() {
    let bodies = [
        "Id,Name,Price,Stock\n1,1.99,40\n",
        "Id,Name,Price,Note\n1,a,1,99,\n2,b,3,50,\n",
        "Id,Name,Price,Note\n1,a,1,299.50,\n",
        "Id,Price,Name,Note\n1,2.5,Nuts, bolts,\n",
        "Id,Price,Name,Note\n1,2.5,Nuts,bolts,\n2,3,x,y\n",
    ];
    for body in bodies {
        assert!(
            refusal::<Vec<Product>>("text/csv", body).contains("row 2: expected 4 cells"),
            "{body}"
        );
    }
}

#[test]
fn data_beside_the_header_is_never_dropped() {
    let bodies = [
        // Line ends lost, so that the rows run on in the header's.
        "Id,Name,Price,1,a,2",
        "Id;Name;Price;Note 1;a;1,99;x",
        "Id,Name,Price,Note 1,a,1.99,x\n,,,\n",
        "a,n/a,none\nName,Price,Id\n",
        "A1,a,$1.50\nId,Name,Price\n2,b,3\n",
        "1;a;2\nId,Name,Price\n",
        "1,a,n/a\nId,Name,Price\n",
    ];
    for body in bodies {
        assert!(refusal::<Vec<Product>>("text/csv", body).starts_with("422"), "{body}");
    }
    assert_eq!(read("Price list\nId,Name,Price,Notes\n"), []);
}

#[derive(Debug, PartialEq, Deserialize, Representable)]
enum Size {
    Small,
    Large,
}

#[derive(Debug, PartialEq, Deserialize, Representable)]
struct Options {
    #[serde(alias = "in stock")]
    stocked: Option<bool>,
    size: Option<Size>,
    #[serde(default)]
    count: u8,
}

#[test]
fn truth_values_variants_and_defaults() {
    let body = b"In Stock,size,count\nTRUE, small ,\nyes,,2\n0,LARGE\n";
    let rows: Vec<Options> = conneg::read_with(&Csv::DEFAULT, body).unwrap();
    let row = |stocked, size, count| Options { stocked: Some(stocked), size, count };
    assert_eq!(
        rows,
        [row(true, Some(Size::Small), 0), row(true, None, 2), row(false, Some(Size::Large), 0)]
    );

    let refusal = |body: &str| {
        described(
            &conneg::read_with::<Vec<Options>, _>(&Csv::DEFAULT, body.as_bytes()).unwrap_err(),
        )
    };
    assert_eq!(
        refusal("size\nhuge"),
        r#"422 row 2, field size: expected "Small" or "Large", found "huge""#
    );
    assert!(refusal("a,b\n1,2").starts_with("422 row 1: expected a header"));
}

#[test]
fn a_fallback_charset_is_for_what_is_not_utf8() {
    let csv = Csv::DEFAULT.fallback_charset("windows-1252");
    for body in [&b"Id,Name,Price\n1,\x80 caf\xe9,1"[..], "Id,Name,Price\n1,€ café,1".as_bytes()]
    {
        assert_eq!(conneg::read_with::<Product, _>(&csv, body).unwrap(), product(1, "€ café", 1.0));
    }
}

#[test]
fn a_heading_matches_in_any_case_and_under_any_padding_beside_long_text() {
    #[derive(Debug, PartialEq, serde::Deserialize, conneg::Representable)]
    struct Street {
        #[serde(rename = "οδός")]
        name: String,
    }
    let (title, padding) = ("Σ".repeat(100_000), " ".repeat(5000));
    let file = format!("{title}\n{padding}ΟΔΌΣ{padding},other\nΕρμού,1\n");
    let streets: Vec<Street> =
        conneg::read_with(&conneg::formats::Csv::DEFAULT, file.as_bytes()).unwrap();
    assert_eq!(streets, [Street { name: "Ερμού".into() }]);
}

#[derive(Debug, Deserialize, Representable)]
#[formatters(Csv, Xlsx)]
pub struct Sum {
    pub name: String,
    pub amount: rust_decimal::Decimal,
    pub count: Option<i64>,
}

#[test]
fn labels_and_values_above_the_header_are_passed_over_but_records_are_not() {
    let read = |above: &str, header: &str| {
        let body = format!("{above}\n{header}\nrope;12,50\n");
        let sums = conneg::read::<Vec<Sum>>("text/csv", body.as_bytes());
        sums.map(|sums| {
            sums.iter().map(|it| format!("{} {}", it.name, it.amount)).collect::<String>()
        })
    };
    for header in ["name;amount", "name;amount;count"] {
        for labels in [
            "Account;XX00 1234 5678\nPeriod;March 2024\n",
            "Account;XX00 1234 5678;\nPeriod;01.03.2024 - 31.03.2024;",
            "Balance:;1,234.5",
            "Account;1234-5678\n;;",
            "Balance on 31 March;1,234.5\nHolder;Ann\nNumber;12345678\n",
        ] {
            assert_eq!(read(labels, header).unwrap(), "rope 12.50", "{labels}");
        }
        for record in
            ["tar;7,25", "tar;7,25\n", "tar;7,2O", "Holder;Ann\ntar;7,25", "Holder;Ann\n\ntar;7,25"]
        {
            assert!(
                read(record, header).unwrap_err().detail().contains("above the header"),
                "{record}"
            );
        }
    }
    assert!(read("Period;01.03.2024;31.03.2024\n", "name;amount;count").is_ok());
    assert!(read("Holder;Ann\ntar;7,25;4\n", "name;amount;count").is_err());
}

#[test]
fn a_formula_that_only_quotes_text_is_that_text() {
    for (cell, name) in [
        (r#"="00731""#, "00731"),
        (r#""=""00731""""#, "00731"),
        (r#"="5"" nail""#, "5\" nail"),
        (r#"="a"&"b""#, r#"="a"&"b""#),
        (r#"'="00731""#, r#"="00731""#),
        (r#"=""#, r#"=""#),
    ] {
        assert_eq!(read(&format!("Id,Name,Price\n=\"07\",{cell},1")), [product(7, name, 1.0)]);
    }
    let unguarded = Csv::DEFAULT.formula_guard(false);
    let kept: Product = conneg::read_with(&unguarded, b"Id,Name,Price\n1,=\"7\",1").unwrap();
    assert_eq!(kept.name, "=\"7\"");
}
