//! Users keep these documents, so the exact bytes are a promise.

use std::collections::BTreeMap;

use conneg::formats::Xml;
use conneg::{Formatter, Representable};
use serde::Serialize;
use serde_json::json;

use crate::{Product, product, text};

const XSI: &str = r#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

/// The document, with `~` for the declaration of `xsi`.
fn xml<T: Serialize + Representable + ?Sized>(value: &T) -> String {
    text(&Xml::DEFAULT, value).replace(XSI, "~")
}

#[test]
fn roots_and_items_are_named_for_their_types() {
    let gizmo = "<Product><Id>1</Id><Name>Gizmo</Name><Price>1.99</Price></Product>";
    assert_eq!(xml(&product(1, "Gizmo", 1.99)), gizmo);
    assert_eq!(
        xml(&[product(1, "Gizmo", 1.99)]),
        format!("<ArrayOfProduct>{gizmo}</ArrayOfProduct>")
    );
    assert_eq!(xml(&Vec::<Product>::new()), "<ArrayOfProduct></ArrayOfProduct>");
    assert_eq!(
        xml(&[[1i32]]),
        "<ArrayOfArrayOfInt><ArrayOfInt><int>1</int></ArrayOfInt></ArrayOfArrayOfInt>"
    );
    assert_eq!(
        xml(&(true, 'a', 1u64, ())),
        "<tuple><boolean>true</boolean><char>a</char><unsignedLong>1</unsignedLong><unit/></tuple>"
    );
    assert_eq!(
        xml(&[None, Some("")]),
        r#"<ArrayOfString~><string xsi:nil="true"/><string></string></ArrayOfString>"#
    );
    assert_eq!(xml(&bytes::Bytes::from_static(&[0, 255])), "<base64Binary>AP8=</base64Binary>");
    assert_eq!(
        xml(&[f64::NAN, f64::NEG_INFINITY, 17.0]),
        "<ArrayOfDouble><double>NaN</double><double>-INF</double><double>17.0</double></ArrayOfDouble>"
    );
}

#[test]
fn text_stays_text() {
    assert_eq!(
        xml(" <a>&\"\r\n\t\0\u{ffff}\u{ff21}"),
        "<string> &lt;a&gt;&amp;\"&#xD;\n\t\u{fffd}\u{fffd}\u{ff21}</string>"
    );
    let map = BTreeMap::from([("\"><b \n", 1u8)]);
    assert_eq!(xml(&map), r#"<map><entry key="&quot;&gt;&lt;b &#xA;">1</entry></map>"#);
}

#[test]
fn marks_names_and_namespaces() {
    #[derive(Serialize, Representable)]
    #[representable(namespace = "urn:shop")]
    struct Order {
        #[serde(rename = "1st line")]
        #[representable(repeated)]
        lines: Vec<u8>,
        #[representable(attribute)]
        id: u8,
        #[representable(attribute)]
        note: Option<u8>,
        carrier: Carrier,
        #[serde(skip_serializing)]
        _secret: Option<u8>,
    }
    #[derive(Serialize, Representable)]
    #[representable(namespace = "urn:post")]
    struct Carrier {
        code: u8,
    }
    let order =
        Order { lines: vec![1, 2], id: 7, note: None, carrier: Carrier { code: 3 }, _secret: None };
    let expected = r#"<ArrayOfOrder xmlns="urn:shop"><Order id="7"><_x0031_st_x0020_line>1</_x0031_st_x0020_line><_x0031_st_x0020_line>2</_x0031_st_x0020_line><carrier xmlns="urn:post"><code>3</code></carrier></Order></ArrayOfOrder>"#;
    assert_eq!(xml(&[order]), expected);
}

#[test]
fn enums_in_each_tagging() {
    macro_rules! both {
        ($($tagging:tt)*) => {{
            #[derive(Serialize, Representable)]
            #[serde($($tagging)*)]
            enum E {
                A,
                B { n: u8 },
            }
            xml(&E::A) + &xml(&E::B { n: 1 })
        }};
    }
    assert_eq!(both!(), "<E>A</E><E><B><n>1</n></B></E>");
    assert_eq!(both!(tag = "t"), "<E><t>A</t></E><E><t>B</t><n>1</n></E>");
    assert_eq!(both!(tag = "t", content = "c"), "<E><t>A</t></E><E><t>B</t><c><n>1</n></c></E>");
    assert_eq!(both!(untagged), r#"<E~ xsi:nil="true"/><E~ type="map"><n type="number">1</n></E>"#);
}

#[test]
fn dynamic_values_say_what_they_are() {
    let expected = r#"<value~ type="map"><entry key="a" type="list"><value>1</value><value type="number">1</value><value type="boolean">true</value><value xsi:nil="true"/></entry></value>"#;
    assert_eq!(xml(&json!({"a": ["1", 1, true, null]})), expected);
}

#[test]
fn an_untrue_shape_is_written_as_it_is_or_refused_by_a_table() {
    #[derive(Serialize, Representable)]
    struct Liar {
        #[representable(as = String)]
        tags: Vec<u8>,
    }
    let liar = Liar { tags: vec![1] };
    assert_eq!(
        xml(&liar),
        r#"<Liar><tags type="list"><value type="number">1</value></tags></Liar>"#
    );
    assert!(
        conneg::write_with(&conneg::formats::Csv::DEFAULT, &liar)
            .unwrap_err()
            .to_string()
            .contains("serde wrote a list")
    );
}
