//! What each format writes and reads, with no framework.

mod binary_values;
mod cbor;
mod charsets;
mod combinations;
mod csv_reading;
mod csv_types;
mod csv_writing;
mod dates;
mod engine;
mod every_error;
mod exports;
mod field_types;
mod flattened;
mod form;
mod json_numbers;
mod json_reading;
mod json_syntax;
mod limits;
mod long_lists;
mod markdown;
mod members;
mod messages;
mod multipart;
mod multipart_clients;
mod numbers;
mod own_visitors;
mod pages;
mod planted_errors;
mod round_trips;
mod rows;
mod rules;
mod samples;
mod table;
mod tag_last;
mod unread_fields;
mod untagged;
mod write_only;
mod xlsx_as_shown;
mod xlsx_reading;
mod xlsx_writing;
mod xml_documents;
mod xml_errors;
mod xml_foreign;
mod xml_marks;
mod xml_reading;
mod xml_shapes;
mod xml_writing;

use std::fmt::Debug;

use conneg::{ReadError, Readable, Representable, Writes};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
#[serde(rename_all = "PascalCase")]
#[formatters(Json, Xml, Csv, NdJson, MsgPack, Cbor, Form)]
struct Product {
    id: u32,
    name: String,
    price: f64,
}

fn product(id: u32, name: &str, price: f64) -> Product {
    Product { id, name: name.to_owned(), price }
}

fn text<F: Writes<T>, T: ?Sized>(formatter: &F, value: &T) -> String {
    String::from_utf8(conneg::write_with(formatter, value).unwrap()).unwrap()
}

/// The status and message with which a body is refused.
#[track_caller]
fn refusal<T: Readable + Debug>(content_type: &str, body: impl AsRef<[u8]>) -> String {
    described(&conneg::read::<T>(content_type, body.as_ref()).unwrap_err())
}

fn described(error: &ReadError) -> String {
    format!("{} {error}", error.kind().status())
}
