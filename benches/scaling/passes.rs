//! What a body of JSON, MessagePack or CBOR costs when one pass over it is not enough.

#![expect(dead_code, reason = "the fields are only read into")]

use benches::{Product, products, race, work};
use conneg::formats::{Cbor, Json, MsgPack};
use conneg::{Formatter, Representable, write_with};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

#[derive(Deserialize, Representable)]
#[formatters(Json, MsgPack, Cbor)]
struct Body<T>(T);

#[derive(Deserialize, Representable)]
struct Nested {
    next: Option<Box<Nested>>,
    counts: Option<Vec<u32>>,
    level: u8,
}

#[derive(Deserialize, Representable)]
#[serde(tag = "kind")]
enum Tagged {
    Nested(Nested),
}

/// 100,000 counts and then `last`, within `depth` further records.
fn nested(depth: usize, last: &str) -> String {
    let (open, close) = (r#"{"next":"#.repeat(depth), r#","level":1,"kind":"Nested"}"#);
    let counts = "17,".repeat(100_000);
    format!(r#"{open}{{"counts":[{counts}{last}]{}"#, close.repeat(depth + 1))
}

/// The time for the second of two JSON texts over that for the first, in each format. `is_valid`
/// says whether each is.
fn row<T: DeserializeOwned + Representable>(name: &str, texts: [String; 2], is_valid: [bool; 2]) {
    let values = texts.map(|text| RawValue::from_string(text).unwrap());
    let values = values.each_ref();
    let formats = [
        ("application/json", values.map(|value| write_with(&Json::DEFAULT, value))),
        ("application/msgpack", values.map(|value| write_with(&MsgPack::DEFAULT, value))),
        ("application/cbor", values.map(|value| write_with(&Cbor::DEFAULT, value))),
    ];
    let cells = formats.map(|(media_type, bodies)| {
        let bodies = bodies.map(Result::unwrap);
        let read = |body| conneg::read::<Body<T>>(media_type, body).is_ok();
        assert_eq!(bodies.each_ref().map(|body| read(body)), is_valid);
        let times = race(&mut bodies.each_ref().map(|body| work(move || read(body))), 7);
        format!("{:.2}", times[1] / times[0])
    });
    println!("| {name} | {} |", cells.join(" | "));
}

pub fn report() {
    println!("\n| Time grows by | JSON | MessagePack | CBOR |\n|---|--:|--:|--:|");
    let deeper = |last| [0, 120].map(|depth| nested(depth, last));
    row::<Nested>("One `1.0` for an integer, flat to 120 levels deep", deeper("1.0"), [true; 2]);
    row::<Tagged>("The same in a tagged enum", deeper("1.0"), [true; 2]);
    row::<Nested>("One wrong value, flat to 120 levels deep", deeper("-1"), [false; 2]);

    let good = serde_json::to_string(&products(300_000)).unwrap();
    for (which, kept) in [("all", 0), ("the last 100", 299_900)] {
        let (start, _) = good.match_indices("Stock").nth(kept).unwrap();
        let bad = good[..start].to_owned() + &good[start..].replace("Stock", "Stack");
        let name = format!("300,000 good records, to {which} bad");
        row::<Vec<Product>>(&name, [good.clone(), bad], [true, false]);
    }

    let tuple = |errors: usize| format!("[{},[{}-1]]", nested(0, "1"), "-1,".repeat(errors - 1));
    let name = "A tuple with a large first item, one error to 100 in the second";
    row::<(Nested, Vec<u8>)>(name, [1, 100].map(tuple), [false; 2]);
}
