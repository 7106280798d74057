//! The names, types and adapters that generated types are made of.

/// The last ones are words that the XML formats use themselves.
pub const FIELDS: &[&str] =
    &["id", "name", "note", "due_on", "n", "r#type", "value", "key", "item", "entry", "nil"];

pub const VARIANTS: &[&str] = &["A", "B", "Card", "LongName", "Value", "Nil"];

pub const TAGS: &[&str] = &["kind", "kind", "t", "type", "$type"];

#[rustfmt::skip]
pub const RENAMES: &[&str] = &[
    "T", "Id", "ID", "dueOn", "due-on", "1st line", "a.b", "é", "@id", "$text", "$value", "xml:lang",
    "xmlns", "_x0031_", "string", "5", "=a", "a,b",
];

pub const CASES: &[&str] =
    &["lowercase", "PascalCase", "camelCase", "SCREAMING_SNAKE_CASE", "kebab-case"];

/// The types of one value that have `Default`.
#[rustfmt::skip]
pub const SCALARS: &[&str] = &[
    "String", "String", "String", "String", "String", "u32", "u32", "u32", "bool", "bool", "f64", "f64",
    "u8", "i64", "u64", "f32", "char", "u128", "i128", "Uuid", "Decimal", "NaiveDate", "DateTime<Utc>",
];

pub const OTHER_SCALARS: &[&str] = &["IpAddr", "Level", "ViaText", "Bytes"];

pub const COMPOUNDS: &[&str] = &["Value", "Value", "()", "Duration", "ViaMap", "ViaValue"];

pub const KEYS: &[&str] =
    &["String", "String", "String", "u32", "i8", "bool", "char", "Level", "Uuid"];

/// A field's type, its `with`, and the type that this writes.
pub const ADAPTERS: &[(&str, &str, &str)] = &[
    ("u32", "DisplayFromStr", "String"),
    ("bool", "DisplayFromStr", "String"),
    ("f64", "DisplayFromStr", "String"),
    ("Option<u64>", "Option<DisplayFromStr>", "Option<String>"),
    ("Option<String>", "NoneAsEmptyString", "String"),
    ("Vec<u8>", "Base64", "String"),
    ("Vec<u8>", "Hex", "String"),
    ("Vec<u8>", "serde_with::Bytes", "Bytes"),
    ("Duration", "DurationSeconds<u64>", "u64"),
    ("Duration", "DurationSeconds<String>", "String"),
    ("bool", "BoolFromInt", "u8"),
    ("Vec<u32>", "StringWithSeparator<CommaSeparator, u32>", "String"),
    ("u32", "DefaultOnNull", "u32"),
    ("u32", "DefaultOnError", "u32"),
    ("u32", "PickFirst<(Same, DisplayFromStr)>", "u32"),
    // The rest do not fit a cell.
    ("Vec<u32>", "Vec<DisplayFromStr>", "Vec<String>"),
    ("Vec<String>", "OneOrMany<Same>", "conneg::Dynamic"),
    ("Vec<u32>", "OneOrMany<Same>", "conneg::Dynamic"),
    ("BTreeMap<String, u32>", "Seq<(Same, Same)>", "Vec<(String, u32)>"),
    ("BTreeMap<u32, bool>", "BTreeMap<DisplayFromStr, Same>", "BTreeMap<String, bool>"),
];

/// How many of the adapters write one value.
pub const SCALAR_ADAPTERS: usize = 15;

pub const ELEMENTS: &[&str] = &["pubDate", "link", "Item", "a-b"];

/// A namespace, and perhaps a prefix.
pub const NAMESPACES: &[&str] = &[
    r#"namespace = "urn:a""#,
    r#"namespace = "urn:a", prefix = "a""#,
    r#"namespace = "urn:b", prefix = "b""#,
];

pub const ATTRIBUTES: &[&str] = &[
    r#"attribute = "href""#,
    r#"attribute = "xml:lang""#,
    r#"attribute = "a:href", namespace = "urn:a""#,
];
