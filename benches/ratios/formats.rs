//! Each format against its fastest peers, both ways, on each kind of data.

use std::hint::black_box;

use benches::{articles, is_wanted, orders, products, readings, reviews, work};
use conneg::formats::{Cbor, Csv, Json, MsgPack, Xml};
use conneg::{Reads, Representable, Writes, read_with, write_with};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Row;

trait Record: Serialize + DeserializeOwned + Representable + PartialEq + 'static {}

impl<T: Serialize + DeserializeOwned + Representable + PartialEq + 'static> Record for T {}

struct Peer<T> {
    name: &'static str,
    write: fn(&[T]) -> Vec<u8>,
    read: fn(&[u8]) -> Vec<T>,
}

/// quick-xml cannot take a list as the root.
#[derive(Serialize, Deserialize)]
struct Root<List> {
    #[serde(rename = "Record")]
    records: List,
}

fn by_csv<T: Serialize>(records: &[T]) -> Vec<u8> {
    let mut writer =
        csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    records.iter().for_each(|record| writer.serialize(record).unwrap());
    writer.into_inner().unwrap()
}

/// A row for writing and one for reading. Each side reads what it wrote itself.
fn both_ways<T: Record, F: Writes<Vec<T>> + Reads<Vec<T>>>(
    format: &str,
    (data, records): (&str, &'static Vec<T>),
    peers: &[Peer<T>],
) -> Vec<Row> {
    let (writing, reading) = (format!("Write {format}, {data}"), format!("Read {format}, {data}"));
    if !is_wanted(&writing) && !is_wanted(&reading) {
        return Vec::new();
    }
    let write = move || write_with(&F::DEFAULT, black_box(records)).unwrap();
    let body: &[u8] = write().leak();
    let read = move || read_with::<Vec<T>, F>(&F::DEFAULT, black_box(body)).unwrap();
    assert!(read() == *records);
    let (mut writers, mut readers) = (Vec::new(), Vec::new());
    for &Peer { name, write, read } in peers {
        let body: &[u8] = write(records).leak();
        writers.push((name, work(move || write(black_box(records)))));
        // quick-xml cannot read a decimal.
        if (name, data) != ("quick-xml", "row") {
            assert!(read(body).len() == records.len());
            readers.push((name, work(move || read(black_box(body)))));
        }
    }
    vec![Row::new(writing, work(write), writers), Row::new(reading, work(read), readers)]
}

/// The formats that have JSON's data model.
fn like_json<T: Record>(data: (&str, &'static Vec<T>)) -> Vec<Row> {
    let serde_json = Peer {
        name: "serde_json",
        write: |records| serde_json::to_vec(records).unwrap(),
        read: |body| serde_json::from_slice(body).unwrap(),
    };
    let sonic = Peer {
        name: "sonic-rs",
        write: |records| sonic_rs::to_vec(records).unwrap(),
        read: |body| sonic_rs::from_slice(body).unwrap(),
    };
    let rmp = Peer {
        name: "rmp-serde",
        write: |records| rmp_serde::to_vec_named(records).unwrap(),
        read: |body| rmp_serde::from_slice(body).unwrap(),
    };
    let cbor4ii = Peer {
        name: "cbor4ii",
        write: |records| cbor4ii::serde::to_vec(Vec::new(), &records).unwrap(),
        read: |body| cbor4ii::serde::from_slice(body).unwrap(),
    };
    let rows = [
        both_ways::<T, Json>("JSON", data, &[serde_json, sonic]),
        both_ways::<T, MsgPack>("MessagePack", data, &[rmp]),
        both_ways::<T, Cbor>("CBOR", data, &[cbor4ii]),
    ];
    rows.into_iter().flatten().collect()
}

fn xml<T: Record>(data: (&str, &'static Vec<T>)) -> Vec<Row> {
    let quick_xml = Peer {
        name: "quick-xml",
        write: |records| quick_xml::se::to_string(&Root { records }).unwrap().into_bytes(),
        read: |body| {
            quick_xml::de::from_str::<Root<Vec<T>>>(str::from_utf8(body).unwrap()).unwrap().records
        },
    };
    both_ways::<T, Xml>("XML", data, &[quick_xml])
}

fn tables<T: Record>(data: (&str, &'static Vec<T>)) -> Vec<Row> {
    let read =
        |body: &[u8]| csv::Reader::from_reader(body).deserialize().map(Result::unwrap).collect();
    both_ways::<T, Csv>("CSV", data, &[Peer { name: "csv", write: by_csv, read }])
}

pub fn rows() -> Vec<Row> {
    let flat = ("flat", &*Box::leak(Box::new(products(1000))));
    let row = ("row", &*Box::leak(Box::new(orders(1000))));
    let prose = ("prose", &*Box::leak(Box::new(articles(200))));
    let numbers = ("numbers", &*Box::leak(Box::new(readings(1000))));
    let rows = [
        like_json(flat),
        like_json(row),
        like_json(prose),
        like_json(numbers),
        xml(flat),
        xml(row),
        xml(prose),
        tables(flat),
        tables(row),
        tables(("prose", &*Box::leak(Box::new(reviews(1000))))),
        tables(numbers),
    ];
    let mut rows: Vec<_> = rows.into_iter().flatten().collect();
    rows.sort_by_key(|row| row.name.split(',').next().map(str::to_owned));
    rows
}
