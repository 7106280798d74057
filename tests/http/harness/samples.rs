//! The types and media types that the HTTP tests share.

use conneg::Representable;
use serde::{Deserialize, Serialize, Serializer};

pub const JSON: &str = "application/json";
pub const XML: &str = "application/xml";
pub const CSV: &str = "text/csv";
pub const FORM: &str = "application/x-www-form-urlencoded";

pub const KITE_JSON: &str = r#"{"id":1,"name":"Kite"}"#;
pub const KITE_XML: &str = "<Item><id>1</id><name>Kite</name></Item>";
pub const KITE_CSV: &str = "id,name\r\n1,Kite\r\n";
pub const KITE_FORM: &str = "id=1&name=Kite";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable, utoipa::ToSchema)]
#[formatters(Json, Xml, Csv, Form)]
pub struct Item {
    pub id: u32,
    pub name: String,
}

pub fn item(id: u32, name: &str) -> Item {
    Item { id, name: name.to_owned() }
}

pub fn kite() -> Item {
    item(1, "Kite")
}

/// Text that fails to serialize, with itself as the cause, if it starts with `!`.
#[derive(Representable)]
#[representable(as = String)]
pub struct Fragile(pub String);

impl Serialize for Fragile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.strip_prefix('!') {
            Some(cause) => Err(serde::ser::Error::custom(cause)),
            None => serializer.serialize_str(&self.0),
        }
    }
}

pub fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}
