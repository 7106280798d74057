//! The formatters and settings that the release added, and a body's list of errors, with no framework.

use std::error::Error;

use conneg::formats::{
    Card, Csv, DataContract, Form, HtmlPage, Markdown, MarkdownPage, Multipart, TextPage, ToHtml,
    ToMarkdown, ToText, ToVCard, VCard, Xlsx, Xml,
};
use conneg::{
    Formatter, Input, MAX_ERRORS, ReadError, ReadErrorKind, Reads, Remote, Representable, Writes,
    can_read, can_write, read, read_with, write_with,
};
use serde::{Deserialize, Serialize};

use crate::documents::document;
use crate::values::{Line, Row, feed, parsed};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable, schemars::JsonSchema)]
#[formatters(
    Json,
    Xml(declaration = true, root = "sold", date_order = "DMY", century = 1950, zone = "+01:00"),
    Csv(date_order = "MDY", century = 2000, zone = "UTC"),
    Xlsx(sheet = "Sales", unpacked_limit = 1 << 20, date_order = "DMY", century = 1950, zone = "UTC"),
    Multipart(date_order = "YMD", century = 2000, zone = "UTC"),
    Markdown,
    HtmlPage,
    TextPage
)]
pub struct Sale {
    pub count: u32,
    #[schemars(with = "String")]
    pub at: chrono::DateTime<chrono::Utc>,
}

pub fn sale(count: u32) -> Sale {
    Sale { count, at: parsed("2024-03-04T14:31:00Z") }
}

type Page = Result<String, Box<dyn Error>>;

impl ToHtml for Sale {
    fn to_html(&self) -> Page {
        Ok(format!("<p>{}</p>", self.count))
    }

    fn list_to_html(sales: &[&Self]) -> Page {
        Ok(format!("<h1>{}</h1>", sales.len()))
    }
}

impl ToMarkdown for Sale {
    fn to_markdown(&self) -> Page {
        Ok(Markdown::escape(&format!("*{}*", self.count)))
    }

    fn list_to_markdown(sales: &[&Self]) -> Page {
        Ok(format!("# {}", sales.len()))
    }
}

impl ToText for Sale {
    fn to_text(&self) -> Page {
        Ok(format!("{} sold", self.count))
    }

    fn list_to_text(sales: &[&Self]) -> Page {
        Ok(format!("{} sales", sales.len()))
    }
}

/// It has only the methods that the traits require.
#[derive(Serialize, Representable)]
#[formatters(HtmlPage, MarkdownPage, TextPage, VCard)]
struct Ann;

impl ToHtml for Ann {
    fn to_html(&self) -> Page {
        Err("no template".into())
    }
}

impl ToMarkdown for Ann {
    fn to_markdown(&self) -> Page {
        Ok("Ann".into())
    }
}

impl ToText for Ann {
    fn to_text(&self) -> Page {
        Ok("Ann".into())
    }
}

impl ToVCard for Ann {
    fn to_vcard(&self) -> Card {
        Card::new("Ann")
            .uri("PHOTO", "https://example.com/ann.jpg")
            .list("CATEGORIES", ["friends", "kites"])
            .structured("ORG", ["Widgets, Inc.", "Sales"])
            .date("BDAY", "1990-04-15")
            .text("NOTE", "hei")
            .parameter("LANGUAGE", "nb")
    }
}

fn text<T, F: Writes<T>>(formatter: F, value: &T) -> String {
    String::from_utf8(write_with(&formatter, value).unwrap()).unwrap()
}

