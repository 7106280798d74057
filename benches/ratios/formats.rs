//! Writing and reading 1,000 records.

use std::hint::black_box;

use benches::{Product, products, work};
use conneg::formats::{Csv, Xml};
use conneg::{Formatter, read_with, write_with};
use serde::{Deserialize, Serialize};

use crate::Row;

/// quick-xml cannot take a list as the root.
#[derive(Serialize, Deserialize)]
struct ArrayOfProduct<List> {
    #[serde(rename = "Product")]
    products: List,
}

fn by_csv(products: &[Product]) -> Vec<u8> {
    let mut writer =
        csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    products.iter().for_each(|product| writer.serialize(product).unwrap());
    writer.into_inner().unwrap()
}

pub fn rows() -> Vec<Row> {
    let all: &[Product] = products(1000).leak();
    let write_xml = move || write_with(&Xml::DEFAULT, black_box(all)).unwrap();
    let write_csv = move || write_with(&Csv::DEFAULT, black_box(all)).unwrap();
    let peer_write_xml =
        move || quick_xml::se::to_string(&ArrayOfProduct { products: black_box(all) }).unwrap();
    let peer_write_csv = move || by_csv(black_box(all));
    let (xml, csv): (&[u8], &[u8]) = (write_xml().leak(), write_csv().leak());
    assert_eq!((xml, csv), (peer_write_xml().as_bytes(), peer_write_csv().as_slice()));

    let read_xml = move || read_with::<Vec<Product>, _>(&Xml::DEFAULT, black_box(xml)).unwrap();
    let read_csv = move || read_with::<Vec<Product>, _>(&Csv::DEFAULT, black_box(csv)).unwrap();
    let peer_read_xml = move || {
        let text = str::from_utf8(black_box(xml)).unwrap();
        quick_xml::de::from_str::<ArrayOfProduct<Vec<Product>>>(text).unwrap().products
    };
    let peer_read_csv = move || {
        csv::Reader::from_reader(black_box(csv))
            .deserialize()
            .map(Result::unwrap)
            .collect::<Vec<Product>>()
    };
    assert!(
        [read_xml(), read_csv(), peer_read_xml(), peer_read_csv()].iter().all(|read| read == all)
    );

    vec![
        Row::new(
            "Write 1,000 records as XML",
            work(write_xml),
            vec![("`quick_xml::se`", work(peer_write_xml))],
        ),
        Row::new(
            "Write them as CSV",
            work(write_csv),
            vec![("`csv::Writer::serialize`", work(peer_write_csv))],
        ),
        Row::new(
            "Read them from XML",
            work(read_xml),
            vec![("`quick_xml::de`", work(peer_read_xml))],
        ),
        Row::new(
            "Read them from CSV",
            work(read_csv),
            vec![("`csv::Reader::deserialize`", work(peer_read_csv))],
        ),
    ]
}
