//! `cargo bench --bench scaling [FILTER]`: how time and memory grow with ten times the input,
//! and what a bad body costs.

mod bad_bodies;
mod memory;
mod passes;

use std::collections::BTreeMap;
use std::hint::black_box;

use benches::{Product, Work, is_wanted, median, products, race, work};
use conneg::formats::{Cbor, Csv, DataContract, Form, Html, Json, Markdown, MsgPack, NdJson, Xml};
use conneg::{
    Entry, Formatter, Input, Negotiate, Negotiator, Offers, Reads, Representable, RequestHead,
    Writes,
};
use serde::Deserialize;

const MEGABYTE: usize = 1_000_000;

struct Format {
    name: &'static str,
    body_of_size: fn(usize) -> Vec<u8>,
    read: fn(&[u8]),
}

#[derive(Deserialize, Representable)]
struct Tags {
    #[serde(rename = "tag")]
    _tags: Vec<String>,
}

#[derive(Deserialize, Representable)]
struct Tag {
    #[serde(rename = "tag")]
    _tag: String,
}

#[derive(Deserialize, Representable)]
struct Sale {
    #[serde(rename = "day")]
    _day: chrono::NaiveDate,
    #[serde(rename = "price")]
    _price: f64,
}

/// Rows that may be refused.
const SALES: Format = Format {
    name: "Bad rows of CSV",
    body_of_size: |size| format!("day,price\n{}", "2024-03-04,19.99\n".repeat(size / 17)).into(),
    read: |body| drop(black_box(conneg::read_with::<Vec<Sale>, _>(&Csv::DEFAULT, body))),
};

#[derive(Deserialize, Representable)]
struct Lenient {
    #[serde(rename = "n", deserialize_with = "or_zero")]
    _number: u32,
}

fn or_zero<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    Ok(u32::deserialize(deserializer).unwrap_or_default())
}

const FORMATS: &[Format] = &[
    of_products::<Json>("JSON"),
    of_products::<Xml>("XML"),
    of_products::<Csv>("CSV"),
    of_products::<DataContract>("DataContract"),
    of_products::<NdJson>("NDJSON"),
    of_products::<MsgPack>("MessagePack"),
    of_products::<Cbor>("CBOR"),
    Format {
        name: "XML of one record, crowded with attributes",
        body_of_size: |size| {
            // Each prefix counts towards the limit on namespaces.
            let attribute = |at| format!(" a{:05}:tag{:02}=''", at % 30_000, at / 30_000);
            let attributes: String = (0..size / 27).map(attribute).collect();
            format!("<r{attributes}>{}<tag/></r>", "<x/>".repeat(size / 27 * 3)).into()
        },
        read: read::<Tag, Xml>,
    },
    Format {
        name: "XML whose errors a `deserialize_with` swallows",
        body_of_size: |size| format!("<l>{}</l>", "<i><n>none</n></i>\n".repeat(size / 19)).into(),
        read: read::<Vec<Lenient>, Xml>,
    },
    Format {
        name: "XML of one map, out of order",
        body_of_size: |size| {
            let entry =
                |at: usize| format!("<entry key='{:08x}'>1</entry>", at.reverse_bits() >> 32);
            format!("<m>{}</m>", (0..size / 31).map(entry).collect::<String>()).into()
        },
        read: read::<BTreeMap<String, u8>, Xml>,
    },
    Format {
        name: "CSV of a header between empty rows",
        body_of_size: |size| {
            let empty = "\n".repeat(size / 2);
            format!("{empty}Id,Name,Category,Price,Stock,Active\n{empty}").into()
        },
        read: read::<Vec<Product>, Csv>,
    },
    Format {
        name: "Form",
        body_of_size: |size| b"tag=Product+number+1%2C+in+blue&".repeat(size / 32),
        read: read::<Tags, Form>,
    },
    Format {
        name: "Form of indexed keys, in falling order",
        body_of_size: |size| {
            (0..size / 20)
                .rev()
                .flat_map(|at| format!("tag[{at:07}]=abcdef&").into_bytes())
                .collect()
        },
        read: read::<Tags, Form>,
    },
    Format {
        name: "Form whose charset has 1.6 kB to 16 kB of spaces",
        body_of_size: |size| b"tag=a&".repeat(size / 6),
        read: |body| {
            let spaces = " ".repeat(body.len() / 625);
            let label = format!("{}; charset=\"{spaces}utf-8\"", Form::MEDIA_TYPES[0].as_str());
            let input = Input::new(body).with_content_type(label.as_bytes());
            black_box::<Tags>(Form::DEFAULT.read(&input).unwrap());
        },
    },
    Format {
        name: "CSV whose last row proves the order of dates and the decimal mark",
        body_of_size: |size| {
            format!("day;price\n{}25/4/2024;0,5", "3/4/2024;1.204 €\n".repeat(size / 19)).into()
        },
        read: read::<Vec<Sale>, Csv>,
    },
    Format {
        name: "CSV of short rows under 1,000 to 10,000 columns",
        body_of_size: |size| {
            format!("tag{}\n{}", ",x".repeat(size / 1000), "a\n".repeat(size / 2)).into()
        },
        read: read::<Vec<Tag>, Csv>,
    },
];

