//! Documents in the forms that standards define. roxmltree, which knows namespaces, checks that
//! what conneg writes is the document that it read.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use conneg::Formatter;
use conneg::formats::Xml;
use roxmltree::Node;

use crate::xml_marks::{Sample, read, s, types, written};

const ATOM: &str = "http://www.w3.org/2005/Atom";
const DUBLIN_CORE: &str = "http://purl.org/dc/elements/1.1/";

/// An element with its prefixes resolved, its attributes sorted and its indentation left out.
fn canonical(node: Node<'_, '_>) -> String {
    let attribute = |it: roxmltree::Attribute<'_, '_>| {
        format!("{:?} {}={:?}", it.namespace(), it.name(), it.value())
    };
    let mut attributes: Vec<_> = node.attributes().map(attribute).collect();
    attributes.sort();
    let content: String = match node.first_element_child() {
        Some(_) => node.children().filter(Node::is_element).map(canonical).collect(),
        None => node.text().unwrap_or_default().to_owned(),
    };
    let name = node.tag_name();
    format!(
        "{{{}}}{} {attributes:?} ({content})\n",
        name.namespace().unwrap_or_default(),
        name.name()
    )
}

#[track_caller]
fn read_and_rewritten<T: Sample>(document: &str) -> T {
    let value = read(document);
    written(&value);
    let ours = crate::text(&Xml::DEFAULT.declaration(true), &value);
    let [ours, theirs] = [&ours, document]
        .map(|text| canonical(roxmltree::Document::parse(text).unwrap().root_element()));
    assert_eq!(ours, theirs);
    value
}