#[test]
fn pages() {
    let (one, list) = (sale(1), vec![sale(1), sale(2)]);
    assert_eq!(text(HtmlPage::DEFAULT, &one), "<p>1</p>");
    assert_eq!(text(HtmlPage::DEFAULT, &list), "<h1>2</h1>");
    assert_eq!(text(MarkdownPage::DEFAULT, &one), r"\*1\*");
    assert_eq!(text(MarkdownPage::DEFAULT, &list), "# 2");
    assert_eq!(text(TextPage::DEFAULT, &one), "1 sold");
    assert_eq!(text(TextPage::DEFAULT, &list), "2 sales");
    assert_eq!(text(MarkdownPage::DEFAULT, &[Ann, Ann]), "Ann\n\nAnn");
    assert_eq!(text(TextPage::DEFAULT, &[Ann, Ann]), "Ann\nAnn");
    assert!(write_with(&HtmlPage::DEFAULT, &[Ann, Ann]).is_err());
    assert!(text(Markdown::DEFAULT, &list).starts_with("| count | at |\n"));
}

#[test]
fn a_card_has_each_kind_of_value() {
    let card = text(VCard::DEFAULT, &Ann);
    for piece in [
        ":https://example.com/ann.jpg\r\n",
        "CATEGORIES:friends,kites\r\n",
        "ORG:Widgets\\, Inc.;Sales\r\n",
        "BDAY:1990",
        "NOTE;LANGUAGE=nb:hei\r\n",
    ] {
        assert!(card.contains(piece), "no {piece:?} in {card}");
    }
}

/// A reader takes more than the marks say, so only writing shows that each still counts.
#[test]
fn marks_shape_what_xml_writes() {
    let xml = text(Xml::DEFAULT, &feed());
    for piece in [
        "<feed ",
        r#" xmlns="urn:example:feed""#,
        r#" xmlns:t="urn:example:terms""#,
        r#" xml:lang="en""#,
        r#" xsi:schemaLocation="urn:example:feed feed.xsd""#,
        r#" l:href="/a?b=c&amp;d""#,
        "<pubDate>2024-03-04</pubDate><t:creator>Zoë</t:creator><t:creator>茶</t:creator>",
        r#"<ratio xmlns="">0.0000001</ratio><geo:zip>00420</geo:zip><title "#,
        r#"<title key=""><![CDATA[]]></title>"#,
        "<modules><module>core</module>",
        "<tags><tag>tea</tag></tags>",
        "<java.version>21</java.version>",
        r#"<circle r="2"/><art:Blank/><circle r="3"/>"#,
        r#" xsi:type="Card"><cvc xsi:nil="true"/>"#,
        "<t:license>MIT</t:license>",
        "<extra><art:Blank/><a_x0020_b>007</a_x0020_b></extra>",
    ] {
        assert!(xml.contains(piece), "no {piece:?} in {xml}");
    }
}

pub const FORM_DATA: &str = "multipart/form-data; boundary=b";

/// A form of these parts: the rest of each one's head, and its content.
pub fn form_data(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut body = Vec::new();
    for (head, content) in parts {
        let head = format!("--b\r\nContent-Disposition: form-data; {head}\r\n\r\n");
        body.extend([head.as_bytes(), content, b"\r\n"].concat());
    }
    [&body[..], b"--b--\r\n"].concat()
}

#[test]
fn settings_settle_dates() {
    let xml = b"<Sale><count>1</count><at>4/3/24 15:31</at></Sale>";
    assert_eq!(read::<Sale>("text/xml", xml).unwrap(), sale(1));
    assert!(read_with::<Sale, _>(&Xml::DEFAULT, xml).is_err());
    let contract = DataContract::DEFAULT.date_order("DMY").century(1950).zone("+01:00");
    assert_eq!(read_with::<Sale, _>(&contract, xml).unwrap(), sale(1));
    assert_eq!(read::<Sale>("text/csv", b"count,at\n1,3/4/24 2:31 PM").unwrap(), sale(1));
    let form = Form::DEFAULT.date_order("DMY").century(1950).zone("-01:00");
    assert_eq!(read_with::<Sale, _>(&form, b"count=1&at=4/3/24+13:31").unwrap(), sale(1));

    let body = form_data(&[("name=count", b"1"), ("name=at", b"24/3/4 14:31")]);
    assert_eq!(read::<Sale>(FORM_DATA, &body).unwrap(), sale(1));
    let multipart = Multipart::DEFAULT.date_order("YMD").century(2000).zone("UTC");
    let input = Input::new(&body).with_content_type(FORM_DATA.as_bytes());
    assert_eq!(Reads::<Sale>::read(&multipart, &input).unwrap(), sale(1));
}

