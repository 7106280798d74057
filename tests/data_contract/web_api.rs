//! The answers recorded from ASP.NET Web API.

use bytes::Bytes;
use conneg::formats::DataContract;
use conneg::{Charset, Formatter, Output, Writes};
use indexmap::IndexMap;
use uuid::Uuid;

use crate::{MODELS, recorded, recording, s};

contracts! {
    pub struct Product { id: i32, name: String, category: String, price: f64 }
    struct UserInfoViewModel { email: String, has_registered: bool, login_provider: Option<String> }
    struct Address { street: String, city: String }
    #[representable(namespace = "Other.Contracts")]
    struct Carrier { code: String }
    struct Order {
        number: i32, ship_to: Address, bill_to: Option<Address>, items: Vec<Product>, carrier: Carrier,
    }
    struct Lists {
        tags: Vec<Option<String>>, scores: Vec<i32>, empty: Vec<String>, missing: Option<Vec<i32>>,
        no_products: Vec<Product>, grid: Vec<Vec<i32>>,
    }
    struct Nullables {
        some: Option<i32>, none: Option<i32>, null_text: Option<String>, empty_text: Option<String>,
    }
    enum Color { Red, Green }
    struct Blob { data: Bytes, empty: Bytes }
    struct Keyed { key: Uuid }
    struct Doubles {
        not_a_number: f64, pos_inf: f64, neg_inf: f64, whole: f64, tenth: f64, third: f64, big: f64,
        small: f64, neg_zero: f64, single: f32,
    }
    struct Note { text: String }
}

fn product(id: i32, name: &str, category: &str, price: f64) -> Product {
    Product { id, name: s(name), category: s(category), price }
}

fn soup() -> Product {
    product(1, "Tomato Soup", "Groceries", 1.39)
}

pub fn products() -> Vec<Product> {
    vec![soup(), product(2, "Yo-yo", "Toys", 3.75), product(3, "Hammer", "Hardware", 17.0)]
}

#[test]
fn records() {
    recorded("product", soup());
    let email = s("ann@example.com");
    recorded("user-info", UserInfoViewModel { email, has_registered: true, login_provider: None });
    let ship_to = Address { street: s("1 Main St"), city: s("Oslo") };
    let carrier = Carrier { code: s("DHL") };
    recorded("nested", Order { number: 7, ship_to, bill_to: None, items: vec![soup()], carrier });
    let empty_text = Some(s(""));
    recorded("nullable", Nullables { some: Some(5), none: None, null_text: None, empty_text });
}

#[test]
fn collections() {
    recorded("product-list", products());
    recorded("empty-list", Vec::<Product>::new());
    recorded("string-list", [s("value1"), s("value2")]);
    recorded("dictionary", IndexMap::from([(s("pears"), 2), (s("apples"), 10)]));
    let lists = Lists {
        tags: vec![Some(s("a")), Some(s("")), None],
        scores: vec![1, -2, 3],
        empty: vec![],
        missing: None,
        no_products: vec![],
        grid: vec![vec![1, 2], vec![]],
    };
    recorded("lists", lists);
}

#[test]
fn single_values() {
    recorded("top-enum", Color::Green);
    recorded("top-string", s("hello"));
    recorded("top-int", 42);
    let data = Bytes::from_static(&[0, 1, 2, 253, 254, 255, 65]);
    recorded("bytes", Blob { data, empty: Bytes::new() });
    recorded("guid", Keyed { key: "0f8fad5b-d9cb-469f-a165-70867728950e".parse().unwrap() });
    recorded("text-escapes", Note { text: s(r#"a & b < c > d "e" 'f' ]]> /"#) });
    recorded("text-unicode", Note { text: s("café 日本 \u{1f600} \u{2028}") });
    let doubles = Doubles {
        not_a_number: f64::NAN,
        pos_inf: f64::INFINITY,
        neg_inf: f64::NEG_INFINITY,
        whole: 2.0,
        tenth: 0.1,
        third: 1.0 / 3.0,
        big: 1e21,
        small: 1e-7,
        neg_zero: -0.0,
        single: 1.5,
    };
    recorded("doubles", doubles);
}

#[test]
fn utf_16() {
    let mut output = Output::new(&DataContract::MEDIA_TYPES[0], Some(Charset::UTF_16));
    MODELS.write(&soup(), &mut output).unwrap();
    let recording = recording("product.utf-16");
    assert_eq!(output.finish().unwrap().0, recording);
    assert_eq!(conneg::read_with::<Product, _>(&MODELS, &recording).unwrap(), soup());
}