types! {
    #[representable(namespace = ATOM, prefix = "atom")]
    struct Link { #[representable(attribute)] href: String, #[representable(attribute)] rel: Option<String> }
}

#[test]
fn rss_with_atom_and_dublin_core() {
    types! {
        #[representable(element = "rss")]
        struct Rss { #[representable(attribute)] version: String, channel: Channel }
        struct Channel {
            title: String,
            #[representable(element = "link")] feed: Option<Link>,
            link: String,
            #[representable(element = "item", repeated)] items: Vec<Item>,
        }
        #[representable(omit_none)]
        struct Item {
            title: String,
            #[representable(element = "dc:title", namespace = DUBLIN_CORE)] formal_title: Option<String>,
            #[representable(element = "dc:creator", namespace = DUBLIN_CORE, repeated)] creators: Vec<String>,
            #[representable(element = "pubDate")] published: Option<String>,
            guid: Option<Guid>,
        }
        struct Guid { #[representable(attribute = "isPermaLink")] is_link: bool, #[representable(text)] id: String }
    }
    let rss: Rss = read_and_rewritten(
        r#"<?xml version="1.0"?>
        <rss version="2.0" xmlns:a="http://www.w3.org/2005/Atom" xmlns:dc="http://purl.org/dc/elements/1.1/">
          <channel>
            <title>Tides &amp; winds</title>
            <a:link href="https://example.org/rss" rel="self"/>
            <link>https://example.org/</link>
            <item>
              <title><![CDATA[Spring <tide>]]></title>
              <dc:title>On spring tides</dc:title>
              <dc:creator>Harbour office</dc:creator>
              <dc:creator>Coast guard</dc:creator>
              <pubDate>Mon, 04 Mar 2024 14:31:07 GMT</pubDate>
              <guid isPermaLink="false">tide-1</guid>
            </item>
            <item><title>Calm</title></item>
          </channel>
        </rss>"#,
    );
    assert_eq!(rss.channel.link, "https://example.org/");
    assert_eq!(rss.channel.items[0].creators, ["Harbour office", "Coast guard"]);
}

#[test]
fn atom() {
    types! {
        #[representable(element = "feed", namespace = ATOM)]
        struct Feed {
            #[representable(attribute = "xml:lang")] language: String,
            title: Text,
            updated: DateTime<Utc>,
            #[representable(element = "link", repeated)] links: Vec<Link>,
            #[representable(element = "entry", repeated)] entries: Vec<Entry>,
        }
        #[representable(omit_none)]
        struct Entry { id: String, author: Option<Person>, content: Option<Text> }
        struct Person { name: String }
        struct Text { #[representable(attribute = "type")] kind: Option<Kind>, #[representable(text)] text: String }
        enum Kind { #[representable(element = "text")] Plain, #[representable(element = "html")] Html }
    }
    let feed: Feed = read_and_rewritten(
        r#"<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="en">
          <title>Tides</title>
          <updated>2024-03-04T14:31:07Z</updated>
          <link href="https://example.org/"/>
          <link rel="self" href="https://example.org/atom"/>
          <entry>
            <id>urn:example:1</id>
            <author><name>Harbour office</name></author>
            <content type="html">&lt;p&gt;High&lt;/p&gt;</content>
          </entry>
          <entry><id>urn:example:2</id></entry>
        </feed>"#,
    );
    assert_eq!(
        feed.entries[0].content,
        Some(Text { kind: Some(Kind::Html), text: s("<p>High</p>") })
    );
}

#[test]
fn sitemap() {
    types! {
        #[representable(element = "urlset", item = "url", namespace = "http://www.sitemaps.org/schemas/sitemap/0.9")]
        struct Sitemap(Vec<Page>);
        #[representable(omit_none)]
        struct Page {
            loc: String,
            priority: Option<rust_decimal::Decimal>,
            #[representable(element = "image:image", namespace = "urn:example:images", repeated)] images: Vec<Image>,
        }
        struct Image { loc: String }
    }
    let sitemap: Sitemap = read_and_rewritten(
        r#"<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9" xmlns:i="urn:example:images">
          <url><loc>https://example.org/?a=1&amp;b=2</loc><priority>0.80</priority></url>
          <url><loc>https://example.org/b</loc><i:image><i:loc>https://example.org/b.png</i:loc></i:image></url>
        </urlset>"#,
    );
    assert_eq!(sitemap.0[1].images[0].loc, "https://example.org/b.png");
}

#[test]
fn gpx() {
    types! {
        #[representable(element = "gpx", namespace = "http://www.topografix.com/GPX/1/1")]
        struct Gpx {
            #[representable(attribute)] version: String,
            #[representable(attribute = "xsi:schemaLocation")] schema: String,
            #[representable(choice, repeated)] parts: Vec<Part>,
        }
        enum Part {
            #[representable(element = "wpt")] Waypoint(Point),
            #[representable(element = "trk")] Track { name: String, #[representable(item = "trkpt")] trkseg: Vec<Point> },
        }
        #[representable(omit_none)]
        struct Point { #[representable(attribute)] lat: f64, #[representable(attribute)] lon: f64, ele: Option<f64> }
    }
    let gpx: Gpx = read_and_rewritten(
        r#"<gpx xmlns="http://www.topografix.com/GPX/1/1" version="1.1"
             xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:a a.xsd">
          <wpt lat="51.4779" lon="-0.0000004"><ele>46.5</ele></wpt>
          <trk><name>Walk</name><trkseg><trkpt lat="1.5" lon="2.5"/><trkpt lat="1.6" lon="2.5"/></trkseg></trk>
        </gpx>"#,
    );
    assert_eq!(gpx.parts[0], Part::Waypoint(Point { lat: 51.4779, lon: -4e-7, ele: Some(46.5) }));
}

#[test]
fn maven_project() {
    types! {
        #[serde(rename_all = "camelCase")]
        #[representable(element = "project", namespace = "http://maven.apache.org/POM/4.0.0")]
        struct Project {
            artifact_id: String,
            #[representable(keyed)] properties: BTreeMap<String, String>,
            #[representable(item = "dependency")] dependencies: Vec<Dependency>,
        }
        #[representable(omit_none)]
        struct Dependency { #[representable(element = "artifactId")] name: String, r#type: Option<String>, optional: Option<bool> }
    }
    let project: Project = read_and_rewritten(
        r#"<project xmlns="http://maven.apache.org/POM/4.0.0">
          <artifactId>tides</artifactId>
          <properties><argLine/><maven.compiler.release>21</maven.compiler.release></properties>
          <dependencies>
            <dependency><artifactId>moon</artifactId><type>pom</type></dependency>
            <dependency><artifactId>sun</artifactId><optional>true</optional></dependency>
          </dependencies>
        </project>"#,
    );
    assert_eq!(project.properties["maven.compiler.release"], "21");
}

#[test]
fn soap_envelope() {
    types! {
        #[representable(namespace = "http://schemas.xmlsoap.org/soap/envelope/", prefix = "soap", omit_none)]
        struct Envelope { #[representable(element = "Header")] header: Option<Header>, #[representable(element = "Body")] body: Body }
        struct Header { #[representable(element = "Session")] session: Session }
        #[representable(namespace = "urn:example:tides", prefix = "t")]
        struct Session {
            #[representable(attribute = "soap:mustUnderstand", namespace = "http://schemas.xmlsoap.org/soap/envelope/")]
            must_understand: u8,
            #[representable(text)] id: String,
        }
        struct Body { #[representable(choice)] message: Message }
        enum Message { GetTide(GetTide), Fault { #[representable(namespace = "")] faultstring: String } }
        #[representable(namespace = "urn:example:tides")]
        struct GetTide { port: String }
    }
    let request: Envelope = read_and_rewritten(
        r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
          <s:Header><Session xmlns="urn:example:tides" s:mustUnderstand="1">7</Session></s:Header>
          <s:Body><m:GetTide xmlns:m="urn:example:tides"><m:port>Bergen</m:port></m:GetTide></s:Body>
        </s:Envelope>"#,
    );
    assert_eq!(request.body.message, Message::GetTide(GetTide { port: s("Bergen") }));
    let fault: Envelope = read_and_rewritten(
        r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
          <s:Body><s:Fault><faultstring>No such port</faultstring></s:Fault></s:Body>
        </s:Envelope>"#,
    );
    assert_eq!(fault.body.message, Message::Fault { faultstring: s("No such port") });
}
