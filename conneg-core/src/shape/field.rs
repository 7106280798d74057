//! Builds and inspects records and their fields.

use super::mark;
use super::{Field, Kind, Mark, Record, Scalar, Shape, Side};

impl Record {
    /// A record of the fields that serde does not skip, in order.
    pub const fn new(fields: &'static [Field]) -> Self {
        let mut flags = 0;
        let mut rest = fields;
        while let [field, later @ ..] = rest {
            flags |= field.flags;
            rest = later;
        }
        Self { fields, flags, denies_unknown: false }
    }

    /// Sets [`denies_unknown`](Self::denies_unknown).
    #[must_use]
    pub const fn deny_unknown(mut self) -> Self {
        self.denies_unknown = true;
        self
    }

    /// The fields, in order. Empty in an [outline](Field::outline).
    pub const fn fields(&self) -> &'static [Field] {
        self.fields
    }

    /// Whether any field has `flatten`, or a `#[representable(…)]` mark other than `as`.
    pub const fn has_marks(&self) -> bool {
        self.flags & Field::MARKS != 0
    }

    /// Whether every field is an unmarked [scalar](super::Layout::is_scalar) or an `Option` of
    /// one. A formatter's check can start here, and spare the compiler a loop over the fields.
    pub const fn is_flat(&self) -> bool {
        self.flags & (Field::MARKS | Field::COMPOUND) == 0
    }

    /// Whether any field has `#[serde(flatten)]`.
    pub const fn has_flattened(&self) -> bool {
        self.flags & Field::FLATTEN != 0
    }

    /// Whether the type has `#[serde(deny_unknown_fields)]`.
    pub const fn denies_unknown(&self) -> bool {
        self.denies_unknown
    }
}

macro_rules! flags {
    ($($constant:ident = $bit:literal, $set:ident, $get:ident, $doc:literal;)*) => {$(
        const $constant: u16 = 1 << $bit;

        #[doc = concat!("Sets [`", stringify!($get), "`](Self::", stringify!($get), ").")]
        #[must_use]
        pub const fn $set(mut self) -> Self {
            self.flags |= Self::$constant;
            self
        }

        #[doc = $doc]
        pub const fn $get(&self) -> bool {
            self.flags & Self::$constant != 0
        }
    )*};
}

impl Field {
    const MARKS: u16 =
        !(Self::DEFAULT | Self::SKIPPABLE | Self::DESERIALIZE_WITH | Self::PLAIN | Self::COMPOUND);
    /// See [`is_plain_scalar`](Self::is_plain_scalar).
    const PLAIN: u16 = 1 << 13;
    const HAS_VALUED_MARKS: u16 = 1 << 14;
    const COMPOUND: u16 = 1 << 15;

    pub(crate) const fn unnamed(outline: &'static Shape, shape: fn() -> &'static Shape) -> Self {
        let is_scalar = outline.written.required(Side::Written).is_scalar()
            && outline.read.required(Side::Read).is_scalar();
        let is_plain = outline.written.namespace.is_none()
            && matches!(outline.written.kind, Kind::Scalar(it) if !matches!(it, Scalar::Decimal));
        let flags =
            if is_scalar { 0 } else { Self::COMPOUND } | if is_plain { Self::PLAIN } else { 0 };
        Self { label: "", name: "", aliases: &[], marks: None, outline, shape, flags }
    }

    /// Sets [`aliases`](Self::aliases).
    #[must_use]
    pub const fn with_aliases(mut self, aliases: &'static [&'static str]) -> Self {
        self.aliases = aliases;
        self
    }

    /// Sets [`marks`](Self::marks).
    #[must_use]
    pub const fn with_marks(mut self, marks: &'static [Mark]) -> Self {
        self.marks = Some(marks);
        self.flags |= Self::HAS_VALUED_MARKS;
        self
    }

    /// Sets [`omits_none`](Self::omits_none) if it can be `None`, for a mark on the whole type.
    #[doc(hidden)]
    #[must_use]
    pub const fn omit_none_by_type(self) -> Self {
        match self.outline.written.kind {
            Kind::Option(_) | Kind::Dynamic => self.omit_none(),
            _ => self,
        }
    }

    /// Whether it has `flatten`, or a `#[representable(…)]` mark other than `as`.
    pub const fn has_marks(&self) -> bool {
        self.flags & Self::MARKS != 0
    }

    /// Whether it has no marks and no namespace, and writes a scalar that is not a decimal.
    #[doc(hidden)]
    pub const fn is_plain_scalar(&self) -> bool {
        self.flags & (Self::MARKS | Self::PLAIN) == Self::PLAIN
    }

    /// Its marks that carry a value.
    pub const fn marks(&self) -> &'static [Mark] {
        mark::or_empty(self.marks)
    }

    /// The name in the Rust source, for compile errors.
    pub const fn label(&self) -> &'static str {
        self.label
    }

    /// The name that serde uses.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// Other names that serde reads.
    pub const fn aliases(&self) -> &'static [&'static str] {
        self.aliases
    }

    /// The field's shape.
    pub fn shape(&self) -> &'static Shape {
        (self.shape)()
    }

    /// As much of the shape as a `const fn` can see: down to the next record or enum with data,
    /// whose fields are left out. A `flatten`, `columns` or `rows` field shows those too.
    pub const fn outline(&self) -> &'static Shape {
        self.outline
    }

    flags! {
        FLATTEN = 0, flatten, is_flattened, "Whether it has `#[serde(flatten)]`.";
        COLUMNS = 1, columns, is_columns, "Whether it has `#[representable(columns)]`.";
        ROWS = 2, rows, is_rows, "Whether it has `#[representable(rows)]`.";
        ATTRIBUTE = 3, attribute, is_attribute, "Whether it has `#[representable(attribute)]`.";
        REPEATED = 4, repeated, is_repeated, "Whether it has `#[representable(repeated)]`.";
        DEFAULT = 5, with_default, has_default, "Whether serde fills it in when it is missing.";
        SKIPPABLE = 6, skippable, is_skippable, "Whether serde can leave it out when it writes.";
        DESERIALIZE_WITH = 7, deserialize_with, has_deserialize_with,
            "Whether it has `deserialize_with` or `with`, whose function expects the text as it was sent.";
        TEXT = 8, text, is_text, "Whether it has `#[representable(text)]`.";
        KEYED = 9, keyed, is_keyed, "Whether it has `#[representable(keyed)]`.";
        CHOICE = 10, choice, is_choice, "Whether it has `#[representable(choice)]`.";
        OMIT_NONE = 11, omit_none, omits_none,
            "Whether it has `#[representable(omit_none)]`, or can be `None` in a type that has.";
    }
}
