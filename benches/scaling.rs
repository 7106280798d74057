//! `cargo bench --bench scaling`: how time and memory grow with ten times the input.

use benches::{Product, Work, is_wanted, products, race, work};
use conneg::formats::{Cbor, Csv, Form, Json, MsgPack, NdJson, Xml};
use conneg::{Entry, Negotiate, Negotiator, Offers, Reads, Representable, RequestHead, Writes};
use serde::Deserialize;

const MEGABYTE: usize = 1_000_000;

/// `make` gives the work for an input of some size.
fn report<'a>(name: &str, small: usize, make: impl Fn(usize) -> Work<'a>) {
    if !is_wanted(name) {
        return;
    }
    let mut works = [make(small), make(small * 10)];
    let memory = works.each_mut().map(|work| allocation_counter::measure(|| work(1)).bytes_max);
    let times = race(&mut works, 21);
    let memory = match memory {
        [0, 0] => "none".to_owned(),
        [small, large] => format!("{:.1}", large as f64 / small as f64),
    };
    println!("| {name} | {:.1} | {memory} |", times[1] / times[0]);
}

/// The copy stands for the buffer that a server reads the body into.
fn reading<T: 'static, F: Reads<T>>(body: Vec<u8>) -> Work<'static> {
    work(move || conneg::read_with(&F::DEFAULT, &body.clone()).unwrap())
}

fn body<F: Writes<Vec<Product>> + Reads<Vec<Product>>>(name: &str) {
    report(&format!("{name}, 1 MB to 10 MB"), MEGABYTE, |size| {
        let write =
            |count: usize| conneg::write_with(&F::DEFAULT, &products(count as u32)).unwrap();
        let guess = size * 1000 / write(1000).len();
        reading::<Vec<Product>, F>(write(size * guess / write(guess).len()))
    });
}

#[derive(Deserialize, Representable)]
struct Tags {
    #[serde(rename = "tag")]
    _tags: Vec<String>,
}

fn header(name: &str, start: &'static str, piece: &'static str) {
    const OFFERS: Offers<'_> =
        Offers::new(&[Entry::of::<Json>(), Entry::of::<Xml>(), Entry::of::<Csv>()]);
    report(&format!("Accept of {name}, 1.6 kB to 16 kB"), 1600, |size| {
        let request = RequestHead::get("/")
            .with("accept", start.to_owned() + &piece.repeat(size / piece.len()));
        work(move || Negotiator::new().negotiate(&request, OFFERS).unwrap().name())
    });
}

fn main() {
    println!("| Input | Time grows by | Peak heap grows by |\n|---|--:|--:|");
    header("ranges", "", "text/xml;q=0.5, ");
    header("parameters", "text/xml", ";a=b");
    header("unclosed quotes", "text/xml;a=\"", "\\\"");
    body::<Json>("JSON");
    body::<Xml>("XML");
    body::<Csv>("CSV");
    body::<NdJson>("NDJSON");
    body::<MsgPack>("MessagePack");
    body::<Cbor>("CBOR");
    report("Form, 1 MB to 10 MB", MEGABYTE, |size| {
        let pair = b"tag=Product+number+1%2C+in+blue&";
        reading::<Tags, Form>(pair.repeat(size / pair.len()))
    });
}
