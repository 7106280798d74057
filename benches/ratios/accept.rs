//! Reading Accept and choosing among five media types.

use std::hint::black_box;

use benches::work;
use conneg::formats::{Csv, Json, Xml};
use conneg::{Entry, Negotiate, Negotiator, Offers, RequestHead};

use crate::Row;

const OFFERS: Offers<'static> =
    Offers::new(&[Entry::of::<Json>(), Entry::of::<Xml>(), Entry::of::<Csv>()]);
const CHROME: &str = "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8,application/signed-exchange;v=b3;q=0.7";

pub fn rows() -> Vec<Row> {
    let headers = [
        ("`*/*`", "*/*"),
        ("`application/json`", "application/json"),
        ("jQuery's", "application/json, text/javascript, */*; q=0.01"),
        ("Chrome's", CHROME),
    ];
    headers.into_iter().map(|(name, header)| row(name, header)).collect()
}

fn row(name: &str, header: &'static str) -> Row {
    let names = || OFFERS.iter().map(|offer| offer.media_type().as_str());
    let mimes: Vec<mime::Mime> = names().map(|name| name.parse().unwrap()).collect();
    let media_types: Vec<_> =
        names().map(|name| mediatype::MediaType::parse(name).unwrap()).collect();
    let (negotiator, request) = (Negotiator::new(), RequestHead::get("/").with("accept", header));

    // conneg does more here: it also finds the header, and chooses a charset.
    let ours = move || {
        black_box(&negotiator)
            .negotiate(black_box(&request), *black_box(&OFFERS))
            .unwrap()
            .media_type()
    };
    let by_accept_header = move || {
        black_box(header).parse::<accept_header::Accept>().unwrap().negotiate(&mimes).unwrap()
    };
    let by_headers_accept = move || {
        let accept: headers_accept::Accept = black_box(header).parse().unwrap();
        accept.negotiate(&media_types).unwrap().subty
    };
    assert_eq!(ours().as_str(), by_accept_header().as_ref());
    assert!(ours().as_str().ends_with(by_headers_accept().as_str()));
    let peers = vec![
        ("accept-header", work(by_accept_header)),
        ("headers-accept", work(by_headers_accept)),
    ];
    Row::new(format!("Accept: {name}"), work(ours), peers)
}
