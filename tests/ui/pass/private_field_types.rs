#![deny(private_interfaces, private_bounds)]

mod shop {
    use conneg::Representable;
    use serde::Serialize;

    type Cents = u64;

    #[derive(Default, Serialize, Representable)]
    struct Price(Cents);

    #[derive(Default, Serialize, Representable)]
    #[formatters(Json, Xml, Csv)]
    pub struct Product {
        price: Price,
    }
}

use conneg::Formatter;

fn main() {
    let written = conneg::write_with(&conneg::formats::Csv::DEFAULT, &shop::Product::default());
    assert_eq!(written.unwrap(), b"price\r\n0\r\n");
}