#[test]
fn a_workbook_has_limits_and_places() {
    let (xlsx, book) = (Xlsx::DEFAULT, document("rows-settings.xlsx"));
    let error = read_with::<Vec<Row>, _>(&xlsx.unpacked_limit(100), &book).unwrap_err();
    assert_eq!((error.kind(), error.kind().status()), (ReadErrorKind::TooLarge, 413));
    assert!(read_with::<Vec<Row>, _>(&xlsx.sheet("Other"), &book).is_err());

    #[derive(Serialize, Representable)]
    struct Typed<'a> {
        count: &'a str,
        at: &'a str,
    }
    let typed = |count| write_with(&xlsx.sheet("Sales"), &Typed { count, at: "4/3/24 14:31" });
    let settled = xlsx.date_order("DMY").century(1950).zone("UTC");
    assert_eq!(read_with::<Sale, _>(&settled, &typed("1").unwrap()).unwrap(), sale(1));
    let error = read_with::<Sale, _>(&settled, &typed("many").unwrap()).unwrap_err();
    assert_eq!((error.sheet(), error.cell()), (Some("Sales"), Some("A2")));
    assert!(typed(&"x".repeat(40_000)).unwrap_err().is_beyond_limit());
}

#[test]
fn every_error_is_listed() {
    let body = br#"{"count":"x","at":5}"#;
    let error = read::<Sale>("application/json", body).unwrap_err();
    assert_eq!(error.errors().map(ReadError::pointer).collect::<Vec<_>>(), ["/count", "/at"]);
    assert!(!error.has_more() && !error.detail().is_empty());

    let body = format!("text,zip,north\n{}", "a,b,c\n".repeat(2 * MAX_ERRORS));
    let error = read_with::<Vec<Line>, _>(&Csv::DEFAULT, body.as_bytes()).unwrap_err();
    assert_eq!((error.errors().count(), error.has_more()), (MAX_ERRORS, true));
}

const _: () = assert!(can_write!(Xlsx, Vec<Sale>) && !can_write!(Xlsx, Vec<Vec<Sale>>));
const _: () = assert!(can_read!(Multipart, Sale) && !can_write!(Multipart, Sale));
const _: () = assert!(can_write!(Xml, Remote<Sale>) && !can_write!(Csv, Remote<Sale>));

/// Compiles only while the inner crates have the items of `conneg`.
#[test]
fn the_inner_crates_have_the_same_items() {
    use {conneg_core as c, conneg_formats as f};
    let _: (f::Xlsx, f::Multipart, f::Markdown) =
        (Xlsx::DEFAULT, Multipart::DEFAULT, Markdown::DEFAULT);
    let _: (f::HtmlPage, f::MarkdownPage, f::TextPage) =
        (HtmlPage::DEFAULT, MarkdownPage::DEFAULT, TextPage::DEFAULT);
    let _ = [f::ToHtml::to_html(&Ann), f::ToMarkdown::to_markdown(&Ann), f::ToText::to_text(&Ann)];
    let _: f::table::CellKind = conneg::table::CellKind::Text;
    let _: Option<(c::Prepared, c::Prepare<Xlsx>, &c::Pass<'_>, &c::RowInput<'_, u8>)> =
        None::<(conneg::Prepared, conneg::Prepare<Xlsx>, &conneg::Pass, &conneg::RowInput<u8>)>;
    let _: Option<&dyn c::RowReader<u8>> = None::<&dyn conneg::RowReader<u8>>;
    assert_eq!(c::MAX_ERRORS, MAX_ERRORS);
}
