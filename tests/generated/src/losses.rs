//! The manual's table of losses. A test holds the two against each other.

/// A row of the table. Samples avoid these values, or their outcome has an `Excuse`.
#[derive(Debug, Clone, Copy)]
pub enum Loss {
    /// serde_json has this one too, so its result is the expected one.
    NestedOption,
    /// serde_json has this one too, so there is no expected result, or a changed one.
    BufferedInteger,
    /// Excused where such a type comes back with fewer lists in its JSON.
    BytesAsText,
    /// No sample has such a number, since serde_json gives it no expected result.
    NotFinite,
    /// Excused when the document is empty.
    EmptyList,
    /// Samples for these formats have none.
    ForbiddenCharacter,
    /// An error is excused where serde_json writes a key twice, or one field writes it and another
    /// reads it. Another value is excused where serde_json gives another too, or it lacks only a
    /// map's `None`.
    RepeatedKey,
    /// Samples for these formats have `None` in its place.
    BlankSome,
    /// Excused where the type and a row are such.
    SkippedText,
}

impl Loss {
    /// Each loss, with the first two cells of its row.
    pub const TABLE: &[(Self, &str, &str)] = &[
        (Self::NestedOption, "all", "`Some(None)`"),
        (Self::BufferedInteger, "all", "a 128-bit integer"),
        (Self::BytesAsText, "XML, DataContract, MessagePack, CBOR", "bytes that are UTF-8"),
        (Self::NotFinite, "JSON, NDJSON", "NaN and the infinities"),
        (Self::EmptyList, "NDJSON", "an empty list"),
        (Self::ForbiddenCharacter, "XML, DataContract", "a character that XML 1.0 forbids"),
        (
            Self::RepeatedKey,
            "XML, DataContract, Form, MessagePack, CBOR",
            "one key that two fields share through `flatten`",
        ),
        (Self::BlankSome, "CSV, Xlsx", "`Some(\"\")`"),
        (Self::SkippedText, "CSV, Xlsx", "`\"\"` or `None` in a field"),
    ];

    pub(crate) fn is_in(self, format: &str) -> bool {
        let row = Self::TABLE.iter().find(|(loss, ..)| *loss as u8 == self as u8);
        row.is_some_and(|row| row.1.split(", ").any(|name| name.eq_ignore_ascii_case(format)))
    }
}
