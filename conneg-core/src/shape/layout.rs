//! Builds and inspects shapes and their layouts.

use super::mark;
use super::{Field, Kind, Layout, Mark, Record, Scalar, Shape, Side, Spelling};

impl Shape {
    /// A shape that is the same on both sides.
    pub const fn new(layout: Layout) -> Self {
        Self { written: layout, read: layout, is_sided: false }
    }

    /// The shape of an ordinary struct, in one call: the derive's output is quicker to compile so.
    #[doc(hidden)]
    pub const fn record(name: &'static str, fields: &'static [Field]) -> Self {
        let kind = Kind::Record(Record::new(fields));
        Self::new(Layout { name: Some(name), kind, ..*Layout::DYNAMIC })
    }

    /// A shape whose sides differ.
    pub const fn sided(written: Layout, read: Layout) -> Self {
        Self { written, read, is_sided: true }
    }

    /// The layout that `Serialize` produces.
    pub const fn written(&self) -> &Layout {
        &self.written
    }

    /// The layout that `Deserialize` expects.
    pub const fn read(&self) -> &Layout {
        &self.read
    }

    #[doc(hidden)]
    pub const fn is_sided(&self) -> bool {
        self.is_sided
    }

    /// The layout on one side.
    pub const fn on(&self, side: Side) -> &Layout {
        match side {
            Side::Written => &self.written,
            Side::Read => &self.read,
        }
    }
}

impl Layout {
    /// The layout of a value about which nothing is known.
    pub const DYNAMIC: &'static Self = &Self::new(Kind::Dynamic);

    /// A layout with no name.
    pub const fn new(kind: Kind) -> Self {
        Self {
            name: None,
            namespace: None,
            arguments: &[],
            marks: None,
            spelling: None,
            has_deserialize_with: false,
            written_by: None,
            written_variant: None,
            kind,
        }
    }

    /// Sets [`name`](Self::name), and clears the [`marks`](Self::marks): a newtype has its own.
    #[must_use]
    pub const fn named(mut self, name: &'static str) -> Self {
        self.name = Some(name);
        self.marks = None;
        self
    }

    /// Sets [`marks`](Self::marks).
    #[must_use]
    pub const fn with_marks(mut self, marks: &'static [Mark]) -> Self {
        self.marks = Some(marks);
        self
    }

    /// Sets [`has_deserialize_with`](Self::has_deserialize_with).
    #[must_use]
    pub const fn deserialize_with(mut self) -> Self {
        self.has_deserialize_with = true;
        self
    }

    pub(crate) const fn spelled(mut self, spelling: &'static Spelling) -> Self {
        self.spelling = Some(spelling);
        self
    }

    /// Sets [`namespace`](Self::namespace).
    #[must_use]
    pub const fn in_namespace(mut self, namespace: &'static str) -> Self {
        self.namespace = Some(namespace);
        self
    }

    /// Sets [`arguments`](Self::arguments).
    #[must_use]
    pub const fn with_arguments(mut self, arguments: &'static [&'static Shape]) -> Self {
        self.arguments = arguments;
        self
    }

    /// The type's serde name. The standard library's scalars and collections have none.
    pub const fn name(&self) -> Option<&'static str> {
        self.name
    }

    /// The value of `#[representable(namespace = "…")]`.
    pub const fn namespace(&self) -> Option<&'static str> {
        self.namespace
    }

    /// The type's marks that carry a value.
    pub const fn marks(&self) -> &'static [Mark] {
        mark::or_empty(self.marks)
    }

    /// What a [`Scalar::Token`] stands for, if it is a date, a UUID or the like.
    pub const fn spelling(&self) -> Option<&'static Spelling> {
        self.spelling
    }

    /// Whether it is a newtype whose field [has `deserialize_with`](Field::has_deserialize_with).
    pub const fn has_deserialize_with(&self) -> bool {
        self.has_deserialize_with
    }

    /// The [outlines](Field::outline) of a generic type's arguments.
    pub const fn arguments(&self) -> &'static [&'static Shape] {
        self.arguments
    }

    /// What the same type writes, where this layout is one for reading and may say less. A type
    /// with `try_from = "Value"` reads any shape, and only this tells that its `"5"` is a number.
    pub fn as_written(&self) -> Option<&'static Self> {
        let written = self.written_by?().written();
        match (self.written_variant, &written.kind) {
            (Some(at), Kind::Enum(choices)) => {
                Some(choices.variants().get(usize::from(at))?.layout(Side::Written))
            }
            _ => Some(written),
        }
    }

    /// What the value is made of.
    pub const fn kind(&self) -> &Kind {
        &self.kind
    }

    /// This layout without any `Option` around it.
    #[inline]
    pub const fn required(&self, side: Side) -> &Self {
        let mut layout = self;
        while let Kind::Option(inner) = layout.kind {
            layout = inner.on(side);
        }
        layout
    }

    /// Whether every value is one piece of text: a scalar, or an enum of unit variants.
    pub const fn is_scalar(&self) -> bool {
        match &self.kind {
            Kind::Scalar(_) => true,
            Kind::Enum(choices) => choices.is_text(),
            _ => false,
        }
    }

    /// The kind in plain words, such as "a list", for messages.
    pub const fn description(&self) -> &'static str {
        match &self.kind {
            Kind::Unit => "a unit",
            Kind::Scalar(Scalar::Bytes) => "binary data",
            Kind::Scalar(_) => "a single value",
            Kind::Option(_) => "an `Option`",
            Kind::List(_) => "a list",
            Kind::Tuple(_) => "a tuple",
            Kind::Map(..) => "a map",
            Kind::Record(_) => "a record",
            Kind::Enum(choices) if choices.is_text() => "a single value",
            Kind::Enum(_) => "an enum with data or a tag",
            Kind::Dynamic => "of no fixed shape",
        }
    }
}
