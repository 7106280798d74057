//! `Markdown`, read back by another parser.

use std::collections::BTreeMap;

use conneg::formats::Markdown;
use conneg::{Formatter, Output, Representable, Writes};
use proptest::prelude::*;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use serde::Serialize;
use serde_json::json;

use crate::{Product, product, text};

/// What a parser finds: the text, within brackets for each list, item, table, row and cell.
fn outline(markdown: &str) -> String {
    let options = Options::ENABLE_TABLES
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_TASKLISTS
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_MATH
        | Options::ENABLE_GFM;
    let piece = |event| match event {
        Event::Text(text) => text.into_string(),
        Event::Start(Tag::Paragraph) | Event::End(TagEnd::Paragraph) => String::new(),
        Event::Start(Tag::List(None)) => "«list ".into(),
        Event::Start(Tag::Table(_)) => "«table ".into(),
        Event::Start(Tag::Strong) => "«name ".into(),
        Event::Start(Tag::Emphasis) => "«note ".into(),
        Event::Start(Tag::Item | Tag::TableHead | Tag::TableRow | Tag::TableCell) => "«".into(),
        Event::End(_) => "»".into(),
        other => panic!("{other:?} in {markdown:?}"),
    };
    Parser::new_ext(markdown, options).map(piece).collect()
}

fn written<T: Serialize + Representable + ?Sized>(value: &T) -> String {
    text(&Markdown::DEFAULT, value)
}

#[derive(Serialize, Representable)]
struct Order {
    customer_name: &'static str,
    note: Option<String>,
    lines: Vec<Product>,
    tags: Vec<Vec<u8>>,
}

fn order() -> Order {
    let lines = vec![product(1, "Kite", 12.5), product(2, "", 3.0)];
    Order { customer_name: "Lee & Sons", note: None, lines, tags: vec![vec![1, 2], vec![]] }
}

#[test]
fn a_list_of_flat_records_is_a_table_even_when_empty() {
    let head = "| Id | Name | Price |\n|---|---|---|\n";
    assert_eq!(written(&[product(1, "Kite", 12.5)]), format!("{head}| 1 | Kite | 12.5 |\n"));
    assert_eq!(written(&Vec::<Product>::new()), head);
}

#[test]
fn a_record_is_fields_with_tables_and_lists_below() {
    let expected = "\
- **customer_name:** Lee & Sons
- **note:** *none*
- **lines:**

  | Id | Name | Price |
  |---|---|---|
  | 1 | Kite | 12.5 |
  | 2 |  | 3.0 |
- **tags:**
  - - 1
    - 2
  - *empty*
";
    assert_eq!(written(&order()), expected);
    assert_eq!(
        outline(expected),
        "«list ««name customer_name:» Lee & Sons»««name note:» «note none»»\
         ««name lines:»«table ««Id»«Name»«Price»»««1»«Kite»«12.5»»««2»«»«3.0»»»»\
         ««name tags:»«list ««list «1»«2»»»««note empty»»»»»"
    );
}

#[test]
fn the_parts_of_a_stream_make_up_the_whole_list() {
    fn check<T: Serialize + Representable>(items: &[T]) {
        let parts = [(&items[..1], true, false), (&items[1..], false, false), (&[], false, true)];
        let bytes = parts.into_iter().flat_map(|(part, opens, closes)| {
            let mut output = Output::new(&Markdown::MEDIA_TYPES[0], None).part(opens, closes);
            Markdown::DEFAULT.write(part, &mut output).unwrap();
            output.finish().unwrap().0
        });
        assert_eq!(String::from_utf8(bytes.collect()).unwrap(), written(items));
    }
    check(&order().lines);
    check(&[order(), order()]);
    check(&[json!({ "a": 1 }), json!({ "b": 2 }), json!([])]);
}

#[test]
fn what_lies_too_deep_for_indentation_is_json() {
    let deep = (0..100).fold(json!(["*"]), |inner, _| json!([inner]));
    let rest = format!("{}\"*\"{}", "[".repeat(93), "]".repeat(93));
    assert_eq!(
        outline(&written(&deep)),
        format!("{}{rest}{}", "«list «".repeat(8), "»»".repeat(8))
    );
}

#[test]
fn a_bare_address_does_not_become_a_link() {
    assert_eq!(
        written("www.a.org https://a.org a@b.org"),
        "www\\.a.org https\\://a.org a\\@b.org\n"
    );
}

fn awkward_text() -> impl Strategy<Value = String> {
    #[rustfmt::skip]
    const PIECES: &[&str] = &[
        "|", "\\", "\n", "\r", "\t", " ", "    ", "\u{a0}", "\u{3000}", "*", "**", "_", "__", "`", "```", "~~",
        "#", "-", "---", "+", "=", ">", ":", "1", ".", ")", "(", "!", "[", "]", "[ ]", "[^1]", "<b>", "<!--", "&",
        "&amp;", "&#10;", "$", "a", "é", "www.", "http://", "@", "\u{1b}", "\"", ";",
    ];
    let pieces = prop::collection::vec(prop::sample::select(PIECES), 1..6);
    pieces.prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(3000))]

    #[test]
    fn text_stays_text_wherever_it_stands(text in awkward_text()) {
        let map = BTreeMap::from([(text.as_str(), text.as_str())]);
        let row = format!("«table ««Id»«Name»«Price»»««1»«{text}»«0.5»»»");
        prop_assert_eq!(outline(&written(&[product(1, &text, 0.5)])), row);
        prop_assert_eq!(outline(&written(&text)), text.as_str());
        prop_assert_eq!(outline(&written(&[[&text]])), format!("«list ««list «{text}»»»»"));
        prop_assert_eq!(outline(&written(&map)), format!("«list ««name {text}:» {text}»»"));
        let nested = format!("«list ««table ««{text}»»««{text}»»»»»");
        prop_assert_eq!(outline(&written(&[[&map]])), nested);
    }
}
