//! A refused XML body has all its errors, each at its place and in the document's own names.

use conneg::formats::{DataContract, Xml};
use conneg::{Formatter, ReadError};

use crate::xml_marks::{Sample, types};

types! {
    struct Point { x: i32, y: i32 }
}

fn error<T: Sample>(body: &str) -> ReadError {
    conneg::read_with::<T, _>(&Xml::DEFAULT, body.as_bytes()).unwrap_err()
}

fn listed(error: &ReadError) -> Vec<String> {
    error.errors().map(|it| format!("{} {}", it.pointer(), it.detail())).collect()
}

#[test]
fn every_error_is_reported_with_its_line() {
    types! {
        struct Plot { #[representable(attribute)] id: u8, #[representable(repeated, element = "p")] points: Vec<Point> }
    }
    let places = |error: conneg::ReadError| -> Vec<_> {
        error.errors().map(|it| format!("{} {}", it.pointer(), it.position().unwrap().0)).collect()
    };
    let marked = "<plot id='x'>\n<p x='a' y='1'/>\n<p x='1' y='1'/>\n<p>\n<x>b</x></p></plot>";
    let error = conneg::read_with::<Plot, _>(&Xml::DEFAULT, marked.as_bytes()).unwrap_err();
    assert_eq!(places(error), ["/id 1", "/points/0/x 2", "/points/2/x 5", "/points/2/y 4"]);

    let good = "<Point><x>1</x><y>1</y></Point>\n".repeat(3);
    let list = format!(
        "<l>{good}<Point><x>a</x><y>b</y></Point>\n<Other/>\n{good}<Point><y>1</y></Point></l>"
    );
    let expected = ["/3/x 4", "/3/y 4", "/4 5", "/8/x 9"];
    assert_eq!(
        places(conneg::read_with::<Vec<Point>, _>(&Xml::DEFAULT, list.as_bytes()).unwrap_err()),
        expected
    );
    let error =
        conneg::read_with::<Vec<Point>, _>(&DataContract::DEFAULT, list.as_bytes()).unwrap_err();
    assert_eq!(places(error), expected);
}

#[test]
fn what_is_missing_has_the_name_that_xml_gives_it() {
    types! {
        struct Item {
            #[representable(attribute = "isLink")] is_link: bool,
            #[representable(element = "pubDate")] date: u8,
            #[representable(element = "dc:creator", namespace = "urn:dc")] author: String,
            #[representable(choice)] shape: Shape,
            #[representable(element = "Note", as = String)] note: Option<u8>,
            title: String,
        }
        enum Shape { Dot, #[representable(element = "line")] Line(u8) }
    }
    assert_eq!(
        listed(&error::<Vec<Item>>("<l><Item><creator>a</creator></Item></l>")),
        [
            r#"/0/is_link the attribute "isLink" is missing"#,
            "/0/date the element <pubDate> is missing",
            "/0/author the element <creator> of the namespace urn:dc is missing",
            "/0/shape the element <Dot> or <line> is missing",
            r#"/0/title the field "title" is missing"#,
        ]
    );
}

#[test]
fn errors_in_maps_variants_and_flattened_fields() {
    types! {
        #[serde(deny_unknown_fields)]
        struct Order { stock: std::collections::BTreeMap<u8, u8>, events: Vec<Event>, at: Place }
        #[serde(tag = "kind")]
        enum Event { Paid { cents: u8, card: bool } }
        struct Place { #[serde(flatten)] point: Point }
    }
    let body = "<o><stock><entry key='1'>a</entry><entry key='b'>1</entry></stock><one/>\
        <events><e><kind>Paid</kind><cents>c</cents></e><e><kind>Lost</kind></e></events>\
        <two/><at><x>d</x><y>e</y></at></o>";
    let error = error::<Order>(body);
    assert_eq!(
        error.errors().map(ReadError::pointer).collect::<Vec<_>>(),
        [
            "/stock/1",
            "/stock",
            "/one",
            "/events/0/cents",
            "/events/0/card",
            "/events/1/kind",
            "/two",
            "/at/x",
            "/at/y"
        ],
        "{:#?}",
        listed(&error)
    );
}

#[test]
fn the_search_stops_early_in_a_record_that_is_costly_to_pass_again() {
    types! {
        struct Plot { points: Vec<Point> }
    }
    let count = |unknown: usize| {
        let points = "<Point><x>a</x><y>1</y></Point>".repeat(60);
        let body = format!("<Plot>{}<points>{points}</points></Plot>", "<a/>".repeat(unknown));
        let error =
            conneg::read_with::<Plot, _>(&DataContract::DEFAULT, body.as_bytes()).unwrap_err();
        let pointers: Vec<_> = error.errors().map(ReadError::pointer).collect();
        assert!(
            (0..).zip(&pointers).all(|(at, it)| *it == format!("/points/{at}/x")),
            "{pointers:?}"
        );
        (pointers.len(), error.has_more())
    };
    assert_eq!(count(100), (60, false));
    assert!(matches!(count(30_000), (1..60, true)));
}
