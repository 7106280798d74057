//! Reading 5 million rows of CSV as a stream, against reading them as one body.

use std::convert::Infallible;

use axum::body::{Body, Bytes};
use axum::extract::{FromRequest, Request};
use benches::{Product, products, work};
use conneg::formats::Csv;
use conneg::{Content, Formatter, Streamed, read_with, write_with};
use futures_util::{StreamExt, stream};

use crate::Row;

const ROWS: usize = 5_000_000;

pub fn rows() -> Vec<Row> {
    let name = "Import 5,000,000 rows of CSV";
    if !benches::is_wanted(name) {
        return Vec::new();
    }
    let some = write_with(&Csv::DEFAULT, &products(10_000)).unwrap();
    let (header, lines) = some.split_at(some.iter().position(|byte| *byte == b'\n').unwrap() + 1);
    let body: &[u8] = [header, &lines.repeat(ROWS / 10_000)].concat().leak();

    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    let streamed = move || {
        let chunks = body.chunks(16 * 1024).map(|it| Ok::<_, Infallible>(Bytes::from_static(it)));
        let request = Request::post("/").header("content-type", "text/csv");
        let request = request.body(Body::from_stream(stream::iter(chunks))).unwrap();
        let count = runtime.block_on(async {
            let rows = Content::<Streamed<Product>>::from_request(request, &()).await.unwrap();
            rows.map(Result::unwrap).count().await
        });
        assert_eq!(count, ROWS);
    };
    let whole = move || {
        assert_eq!(read_with::<Vec<Product>, _>(&Csv::DEFAULT, body).unwrap().len(), ROWS);
    };
    vec![Row { rounds: 3, ..Row::new(name, work(streamed), vec![("the whole body", work(whole))]) }]
}
