//! CSV and forms for types that combine serde's attributes, and every error of a body at once.

use std::fmt::Debug;

use conneg::formats::{Csv, Form};
use conneg::{Formatter, ReadError, Reads, Representable, Writes};
use serde::{Deserialize, Deserializer, Serialize};

use crate::{Product, text};

#[track_caller]
fn comes_back<T: PartialEq + Debug>(rows: Vec<T>) -> String
where
    Csv: Reads<Vec<T>> + Writes<Vec<T>>,
{
    let written = text(&Csv::DEFAULT, &rows);
    assert_eq!(conneg::read_with::<Vec<T>, _>(&Csv::DEFAULT, written.as_bytes()).unwrap(), rows);
    written
}

/// Each error's pointer and row.
fn places(error: &ReadError) -> Vec<String> {
    error.errors().map(|one| format!("{} {}", one.pointer(), one.row().unwrap_or(0))).collect()
}

#[test]
fn a_space_is_a_character() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    struct Key {
        c: char,
    }
    comes_back([' ', '\t', '\n', '\r', '\u{a0}', '\u{3000}'].map(|c| Key { c }).into());
}

#[test]
fn an_empty_value_is_not_a_skipped_one() {
    fn five() -> Option<u8> {
        Some(5)
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    struct Order {
        id: u8,
        #[serde(default = "five", skip_serializing_if = "is_five")]
        days: Option<u8>,
    }
    fn is_five(days: &Option<u8>) -> bool {
        *days == five()
    }
    let written = comes_back([five(), None].map(|days| Order { id: 1, days }).into());
    assert_eq!(written, "id,days\r\n1,\r\n1,\"\"\r\n");
    let all_quoted: Order = conneg::read_with(&Csv::DEFAULT, b"\"id\",\"days\"\n1,\"\"").unwrap();
    assert_eq!(all_quoted.days, five());
}

#[test]
fn an_empty_record_is_not_a_skipped_one_though_its_first_field_is() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    struct Terms {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        note: Option<String>,
        days: Option<u8>,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    struct Order {
        id: u8,
        #[representable(columns)]
        #[serde(default = "usual", skip_serializing_if = "is_usual")]
        terms: Terms,
    }
    fn usual() -> Terms {
        Terms { note: None, days: Some(5) }
    }
    fn is_usual(terms: &Terms) -> bool {
        *terms == usual()
    }
    let terms = [usual(), Terms { note: None, days: None }];
    let written = comes_back(terms.map(|terms| Order { id: 1, terms }).into());
    assert_eq!(written, "id,terms.note,terms.days\r\n1,,\r\n1,,\"\"\r\n");
}

#[test]
fn a_name_is_one_column() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    struct Inner {
        id: u128,
    }
    #[derive(Serialize, Representable)]
    struct Twice {
        id: u8,
        #[serde(flatten)]
        inner: Inner,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    struct Aliased {
        name: u8,
        #[serde(alias = "Name")]
        other: u8,
        #[serde(flatten)]
        inner: Inner,
    }
    const { assert!(!conneg::can_write!(Csv, Twice)) };
    let written = text(&Csv::DEFAULT, &Aliased { name: 1, other: 2, inner: Inner { id: 3 } });
    assert_eq!(written, "name,other,id\r\n1,2,3\r\n");
}

#[test]
fn flattened_functions_get_text_or_a_number_as_they_need() {
    fn parsed<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
        String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
    }
    fn parsed_or_empty<'de, D: Deserializer<'de>>(from: D) -> Result<Option<u32>, D::Error> {
        Ok(String::deserialize(from)?.parse().ok())
    }
    fn doubled<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
        Ok(u32::deserialize(from)? * 2)
    }
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    struct Paging {
        #[serde(deserialize_with = "parsed")]
        page: u32,
        #[serde(deserialize_with = "doubled")]
        size: u32,
        #[serde(deserialize_with = "parsed_or_empty")]
        last: Option<u32>,
    }
    #[derive(Debug, Deserialize, Representable)]
    struct Search {
        #[serde(rename = "q")]
        _query: String,
        #[serde(flatten)]
        paging: Paging,
    }

    let paging = |last| Paging { page: 2, size: 4, last };
    let sent: Search = conneg::read_with(&Form::DEFAULT, b"q=x&page=2&size=2&last=").unwrap();
    assert_eq!(sent.paging, paging(None));
    let body = b"q,page,size,last\nx,2,2,\nx,2,2,9\n";
    let rows: Vec<Search> = conneg::read_with(&Csv::DEFAULT, body).unwrap();
    assert_eq!([&rows[0].paging, &rows[1].paging], [&paging(None), &paging(Some(9))]);
}

