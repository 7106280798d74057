//! What a bad body costs in time and peak memory, over a good one of the same size.

#![expect(dead_code, reason = "the fields are only read into")]

use std::collections::BTreeMap;
use std::hint::black_box;

use benches::{duration, is_wanted, race, work};
use conneg::formats::{Cbor, Csv, Json, MsgPack, Xml};
use conneg::{Input, Reads, Representable, Writes};
use serde::{Deserialize, Serialize};

use crate::memory;

/// A good value for a `u32` and a bad one, which take as many bytes as each other in every format.
const GOOD: i32 = 10;
const BAD: i32 = -1;

/// Reads a body, and returns how many errors are listed.
type Read = fn(&[u8]) -> usize;

/// One kind of bad body in one format.
struct Case {
    /// The row's title, which the filter is held against.
    name: String,
    /// In bytes or in records, as `body` takes it.
    size: usize,
    /// The body of a size: the bad one if the flag is set.
    body: Box<dyn Fn(usize, bool) -> Vec<u8>>,
    /// For the good body and for the bad one.
    readers: [Read; 2],
}

#[derive(Deserialize, Representable)]
struct Lenient {
    needed: u8,
}

#[derive(Deserialize, Representable)]
#[serde(deny_unknown_fields)]
struct Strict {
    needed: u8,
}

/// It is written with an `i32`, and read with a `u32`.
#[derive(Serialize, Deserialize, Representable)]
struct Item<N> {
    id: usize,
    name: String,
    category: String,
    price: f64,
    stock: N,
    active: bool,
}

fn items(count: usize, is_bad: impl Fn(usize) -> bool) -> Vec<Item<i32>> {
    let item = |id| Item {
        id,
        name: format!("Product number {id}"),
        category: "Hardware".to_owned(),
        price: 19.99,
        stock: if is_bad(id) { BAD } else { GOOD },
        active: true,
    };
    (0..count).map(item).collect()
}

fn read<T: Representable, F: Reads<T>>(body: &[u8]) -> usize {
    // As a request's body has it.
    let input = Input::new(body).with_layout(T::SHAPE.read());
    black_box(F::DEFAULT.read(&input)).map_or_else(|it| it.errors().count(), |_| 0)
}

fn write<T, F: Writes<T>>(value: &T) -> Vec<u8> {
    conneg::write_with(&F::DEFAULT, value).unwrap()
}

/// A record in XML. A map would be written as `entry` elements, which are no record's fields.
fn elements(members: &BTreeMap<String, u8>) -> Vec<u8> {
    let element = |(name, value)| format!("<{name}>{value}</{name}>");
    format!("<r>{}</r>", members.iter().map(element).collect::<String>()).into()
}

/// The one field comes last, and the bad body misspells it. No body of unknown keys is good for
/// `Strict`, so that too is held against `Lenient`.
fn unknown_keys<F: Reads<Lenient> + Reads<Strict>>(
    format: &str,
    write: fn(&BTreeMap<String, u8>) -> Vec<u8>,
) -> [Case; 2] {
    let record = move |count: usize, last: &str| {
        let keys = (0..count).map(|at| format!("k{at:07}")).chain([last.to_owned()]);
        write(&keys.map(|key| (key, 1)).collect())
    };
    let body = move |bytes: usize, is_bad| {
        let per_key = record(2, "needed").len() - record(1, "needed").len();
        record(bytes / per_key, if is_bad { "neeeed" } else { "needed" })
    };
    let case = |which, bad: Read| Case {
        name: format!("Bad {format}: 16 MB of {which} keys, then a missing field"),
        size: 16_000_000,
        body: Box::new(body),
        readers: [read::<Lenient, F>, bad],
    };
    [case("unknown", read::<Lenient, F>), case("denied unknown", read::<Strict, F>)]
}

type Pair<N> = (Vec<Item<N>>, Vec<N>);

fn tuple<F: Writes<Pair<i32>> + Reads<Pair<u32>>>(format: &str) -> Case {
    let body = |count, is_bad| {
        write::<_, F>(&(items(count, |_| false), vec![if is_bad { BAD } else { GOOD }; 100]))
    };
    Case {
        name: format!("Bad {format}: a tuple of 30,000 records and 100 wrong numbers"),
        size: 30_000,
        body: Box::new(body),
        readers: [read::<Pair<u32>, F>; 2],
    }
}

