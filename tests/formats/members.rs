//! Every format agrees with serde on which field gets a name, and on which fields are required.

use conneg::Representable;
use serde::{Deserialize, Deserializer};

use crate::refusal;

macro_rules! types {
    ($($item:item)+) => {$(
        #[derive(Debug, PartialEq, Deserialize, Representable)]
        $item
    )+};
}

fn same<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u8>, D::Error> {
    Option::deserialize(deserializer)
}

types! {
    #[formatters(Csv, Form)]
    struct Parcel { id: u8, #[serde(flatten)] size: Option<Size> }

    #[formatters(Csv)]
    struct Size { wide: u8, #[serde(deserialize_with = "same")] high: Option<u8> }
}

#[test]
fn a_flattened_option_that_lacks_an_option_with_a_function_is_not_dropped() {
    const FORM: &str = "application/x-www-form-urlencoded";
    assert!(refusal::<Parcel>(FORM, "id=1&wide=2").contains("the field \"high\" is missing"));
    assert!(refusal::<Parcel>("text/csv", "id,wide\n1,2\n").contains("lacks this column"));
    let blank = Parcel { id: 1, size: Some(Size { wide: 2, high: None }) };
    assert_eq!(conneg::read::<Parcel>(FORM, b"id=1&wide=2&high=").unwrap(), blank);
    assert_eq!(conneg::read::<Parcel>("text/csv", b"id,wide,high\n1,2,\n").unwrap(), blank);
}

#[test]
fn a_header_must_name_an_option_with_a_function() {
    assert!(refusal::<Size>("text/csv", "wide\n2\n").contains("lacks the column \"high\""));
    let read = conneg::read::<Size>("text/csv", b"wide,high\n2,\n");
    assert_eq!(read.unwrap(), Size { wide: 2, high: None });
}

#[test]
fn an_untagged_variant_that_lacks_an_option_with_a_function_is_passed_over() {
    types! {
        #[formatters(Xml)]
        #[serde(untagged)]
        enum Label { Sized(Size), Worded { wide: String } }
    }
    let read = conneg::read::<Label>("application/xml", b"<Label><wide>2</wide></Label>");
    assert_eq!(read.unwrap(), Label::Worded { wide: "2".to_owned() });
}

#[test]
fn a_flattened_struct_denies_no_unknown_field() {
    types! {
        #[formatters(Json)]
        struct Crate { #[serde(flatten)] strict: Strict }

        #[serde(deny_unknown_fields)]
        struct Strict { count: u8 }
    }
    assert!(conneg::read::<Crate>("application/json", br#"{"other":1,"count":2}"#).is_ok());
    let error = conneg::read::<Crate>("application/json", br#"{"other":1}"#).unwrap_err();
    assert_eq!(error.errors().count(), 1);
    assert!(error.to_string().contains("count"), "{error}");
}
