//! What holds for any headers at all, tried on random ones.

use conneg::{
    Charset, Entry, Languages, Mapping, MediaType, Negotiate, Negotiator, Offers, RequestHead,
    Weight,
};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;

use crate::USUAL;
use crate::model::{self, Range, Type};

const NAMES: [(&str, &str); 5] = [
    ("application", "json"),
    ("application", "xml"),
    ("text", "json"),
    ("text", "xml"),
    ("text", "csv"),
];
const HEADERS: [&str; 7] = [
    "Accept",
    "Accept-Charset",
    "Accept-Language",
    "Content-Type",
    "X-Requested-With",
    "X-Format",
    "User-Agent",
];

fn media_type(names: Vec<(&'static str, &'static str)>) -> impl Strategy<Value = Type> {
    let parameter = || option::weighted(0.2, 1..3u8);
    (select(names), parameter(), parameter()).prop_map(|((main, sub), v, w)| Type {
        main,
        sub,
        parameters: [v, w],
    })
}

fn formatters() -> impl Strategy<Value = Vec<Vec<Type>>> {
    prop_oneof![9 => vec(vec(media_type(NAMES.to_vec()), 1..4), 0..4), 1 => vec(vec(media_type(NAMES.to_vec()), 3), 7)]
}

fn ranges() -> impl Strategy<Value = Vec<Range>> {
    let names = [
        &NAMES[..],
        &[("*", "*"), ("*", "*"), ("text", "*"), ("application", "*"), ("image", "png")],
    ]
    .concat();
    let range = || (media_type(names.clone()), select(vec![0, 0, 300, 500, 1000, 1000, 1000]));
    prop_oneof![vec(range(), 0..2), vec(range(), 0..6)]
}

fn header(ranges: &[Range]) -> String {
    let item = |(range, weight): &Range| match weight {
        1000 => range.to_string(),
        0 | 300 => format!("{range};q=0.{}", weight / 100),
        _ => format!("{range}; q=0.{weight:03}"),
    };
    ranges.iter().map(item).collect::<Vec<_>>().join(", ")
}

