use std::marker::PhantomData;

use conneg::formats::{Csv, Json};
use conneg::{Representable, can_write, negotiate};
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Csv, Json)]
struct Labelled<T = u8>
where
    T: Clone,
{
    label: String,
    value: T,
}

struct NotData;

#[derive(Serialize, Representable)]
struct Typed<Marker, const SIZE: usize> {
    id: u32,
    #[serde(skip)]
    marker: PhantomData<Marker>,
}

#[negotiate]
async fn flat() -> Labelled {
    Labelled { label: String::new(), value: 1 }
}

#[negotiate]
async fn nested() -> Labelled<Vec<u8>> {
    Labelled { label: String::new(), value: vec![1] }
}

const _: () = assert!(can_write!(Csv, Typed<NotData, 3>) && can_write!(Json, Labelled<(u8, u8)>));

fn main() {
    assert_eq!(flat_endpoint().answers()[0], "text/csv");
    assert!(!nested_endpoint().answers().contains(&"text/csv"));
}