#[test]
fn a_flattened_option_that_was_filled_in_is_read_or_refused() {
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    enum Plan {
        Free,
    }
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    enum Source {
        Web,
        #[serde(other)]
        Other,
    }
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    struct Billing {
        plan: Plan,
        sum: rust_decimal::Decimal,
        key: Option<uuid::Uuid>,
        source: Option<Source>,
    }
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    struct Account {
        id: u8,
        #[serde(flatten)]
        billing: Option<Billing>,
    }
    // The same keys and values as a form and as a table.
    let read = |form: &str| {
        let (keys, values): (Vec<_>, Vec<_>) =
            form.split('&').map(|pair| pair.split_once('=').unwrap()).unzip();
        let table = format!("{}\n{}", keys.join(","), values.join(","));
        let outcomes: [Result<Account, _>; 2] = [
            conneg::read_with(&Form::DEFAULT, form.as_bytes()),
            conneg::read_with(&Csv::DEFAULT, table.as_bytes()),
        ];
        let [form, table] = outcomes.map(|outcome| {
            let pointers = |error: ReadError| {
                error.errors().map(ReadError::pointer).collect::<Vec<_>>().join(" ")
            };
            outcome.map(|account| account.billing).map_err(pointers)
        });
        assert_eq!(form, table);
        form
    };
    assert_eq!(read("id=1"), Ok(None));
    assert_eq!(read("id=1&plan=&sum=&key="), Ok(None));
    let billing =
        Billing { plan: Plan::Free, sum: 2.into(), key: None, source: Some(Source::Other) };
    assert_eq!(read("id=1&plan=free&sum=2&key=&source=radio"), Ok(Some(billing)));
    assert_eq!(read("id=1&plan=Gold&sum=x&key=7"), Err("/plan /sum /key".into()));
    assert_eq!(read("id=1&plan=Free"), Err("/sum".into()));
}

#[test]
fn every_error_of_a_table_in_the_order_of_the_file() {
    let body = b"Stock\nPrice,Name,Id\nx,a,x\n1,b,1\n\n1,c,2,3\n1,d,-1\n\"open";
    let error = conneg::read::<Vec<Product>>("text/csv", body).unwrap_err();
    assert_eq!(places(&error), ["/0/Price 3", "/0/Id 3", "/2 6", "/3/Id 7", " 8"]);
    assert_eq!(error.to_string(), r#"row 3, field Price: expected a number, found "x""#);
    assert!(!error.has_more());

    let error = conneg::read::<Product>("text/csv", b"Id,Name,Price\nx,a,x").unwrap_err();
    assert_eq!(places(&error), ["/Id 2", "/Price 2"]);

    for (bad_rows, has_more) in [(100, false), (101, true)] {
        let body = format!("Id,Name,Price\n{}", "1,a,x\n".repeat(bad_rows));
        let error = conneg::read::<Vec<Product>>("text/csv", body.as_bytes()).unwrap_err();
        assert_eq!((error.errors().count(), error.has_more()), (100, has_more));
    }
}

#[test]
fn every_error_in_nested_and_flattened_columns() {
    #[derive(Debug, Deserialize, Representable)]
    struct Point {
        #[serde(rename = "x")]
        _x: u8,
        #[serde(rename = "id")]
        _id: uuid::Uuid,
    }
    #[derive(Debug, Deserialize, Representable)]
    struct Place {
        #[representable(columns)]
        #[serde(rename = "at")]
        _at: Point,
        #[serde(flatten)]
        _own: Point,
    }
    let body = b"at.x,at.id,x,id\na,b,c,d\n";
    let error = conneg::read_with::<Vec<Place>, _>(&Csv::DEFAULT, body).unwrap_err();
    assert_eq!(places(&error), ["/0/at/x 2", "/0/at/id 2", "/0/x 2", "/0/id 2"]);
    assert!(error.errors().last().unwrap().detail().starts_with("expected a UUID"));
}

#[test]
fn every_error_of_a_header_or_a_form() {
    #[derive(Debug, Deserialize, Representable)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        #[serde(rename = "id")]
        _id: u8,
        #[serde(rename = "name")]
        _name: String,
        #[serde(rename = "sizes", default)]
        _sizes: Vec<u8>,
    }
    let body = b"sizes=x&other=1&id=x&sizes=1&sizes=y";
    let error = conneg::read_with::<Strict, _>(&Form::DEFAULT, body).unwrap_err();
    assert_eq!(places(&error), ["/sizes/0 0", "/sizes/2 0", "/other 0", "/id 0", "/name 0"]);

    let error = conneg::read::<Vec<Product>>("text/csv", b"Id,id,Name,NAME\n").unwrap_err();
    assert_eq!(error.errors().count(), 3);

    // A missing column does not hide what is wrong in the others.
    let error =
        conneg::read::<Vec<Product>>("text/csv", b"Price,Id\n1,1\nx,-1\n1,2,3").unwrap_err();
    assert_eq!(places(&error), [" 1", "/1/Price 3", "/1/Id 3", "/2 4"]);
}
