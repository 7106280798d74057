//! `Card`: the properties of one vCard, as the application builds them.

use std::fmt::Display;

use super::property::{Property, Value, Version, escaped};

/// The properties of one vCard. Values are escaped, and lines folded, when the card is written.
/// Where versions 3.0 and 4.0 spell a value differently, each gets its own spelling.
///
/// ```
/// use conneg::formats::Card;
///
/// let card = Card::new("Ann Lee")
///     .phone("+47 555 0100")
///     .parameter("TYPE", "cell")
///     .uri("PHOTO", "https://example.com/ann.jpg")
///     .list("CATEGORIES", ["friends", "kites, large"])
///     .structured("ORG", ["Widgets, Inc.", "Sales"])
///     .date("BDAY", "1990-04-15");
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Card {
    /// `FN`, `N`, and then the others.
    properties: Vec<Property>,
    /// The position of the property that was set last.
    latest: usize,
}

const NAME: usize = 1;

impl Card {
    /// A card with the name to show (`FN`).
    pub fn new(full_name: &str) -> Self {
        let card = Self { properties: Vec::new(), latest: 0 };
        let card = card.text("FN", full_name).structured("N", [full_name, "", "", "", ""]);
        Self { latest: 0, ..card }
    }

    /// The name in parts (`N`). Without it, the full name stands as the family name.
    pub fn name(self, family: &str, given: &str) -> Self {
        self.structured("N", [family, given, "", "", ""])
    }

    /// Adds an email address.
    pub fn email(self, address: &str) -> Self {
        self.text("EMAIL", address)
    }

    /// Adds a telephone number.
    pub fn phone(self, number: &str) -> Self {
        self.text("TEL", number)
    }

    /// Adds an organization.
    pub fn organization(self, name: &str) -> Self {
        self.text("ORG", name)
    }

    /// Adds a postal address.
    pub fn address(
        self,
        street: &str,
        city: &str,
        region: &str,
        postcode: &str,
        country: &str,
    ) -> Self {
        self.structured("ADR", ["", "", street, city, region, postcode, country])
    }

    /// Adds a web address.
    pub fn url(self, url: &str) -> Self {
        self.uri("URL", url)
    }

    /// Adds any property whose value is text, such as `NOTE` or `TITLE`.
    pub fn text(self, property: &'static str, value: &str) -> Self {
        self.with(property, Value::Escaped(escaped(value)))
    }

    /// Adds a property whose value is a URI, such as `PHOTO`, or `TEL` with a `tel:` URI.
    /// Version 3.0 gets a `data:` URI as inline binary data, and a `tel:` URI as its number.
    pub fn uri(self, property: &'static str, uri: &str) -> Self {
        self.with(property, Value::Uri(uri.replace(char::is_control, "").replace('\\', "%5C")))
    }

    /// Adds a property with several values, such as `CATEGORIES` or `NICKNAME`.
    pub fn list(
        self,
        property: &'static str,
        values: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        self.with(property, joined(values, ","))
    }

    /// Adds a property whose value has parts in a fixed order, such as `ORG` with its units.
    /// A card has one `N`, so that is replaced.
    pub fn structured(
        mut self,
        property: &'static str,
        parts: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        self = self.with(property, joined(parts, ";"));
        if self.latest > NAME && self.properties[self.latest].is("N") {
            self.properties.swap_remove(NAME);
            self.latest = NAME;
        }
        self
    }

    /// Adds a date, such as `BDAY`, that displays as `1990-04-15`, or as `--04-15` without its
    /// year. The dates of chrono, time and jiff do. Anything else is marked as text.
    pub fn date(self, property: &'static str, date: impl Display) -> Self {
        self.with(property, Value::Date(date.to_string()))
    }

    /// Gives the property that was added last a parameter, such as `TYPE` or `LANGUAGE`. Call it
    /// again with the same name for another value.
    pub fn parameter(mut self, name: &'static str, value: &str) -> Self {
        self.properties[self.latest].add_parameter(name, value);
        self
    }

    fn with(mut self, property: &'static str, value: Value) -> Self {
        self.latest = self.properties.len();
        self.properties.push(Property::new(property, value));
        self
    }

    pub(super) fn write(&self, version: Version, out: &mut Vec<u8>) {
        out.extend_from_slice(match version {
            Version::Three => b"BEGIN:VCARD\r\nVERSION:3.0\r\n",
            Version::Four => b"BEGIN:VCARD\r\nVERSION:4.0\r\n",
        });
        self.properties.iter().for_each(|property| property.write(version, out));
        out.extend_from_slice(b"END:VCARD\r\n");
    }
}

fn joined(parts: impl IntoIterator<Item = impl AsRef<str>>, separator: &str) -> Value {
    let parts: Vec<_> = parts.into_iter().map(|part| escaped(part.as_ref())).collect();
    Value::Escaped(parts.join(separator))
}
