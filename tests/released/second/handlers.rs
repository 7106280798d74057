//! Handlers that both frameworks serve.

use std::time::{Duration, SystemTime};

use conneg::{
    Content, Negotiation, Negotiator, Policy, Preconditions, Problem, Remote, Rendered, Reply,
    Representable, RequestHead, Streamed, Upload, formatters, negotiate,
};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};

use crate::extending::{Backwards, Totals};
use crate::formats::{Sale, sale};

pub const CHANGED: &str = "Sun, 09 Sep 2001 01:46:40 GMT";

fn changed() -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000)
}

#[negotiate]
pub async fn show() -> Reply<Sale> {
    Reply::new(sale(1)).version(7).last_modified(changed())
}

#[formatters(Json)]
pub async fn plain() -> u8 {
    1
}

#[negotiate]
pub async fn save(
    preconditions: Preconditions,
    Content(sale): Content<Sale>,
) -> Result<Reply<()>, Problem> {
    preconditions.required().check_modified(7, changed())?;
    match sale.count {
        0 => Err(Problem::new(422, "").with_error("/count", "sell at least one")),
        _ => Ok(Reply::new(()).version(8)),
    }
}

/// Each row's count, or its status if it was refused.
#[formatters(Json, Xml, Csv, NdJson, Multipart)]
pub async fn import(mut sales: Content<Streamed<Sale>>) -> Vec<u32> {
    sales.limit_row(1 << 20);
    sales.limit_total(100_000);
    let counts = sales.map(|row| row.map_or_else(|problem| problem.status().into(), |it| it.count));
    counts.collect().await
}

#[derive(Deserialize, Representable, schemars::JsonSchema)]
pub struct Delivery {
    note: String,
    sale: Upload,
    photos: Vec<Upload>,
    receipt: Option<Upload>,
}

#[formatters(Json, Multipart)]
pub async fn deliver(Content(delivery): Content<Delivery>) -> Result<String, Problem> {
    let count = delivery.sale.read::<Sale>().await?.count;
    let (note, photo) = (delivery.note, delivery.photos[0].clone());
    assert!(photo != Upload::default() && delivery.receipt.is_none(), "{photo:?}");
    Ok(format!("{note} {count} {} {} {:?}", photo.file_name(), photo.content_type(), photo.bytes()))
}

/// It stands for a type of another crate.
#[derive(Serialize, Deserialize)]
pub struct Theirs {
    code: String,
}

#[formatters(Json)]
pub async fn remote(Content(Remote(theirs)): Content<Remote<Theirs>>) -> Remote<Theirs> {
    Remote(theirs)
}

/// The response breaks off at a zero.
#[formatters(Totals)]
pub async fn totals(Content(numbers): Content<Streamed<u32>>) -> Result<Streamed<u32>, Problem> {
    let numbers: Vec<u32> = numbers.try_collect().await?;
    Ok(Streamed::<u32>::new(stream::iter(numbers).then(async |number| {
        tokio::task::yield_now().await;
        if number == 0 { Err(std::io::Error::other("zero")) } else { Ok(number) }
    })))
}

#[formatters(Backwards)]
pub async fn append(Content(bytes): Content<Vec<u8>>) -> Vec<u8> {
    [&bytes[..], b"!"].concat()
}

#[formatters(Xml, Json)]
pub async fn by_hand(negotiation: Negotiation<u8>) -> Result<Reply<Rendered>, Problem> {
    Ok(Reply::new(negotiation.respond(&7)?).vary("HX-Request"))
}

/// Each framework's own conversion gives it the status 202.
#[derive(Serialize, Representable)]
#[formatters(Json, Xml)]
pub struct Queued {
    pub place: u8,
}

/// Only the frameworks know how to send it.
pub struct Teapot;

#[negotiate]
pub async fn own() -> Teapot {
    Teapot
}

pub fn policy() -> Policy {
    Policy::new(Negotiator::new().browsers_get_first(true)).etag_from_body(true)
}

#[test]
fn preconditions_are_checked_with_no_framework() {
    let with = |name, value| Preconditions::new(&RequestHead::new("PUT", "/").with(name, value));
    let status = |result: Result<(), Problem>| result.err().map(|problem| problem.status());
    assert_eq!(status(with("If-Match", "*").check("a")), None);
    assert_eq!(status(with("If-Match", "*").check_absent()), Some(412));
    assert_eq!(status(with("If-None-Match", "*").check("a")), Some(412));
    assert_eq!(status(with("If-None-Match", "*").required().check_absent()), None);
    assert_eq!(status(Preconditions::default().clone().required().check(1)), Some(428));
}
