//! The documentation of the macros. It is here because its examples need this crate.

/// Describes a type's shape as serde will see it, so that formatters can be checked against it.
///
/// It reads the `#[serde(…)]` attributes that change a shape, a `#[formatters(…)]` list below the
/// derive, and these:
///
/// | `#[representable(…)]` | On | Meaning |
/// |---|---|---|
/// | `as = Type` | field, type | has the shape of `Type`; `conneg::Dynamic` is any shape |
/// | `columns` | field | CSV: a nested record becomes `field.inner` columns |
/// | `rows` | field | CSV: this list is the table |
/// | `element = "…"` | type, field, variant | XML: its name |
/// | `attribute`, `attribute = "…"` | field | XML: an attribute |
/// | `text` | field | XML: the text of the record's own element |
/// | `namespace = "…"`, `prefix = "…"` | type, field, variant | XML: its namespace, and the prefix to write |
/// | `repeated` | field | XML: a list with no wrapper |
/// | `item = "…"` | field, newtype | XML: the name of a list's items |
/// | `keyed` | field | XML: each key of a map is an element's name |
/// | `choice` | field | XML: the variant's element stands in place of the field's |
/// | `omit_none` | type, field | XML: `None` is left out |
/// | `xsi_type` | enum | XML: `xsi:type` names the variant |
/// | `crate = path` | type | conneg under another name |
///
/// ```
/// #[derive(serde::Serialize, conneg::Representable)]
/// #[formatters(Json, Xml)]
/// struct Price {
///     #[representable(attribute)]
///     currency: String,
///     #[representable(text)]
///     amount: u32,
/// }
///
/// # use conneg::{Formatter, formats::Xml};
/// let xml = conneg::write_with(&Xml::DEFAULT, &Price { currency: "EUR".into(), amount: 12 })?;
/// assert_eq!(xml, br#"<Price currency="EUR">12</Price>"#);
/// # Ok::<(), conneg::WriteError>(())
/// ```
pub use conneg_derive::Representable;

/// Lists the formatters of a type, a handler, or a controller (an `impl` block or inline `mod`).
///
/// The nearest list wins. An entry is a path with optional settings, such as
/// `Csv(delimiter = b';')`. Every entry takes `name = "…"`, `media_types = […]`, `also = […]` and
/// `charsets = […]`.
///
/// A handler `product` stays callable as `product_plain`, and `product_endpoint()` names its
/// media types.
///
/// ```
/// #[conneg::formatters(Xml(declaration = true), Json)]
/// async fn primes() -> Vec<u32> {
///     vec![2, 3, 5]
/// }
///
/// assert_eq!(primes_endpoint().answers()[0], "application/xml");
/// ```
pub use conneg_derive::formatters;

/// Negotiates a handler's response and body, or those of a controller's handlers, with each type's
/// own list.
///
/// In a controller, `#[negotiate(skip)]` leaves a function alone.
///
/// ```
/// use conneg::{Content, negotiate};
///
/// #[negotiate]
/// async fn sum(Content(numbers): Content<Vec<u32>>) -> u64 {
///     numbers.into_iter().map(u64::from).sum()
/// }
/// ```
pub use conneg_derive::negotiate;
