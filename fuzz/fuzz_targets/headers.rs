//! The first line is the URL, and each later one a header, picked by its first byte.

#![no_main]

use conneg::formats::{Csv, Json, Jsonp, VCard, Xml};
use conneg::{
    Entry, Languages, Mapping, MediaType, Negotiate, Negotiator, Offers, Request, RequestHead,
    Weight,
};

const OFFERS: Offers<'_> = Offers::new(&[
    Entry::of::<Xml>(),
    Entry::of::<Json>(),
    Entry::of::<Csv>(),
    Entry::of::<VCard>(),
    Entry::of::<Jsonp>(),
]);
const NAMES: [&str; 5] =
    ["Accept", "Accept-Charset", "Accept-Language", "Content-Type", "X-Requested-With"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut lines = data.split(|byte| *byte == b'\n');
    let url = String::from_utf8_lossy(lines.next().unwrap_or_default());
    let _ = MediaType::parse(&url).map(|media_type| media_type.parameter("v"));
    let request = lines
        .filter_map(<[u8]>::split_first)
        .fold(RequestHead::new("POST", url), |head, (name, value)| {
            head.with(NAMES[usize::from(*name) % NAMES.len()], value)
        });

    // Without a mapping, strict mode never chooses what Accept refuses.
    if let Ok(choice) = Negotiator::new().strict(true).ajax(false).negotiate(&request, OFFERS) {
        assert_ne!(choice.offer().weight(&request), Some(Weight::ZERO));
    }
    let mapped = Negotiator::new()
        .mapping(Mapping::query_name("format"))
        .mapping(Mapping::extension("csv", "text/csv"))
        .mapping(Mapping::header_containing("Accept", "html", "application/json"))
        .mapping(Mapping::media_range("image/*", "text/xml"));
    if let Ok(choice) = mapped.negotiate(&request, OFFERS) {
        mapped.link(&request, choice.offer());
    }
    Languages::new(["en-GB", "zh-Hans", "zh-Hant"]).choose(&request);
    let content_type = String::from_utf8_lossy(request.header("Content-Type").unwrap_or_default());
    let _ = conneg::read::<String>(&content_type, b"\"a\"");
});
