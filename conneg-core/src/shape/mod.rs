//! How serde will see a type, as data that a formatter can read at compile time and at run time.
//!
//! Every [`Representable`](crate::Representable) type has a [`Shape`], with a [`Layout`] for writing
//! and one for reading. A layout's [`Kind`] leads to the shapes of the parts.
//!
//! ```
//! use conneg::Representable;
//! use conneg::shape::{Kind, Layout};
//!
//! fn field_names(layout: &Layout) -> Vec<&'static str> {
//!     match layout.kind() {
//!         Kind::List(item) => field_names(item.written()),
//!         Kind::Record(record) => record.fields().iter().map(|field| field.name()).collect(),
//!         _ => Vec::new(),
//!     }
//! }
//!
//! assert_eq!(field_names(<Vec<std::time::Duration>>::SHAPE.written()), ["secs", "nanos"]);
//! ```

// The types contain one another, so all are declared here. Their methods are in the modules.
mod field;
mod layout;
mod mark;
mod spelling;
mod variant;

pub(crate) mod cache;
pub(crate) mod members;

pub use mark::Mark;
pub use spelling::{Spelling, Syntax};

/// A type's layout when it is written and when it is read.
///
/// The two differ where serde's attributes treat the directions differently, as
/// `skip_serializing` does.
///
/// ```
/// use conneg::Representable;
///
/// assert_eq!(<Vec<u8>>::SHAPE.written().description(), "a list");
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Shape {
    written: Layout,
    read: Layout,
    is_sided: bool,
}

/// A direction through serde.
///
/// ```
/// use conneg::{Representable, shape::Side};
///
/// assert!(bool::SHAPE.on(Side::Read).is_scalar());
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// Through `Serialize`.
    Written,
    /// Through `Deserialize`.
    Read,
}

/// One side of a [`Shape`]. Newtypes and pointers have the kind of what they hold.
///
/// ```
/// use conneg::{Representable, shape::Side};
///
/// let layout = <Option<Box<u8>>>::SHAPE.written();
/// assert!(!layout.is_scalar() && layout.required(Side::Written).is_scalar());
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    name: Option<&'static str>,
    namespace: Option<&'static str>,
    arguments: &'static [&'static Shape],
    marks: mark::Marks,
    spelling: Option<&'static Spelling>,
    has_deserialize_with: bool,
    pub(crate) written_by: Option<fn() -> &'static Shape>,
    /// For a variant's own layout, its position among the variants that `written_by` has.
    pub(crate) written_variant: Option<u16>,
    pub(crate) kind: Kind,
}

/// What a value is made of.
///
/// ```
/// use conneg::{Representable, shape::Kind};
///
/// assert!(matches!(<(u8, bool)>::SHAPE.written().kind(), Kind::Tuple([_, _])));
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Kind {
    /// No data: `()` or a unit struct.
    Unit,
    /// One number, truth value or piece of text.
    Scalar(Scalar),
    /// A value that may be absent.
    Option(&'static Shape),
    /// Any number of items of one shape. An array is one too, though serde sends it as a tuple.
    List(&'static Shape),
    /// A fixed number of unnamed fields.
    Tuple(&'static [Field]),
    /// Keys of the first shape with values of the second.
    Map(&'static Shape, &'static Shape),
    /// Named fields.
    Record(Record),
    /// One of several variants.
    Enum(Enum),
    /// Known only from the value.
    Dynamic,
}

/// The type of a [`Kind::Scalar`].
///
/// ```
/// use conneg::Representable;
/// use conneg::shape::{Kind, Scalar};
///
/// let kind = u16::SHAPE.written().kind();
/// assert!(matches!(kind, Kind::Scalar(Scalar::Integer { signed: false, bits: 16 })));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scalar {
    /// `bool`.
    Bool,
    /// A whole number.
    Integer {
        /// Whether it can be negative.
        signed: bool,
        /// Its width, from 8 to 128.
        bits: u8,
    },
    /// `f32`.
    F32,
    /// `f64`.
    F64,
    /// An exact number that serde carries as text.
    Decimal,
    /// `char`.
    Char,
    /// Free text, in which every space counts.
    Text,
    /// Text with a syntax of its own, such as a date or a UUID. Spaces around it mean nothing.
    Token,
    /// Binary data.
    Bytes,
}

/// The named fields of a struct or of a struct variant.
///
/// ```
/// use conneg::shape::{Field, Record};
///
/// const POINT: Record = Record::new(&[Field::of::<f64>("x", "X"), Field::of::<f64>("y", "Y")]);
/// assert!(POINT.is_flat());
/// assert_eq!(POINT.fields()[1].name(), "Y");
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Record {
    fields: &'static [Field],
    /// The union of its fields' flags.
    flags: u16,
    denies_unknown: bool,
}

/// A field of a record, tuple or variant.
///
/// ```
/// use conneg::shape::{Field, Kind};
///
/// // As the derive describes `#[serde(rename = "Tags", default)] tags: Vec<String>`.
/// const TAGS: Field = Field::of::<Vec<String>>("tags", "Tags").with_default();
/// assert!(TAGS.has_default());
/// assert!(matches!(TAGS.shape().written().kind(), Kind::List(_)));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Field {
    pub(crate) label: &'static str,
    pub(crate) name: &'static str,
    aliases: &'static [&'static str],
    marks: mark::Marks,
    outline: &'static Shape,
    // A function, because a constant cannot contain itself and a type can.
    shape: fn() -> &'static Shape,
    flags: u16,
}

/// The variants of an enum, and how serde tells them apart.
///
/// ```
/// use conneg::shape::{Enum, Kind, Variant};
///
/// const SIZE: Enum = Enum::text(&[Variant::new("Small", Kind::Unit).with_aliases(&["S"])]);
/// assert_eq!(SIZE.variant("S").map(Variant::name), Some("Small"));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Enum {
    tagging: Tagging,
    variants: &'static [Variant],
    text: bool,
    is_partly_untagged: bool,
    xsi_type: bool,
}

/// One of serde's four enum representations.
///
/// ```
/// use conneg::Representable;
/// use conneg::shape::{Kind, Tagging};
///
/// let kind = <Result<u8, String>>::SHAPE.written().kind();
/// assert!(matches!(kind, Kind::Enum(result) if result.tagging() == Tagging::External));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tagging {
    /// The variant's name holds its data. This is serde's default.
    External,
    /// A field beside the variant's own names it.
    Internal {
        /// That field's name.
        tag: &'static str,
    },
    /// One field names the variant and another holds its data.
    Adjacent {
        /// The field that names the variant.
        tag: &'static str,
        /// The field that holds the data.
        content: &'static str,
    },
    /// Only the data is there, for at least one variant.
    Untagged,
}

/// A variant of an [`Enum`].
///
/// ```
/// use conneg::shape::{Field, Side, Variant};
///
/// // As the derive describes `Circle(f64)`.
/// const CIRCLE: Variant = Variant::newtype("Circle", Field::of::<f64>("Circle.0", "0"));
/// assert!(CIRCLE.layout(Side::Written).is_scalar());
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Variant {
    name: &'static str,
    aliases: &'static [&'static str],
    marks: mark::Marks,
    is_untagged: bool,
    is_other: bool,
    pub(crate) data: Data,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Data {
    Own(Layout),
    Newtype(Field),
}