fn records<F: Writes<Vec<Item<i32>>> + Reads<Vec<Item<u32>>>>(format: &str) -> [Case; 3] {
    let case = |which, is_wrong: fn(usize, usize) -> bool| Case {
        name: format!("Bad {format}: 300,000 records, {which}"),
        size: 300_000,
        body: Box::new(move |count, is_bad| {
            write::<_, F>(&items(count, |at| is_bad && is_wrong(at, count)))
        }),
        readers: [read::<Vec<Item<u32>>, F>; 2],
    };
    [
        case("the last 100 wrong", |at, count| at >= count - 100),
        case("one early and one late wrong", |at, count| at == 1 || at == count - 2),
        case("100 wrong, spread evenly", |at, count| (at + 1) % (count / 100) == 0),
    ]
}

fn cases() -> impl Iterator<Item = Case> {
    let unknown_keys = [
        unknown_keys::<Json>("JSON", write::<_, Json>),
        unknown_keys::<MsgPack>("MessagePack", write::<_, MsgPack>),
        unknown_keys::<Cbor>("CBOR", write::<_, Cbor>),
        unknown_keys::<Xml>("XML", elements),
    ];
    let tuples = [
        tuple::<Json>("JSON"),
        tuple::<MsgPack>("MessagePack"),
        tuple::<Cbor>("CBOR"),
        tuple::<Xml>("XML"),
    ];
    let records = [
        records::<Json>("JSON"),
        records::<MsgPack>("MessagePack"),
        records::<Cbor>("CBOR"),
        records::<Xml>("XML"),
        records::<Csv>("CSV"),
    ];
    unknown_keys.into_iter().flatten().chain(tuples).chain(records.into_iter().flatten())
}

impl Case {
    /// What a child process knows one of the two readers by.
    fn reader_name(&self, is_bad: bool) -> String {
        format!("{} ({})", self.name, if is_bad { "bad" } else { "good" })
    }

    fn read(&self, is_bad: bool, body: &[u8]) -> usize {
        self.readers[usize::from(is_bad)](body)
    }

    fn report(&self) {
        let bodies = [false, true].map(|is_bad| (is_bad, (self.body)(self.size, is_bad)));
        let bodies = bodies.each_ref().map(|(is_bad, body)| (*is_bad, &body[..]));
        assert_eq!(bodies[0].1.len(), bodies[1].1.len(), "{}", self.name);
        let errors = bodies.map(|(is_bad, body)| self.read(is_bad, body));
        assert!(errors[0] == 0 && errors[1] > 0, "{}: {errors:?} errors", self.name);

        let times =
            race(&mut bodies.map(|(is_bad, body)| work(move || self.read(is_bad, body))), 3);
        let peaks = bodies.map(|(is_bad, body)| memory::of(&self.reader_name(is_bad), body));
        let (time, peak) = (times[1] / times[0], peaks[1] / peaks[0]);
        let good = format!("{}, {:.0} MB", duration(times[0]), peaks[0]);
        // A reader can be quick by giving up, which the count of errors shows.
        println!("| {} | {time:.2} | {peak:.2} | {} | {good} |", self.name, errors[1]);
    }
}

/// Measures memory, if `reader` is one of this table's.
pub fn run_as_child(reader: &str) {
    for case in cases() {
        for is_bad in [false, true].into_iter().filter(|it| case.reader_name(*it) == reader) {
            let small = (case.body)(case.size / 300, is_bad);
            memory::run_as_child(|body| _ = case.read(is_bad, body), &small);
        }
    }
}

pub fn report() {
    let wanted: Vec<_> = cases().filter(|case| is_wanted(&case.name)).collect();
    if !wanted.is_empty() {
        println!("\n| Over a good body | Time | Peak memory | Errors listed | The good body |");
        println!("|---|--:|--:|--:|--:|");
    }
    wanted.iter().for_each(Case::report);
}
