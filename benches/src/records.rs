//! The kinds of data that the formats are measured on: flat, row, prose and numbers.

use chrono::{DateTime, NaiveDate, Utc};
use conneg::Representable;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

/// A record of six fields.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
#[serde(rename_all = "PascalCase")]
#[formatters(Json, Xml, Csv)]
pub struct Product {
    id: u32,
    name: String,
    category: String,
    price: f64,
    stock: u32,
    active: bool,
}

/// `count` products. One name in fifty needs escaping in XML and quotes in CSV.
pub fn products(count: u32) -> Vec<Product> {
    let product = |id: u32| Product {
        id,
        name: if id.is_multiple_of(50) {
            format!("Nuts, bolts & screws {id}")
        } else {
            format!("Product number {id}")
        },
        category: ["Widgets", "Toys", "Hardware"][id as usize % 3].to_owned(),
        price: f64::from(id % 100 * 100 + 99) / 100.0,
        stock: id * 7 % 500,
        active: !id.is_multiple_of(4),
    };
    (1..=count).map(product).collect()
}

/// A database row, with a UUID, two dates, a decimal and an enum.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
pub struct Order {
    id: Uuid,
    customer_id: i64,
    email: String,
    status: Status,
    total: Decimal,
    placed_at: DateTime<Utc>,
    due_on: NaiveDate,
    coupon: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, Representable)]
#[serde(rename_all = "snake_case")]
enum Status {
    Pending,
    Paid,
    Shipped,
    SentBack,
}

/// A number that looks random and depends on `seed` alone: the last step of SplitMix64.
fn scrambled(seed: u64) -> u64 {
    let mixed = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}

/// `count` orders, with times to the microsecond. One in five has a coupon.
pub fn orders(count: u64) -> Vec<Order> {
    let order = |number: u64| {
        let [high, low] = [number * 2, number * 2 + 1].map(scrambled);
        let micros = 1_700_000_000_000_000 + (high % 30_000_000_000_000) as i64;
        let placed_at = DateTime::from_timestamp_micros(micros).unwrap();
        Order {
            id: Uuid::from_u64_pair(high, low),
            customer_id: (low % 900_000) as i64,
            email: format!("customer{}@example.org", low % 900_000),
            status: [Status::Pending, Status::Paid, Status::Shipped, Status::SentBack]
                [high as usize % 4],
            total: Decimal::new((low % 250_000) as i64, 2),
            placed_at,
            due_on: placed_at.date_naive() + chrono::Days::new(30),
            coupon: low.is_multiple_of(5).then(|| format!("SPRING{}", high % 100)),
        }
    };
    (0..count).map(order).collect()
}

/// A nested record that is mostly long text.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
pub struct Article {
    id: u64,
    title: String,
    author: Author,
    tags: Vec<String>,
    body: String,
    comments: Vec<Comment>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
struct Author {
    name: String,
    is_verified: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
struct Comment {
    author: Author,
    likes: u32,
    text: String,
}

const SENTENCES: [&str; 10] = [
    "The ferry leaves at six, and the last bus from the harbour is gone by the time it is back.",
    "She called the plan \"bold, if a little damp\" and went to look for her boots.",
    "Über die Brücke führt ein schmaler Weg zu den Gärten am südlichen Ufer.",
    "Nobody had counted the steps of the tower since the bell was taken down for repair.",
    "港の近くの小さな店では、朝早くから温かいお茶を出しています。",
    "Bread & cheese cost less than the map, which was out of date in any case.",
    "Вечером на набережной зажигают фонари, и рыбаки возвращаются домой.",
    "It rained for a week, so the market moved into the old customs hall by the station.",
    "L’été, on dîne dehors jusqu’à minuit, même quand le vent se lève. 🌊",
    "Most visitors stay for two nights and wish afterwards that they had booked a third.",
];

/// `sentences` of them, with a line break after every third.
fn paragraphs(seed: u64, sentences: u64) -> String {
    let sentence = |number: u64| {
        let end = if number % 3 == 2 { "\n" } else { " " };
        [SENTENCES[scrambled(seed << 8 | number) as usize % SENTENCES.len()], end].concat()
    };
    (0..sentences).map(sentence).collect::<String>().trim_end().to_owned()
}

/// `count` articles of about 2 kB, in four scripts, with quotes and line breaks.
pub fn articles(count: u64) -> Vec<Article> {
    let author = |seed: u64| Author {
        name: ["Åse Berg", "Tom Okafor", "山田 花子", "Ivan Petrov"][seed as usize % 4].to_owned(),
        is_verified: seed.is_multiple_of(3),
    };
    let comment = |seed: u64| Comment {
        author: author(seed),
        likes: (scrambled(seed) % 400) as u32,
        text: paragraphs(seed, 1 + scrambled(seed) % 3),
    };
    let article = |id: u64| Article {
        id,
        title: format!("Notes from the coast, part {id}"),
        author: author(id),
        tags: ["travel", "food", "weather"][..1 + id as usize % 3]
            .iter()
            .map(|&tag| tag.into())
            .collect(),
        body: paragraphs(id, 10 + scrambled(id) % 12),
        comments: (0..1 + id % 4).map(|number| comment(id * 4 + number + 1000)).collect(),
    };
    (0..count).map(article).collect()
}

/// A flat record that is mostly long text: prose for the formats that are tables.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
pub struct Review {
    id: u64,
    author: String,
    title: String,
    text: String,
}

/// `count` reviews of one to eight sentences, most of which need quotes in CSV.
pub fn reviews(count: u64) -> Vec<Review> {
    let review = |Article { id, author, title, .. }| Review {
        id,
        author: author.name,
        title,
        text: paragraphs(id, 1 + scrambled(id) % 8),
    };
    articles(count).into_iter().map(review).collect()
}

/// A flat record of nothing but numbers, as a sensor logs it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
pub struct Reading {
    time: i64,
    sensor: u16,
    latitude: f64,
    longitude: f64,
    celsius: f32,
    volts: f64,
    humidity: Option<u8>,
    fault: Option<i32>,
}

/// `count` readings. Their volts have three decimals, which a thousands mark could be taken for.
pub fn readings(count: u64) -> Vec<Reading> {
    let reading = |number: u64| {
        let bits = scrambled(number);
        Reading {
            time: 1_700_000_000_000 + number as i64 * 250,
            sensor: bits as u16 % 300,
            latitude: (bits % 180_000_000) as f64 / 1e6,
            longitude: bits as f64 / u64::MAX as f64 * 360.0 - 180.0,
            celsius: ((bits % 600) as f32 - 200.0) / 10.0,
            volts: (3000 + bits % 1200) as f64 / 1000.0,
            humidity: (!bits.is_multiple_of(4)).then_some((bits % 101) as u8),
            fault: bits.is_multiple_of(50).then_some(-7),
        }
    };
    (0..count).map(reading).collect()
}