const fn of_products<F: Writes<Vec<Product>> + Reads<Vec<Product>>>(name: &'static str) -> Format {
    let body_of_size = |size| {
        let write =
            |count: usize| conneg::write_with(&F::DEFAULT, &products(count as u32)).unwrap();
        let guess = size * 1000 / write(1000).len();
        write(size * guess / write(guess).len())
    };
    Format { name, body_of_size, read: read::<Vec<Product>, F> }
}

fn read<T, F: Reads<T>>(body: &[u8]) {
    black_box(conneg::read_with(&F::DEFAULT, body).unwrap());
}

fn time_ratio(mut works: [Work<'_>; 2]) -> f64 {
    let times = race(&mut works, 21);
    times[1] / times[0]
}

fn report_body(format: &Format) {
    let bodies = [MEGABYTE, 10 * MEGABYTE].map(format.body_of_size);
    let time = time_ratio(bodies.each_ref().map(|body| work(|| (format.read)(body))));
    let [small, large] =
        bodies.map(|body| median((0..7).map(|_| memory::of(format.name, &body)).collect()));
    println!("| {}, 1 MB to 10 MB | {time:.1} | {:.1} |", format.name, large / small);
}

/// Time and memory for 300,000 rows of which some are bad, over those for good ones.
fn report_bad_rows() {
    const ROWS: usize = 300_000;
    let body = |is_bad: fn(usize) -> bool| {
        let row = |at| if is_bad(at) { "2024-03-34,19.9x\n" } else { "2024-03-04,19.99\n" };
        format!("day,price\n{}", (0..ROWS).map(row).collect::<String>()).into_bytes()
    };
    let good = body(|_| false);
    let cases = [
        ("all", body(|_| true)),
        ("one in 6,000", body(|at| at % 6000 == 0)),
        ("the last", body(|at| at == ROWS - 1)),
    ];
    for (which, bad) in cases {
        let time = time_ratio([&good, &bad].map(|body| work(|| (SALES.read)(body))));
        let memory = memory::of(SALES.name, &bad) / memory::of(SALES.name, &good);
        println!("| CSV of 300,000 good rows, to {which} bad | {time:.2} | {memory:.2} |");
    }
}

fn report_header(name: &str, start: &str, piece: &str) {
    const OFFERS: Offers<'_> =
        Offers::new(&[Entry::of::<Json>(), Entry::of::<Xml>(), Entry::of::<Csv>()]);
    let time = time_ratio([1600, 16_000].map(|size| {
        let accept = start.to_owned() + &piece.repeat(size / piece.len());
        let request = RequestHead::get("/").with("accept", accept);
        work(move || Negotiator::new().negotiate(&request, OFFERS).unwrap().name())
    }));
    println!("| Accept of {name}, 1.6 kB to 16 kB | {time:.1} | |");
}

/// One map with many keys, and then empty ones: a table of them would be nearly all empty cells.
fn report_page<F: Writes<Vec<BTreeMap<u8, u8>>>>(name: &str) {
    let lists = [20_000, 200_000].map(|count| {
        let mut maps = vec![BTreeMap::new(); count];
        maps[0] = (0..64).map(|key| (key, key)).collect();
        maps
    });
    let write = |maps| conneg::write_with(&F::DEFAULT, maps).unwrap();
    let time = time_ratio(lists.each_ref().map(|maps| work(move || write(maps))));
    let size = write(&lists[0]).len() / 1000;
    println!(
        "| {name} of a wide map and empty ones, 60 kB ({size} kB written) to 600 kB | {time:.1} | |"
    );
}

/// The time of the second body against that of the first, which is valid.
fn report_pair<T, F: Reads<T>>(name: &str, bodies: [Vec<u8>; 2], is_valid: bool) {
    let read = |body| conneg::read_with::<T, F>(&F::DEFAULT, body).is_ok();
    assert!(read(&bodies[0]) && read(&bodies[1]) == is_valid);
    let time = time_ratio(bodies.each_ref().map(|body| work(move || read(body))));
    println!("| {name} | {time:.2} | |");
}

/// XML that is read more than once, against the same amount that is plainer.
fn report_xml_passes() {
    #[derive(Deserialize, Representable)]
    #[serde(untagged)]
    enum Tree {
        Branch { _next: Box<Tree> },
        Leaf { _counts: Vec<u32> },
    }
    #[derive(Deserialize, Representable)]
    struct Counts {
        _counts: Vec<u32>,
    }
    let counts = |count, text: &str| {
        format!("<_counts>{}</_counts>", format!("<int>{text}</int>").repeat(count))
    };
    let nested = |depth| {
        let (open, close) = ("<_next>".repeat(depth), "</_next>".repeat(depth));
        format!("<r>{open}{}{close}</r>", counts(100_000, "17")).into()
    };
    report_pair::<Tree, Xml>(
        "XML of an untagged enum, flat to 120 levels deep",
        [0, 120].map(nested),
        true,
    );

    let good = conneg::write_with(&Xml::DEFAULT, &products(300_000)).unwrap();
    let bad = str::from_utf8(&good).unwrap().replace("<Stock>", "<Stock>x").into();
    report_pair::<Vec<Product>, Xml>("XML of 300,000 records, good to all bad", [good, bad], false);

    let crowded = ["1", "x"]
        .map(|text| format!("<r>{}{}</r>", "<a/>".repeat(250_000), counts(100, text)).into_bytes());
    report_pair::<Counts, Xml>(
        "XML of unknown elements and 100 numbers, good to bad",
        crowded.clone(),
        false,
    );
    report_pair::<Counts, DataContract>("The same as a DataContract", crowded, false);
}

fn main() {
    if let Some(reader) = memory::wanted_reader() {
        return match FORMATS.iter().chain([&SALES]).find(|format| format.name == reader) {
            Some(format) => memory::run_as_child(format.read, &(format.body_of_size)(1000)),
            None => bad_bodies::run_as_child(&reader),
        };
    }
    println!("| Input | Time grows by | Peak memory grows by |\n|---|--:|--:|");
    if is_wanted("Accept") {
        report_header("ranges", "", "text/xml;q=0.5, ");
        report_header("parameters", "text/xml", ";a=b");
        report_header("unclosed quotes", "text/xml;a=\"", "\\\"");
    }
    if is_wanted("XML passes") {
        report_xml_passes();
    }
    if is_wanted("pages") {
        report_page::<Html>("HTML");
        report_page::<Markdown>("Markdown");
    }
    if is_wanted(SALES.name) {
        report_bad_rows();
    }
    FORMATS.iter().filter(|format| is_wanted(format.name)).for_each(report_body);
    if is_wanted("passes") {
        passes::report();
    }
    bad_bodies::report();
}