/// Every other formatter has one charset, and the rest have `charsets`.
fn with_offers<R>(
    formatters: &[Vec<Type>],
    charsets: &[Charset],
    take: impl FnOnce(Offers<'_>) -> R,
) -> R {
    let texts: Vec<Vec<String>> =
        formatters.iter().map(|types| types.iter().map(Type::to_string).collect()).collect();
    let types: Vec<Vec<_>> =
        texts.iter().map(|texts| texts.iter().map(|text| MediaType::new(text)).collect()).collect();
    let entry = |(at, types)| {
        Entry::new(
            ["a", "b", "c"][at % 3],
            types,
            if at % 2 == 0 { &charsets[..1] } else { charsets },
        )
    };
    let entries: Vec<_> = types.iter().map(Vec::as_slice).enumerate().map(entry).collect();
    take(Offers::new(&entries))
}

fn mappings() -> Vec<Mapping> {
    vec![
        Mapping::query_name("format"),
        Mapping::query("x", "1", "text/csv").weight(Weight::new(0.4)),
        Mapping::extension("xml", "application/xml"),
        Mapping::header("X-Format", "xml", "text/xml"),
        Mapping::header_containing("User-Agent", "xml", "text/csv").weight(Weight::new(0.5)),
        Mapping::media_range("image/png", "application/json"),
    ]
}

/// A value, or none, for each of [`HEADERS`].
fn header_values() -> impl Strategy<Value = Vec<Option<String>>> {
    let one_of =
        |values: &'static [&str]| option::of(select(values).prop_map(str::to_owned)).boxed();
    vec![
        option::of(ranges().prop_map(|ranges| header(&ranges))).boxed(),
        one_of(&["utf-16", "utf-8;q=0", "*"]),
        one_of(&["de"]),
        one_of(&["text/csv", "text/xml"]),
        one_of(&["XMLHttpRequest", "fetch"]),
        one_of(&["xml", "csv"]),
        one_of(&["xml reader", "curl"]),
    ]
}

fn noise() -> impl Strategy<Value = Vec<u8>> {
    let pieces = [
        "text/xml", "*/*", "*", "/", ";", ",", "q=", "0.", "9", "\"", "\\", "=", " ", "utf-16",
        "zh-CN", "%", "é",
    ];
    let piece = prop_oneof![4 => select(pieces.to_vec()).prop_map(|piece| piece.as_bytes().to_vec()), 1 => vec(any::<u8>(), 1)];
    vec(piece, 0..24).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(9110), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_bytes_in_any_header_get_an_answer(lines in vec((select(&HEADERS[..]), noise()), 0..5), url in noise()) {
        let url = format!("/{0}?{0}", String::from_utf8_lossy(&url));
        let request = lines.iter().fold(RequestHead::new("POST", url), |head, (name, value)| head.with(*name, value));
        let negotiator = mappings().into_iter().fold(Negotiator::new(), Negotiator::mapping);
        prop_assert!(negotiator.negotiate(&request, USUAL).is_ok());
        prop_assert!(["en", "zh-Hans"].contains(&Languages::new(["en", "zh-Hans"]).choose(&request)));
    }

    /// A lone name takes a short path, which this holds to the same answers.
    #[test]
    fn the_choice_is_that_of_the_model(formatters in formatters(), ranges in ranges(), strict: bool, split: bool) {
        let lines = ranges.chunks(if split { 1 } else { 9 }).map(header);
        let request = lines.fold(RequestHead::get("/"), |head, line| head.with("Accept", line));
        let expected = model::choose(&formatters, &ranges, strict).map(|(at, rank)| (at, formatters[at][rank].to_string()));
        let got = with_offers(&formatters, &[Charset::UTF_8], |offers| {
            let choice = Negotiator::new().strict(strict).negotiate(&request, offers).ok()?;
            Some((choice.offer().position(), choice.media_type().to_string()))
        });
        prop_assert_eq!(got, expected);
    }

    #[test]
    fn a_refused_type_is_not_chosen_while_an_unrefused_formatter_is_left(
        formatters in formatters(), ranges in ranges(), body in media_type(NAMES.to_vec()),
    ) {
        let request = RequestHead::new("POST", "/").with("Accept", header(&ranges)).with("Content-Type", body.to_string());
        let is_refused = |offer: &Type, is_first| model::cover(offer, is_first, &ranges).is_some_and(|cover| cover.weight == 0);
        let is_any_left = formatters.iter().any(|types| !is_refused(&types[0], true));
        let chose_refused = with_offers(&formatters, &[Charset::UTF_8], |offers| {
            let choice = Negotiator::new().negotiate(&request, offers);
            choice.is_ok_and(|choice| choice.offer().weight(&request) == Some(Weight::ZERO))
        });
        prop_assert!(!(is_any_left && chose_refused));
    }

    #[test]
    fn two_gets_that_agree_on_vary_get_the_same(
        formatters in formatters(), mappings in subsequence(mappings(), 0..4), strict: bool, ajax: bool,
        url in select(vec!["/", "/", "/a.xml", "/?format=b", "/?x=1"]), one in header_values(), other in header_values(),
    ) {
        let negotiator = mappings.into_iter().fold(Negotiator::new().strict(strict).ajax(ajax), Negotiator::mapping);
        let (first, second) = with_offers(&formatters, &[Charset::UTF_8, Charset::UTF_16], |offers| {
            let vary = negotiator.vary(offers);
            let answer = |unlisted: &[Option<String>]| {
                let values = HEADERS.into_iter().enumerate().filter_map(|(at, name)| {
                    let source = if vary.names().any(|listed| listed == name) { &one } else { unlisted };
                    Some((name, source[at].as_ref()?))
                });
                let request = values.fold(RequestHead::get(url), |head, (name, value)| head.with(name, value));
                let choice = negotiator.negotiate(&request, offers);
                choice.map(|choice| (choice.offer().position(), choice.media_type().to_string(), choice.charset()))
            };
            (answer(&one), answer(&other))
        });
        prop_assert_eq!(first, second);
    }
}
