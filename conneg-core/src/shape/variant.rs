//! Builds and inspects enums and their variants.

use super::mark;
use super::{Data, Enum, Field, Kind, Layout, Mark, Side, Tagging, Variant};

impl Enum {
    /// An enum that has data or a tag.
    pub const fn new(tagging: Tagging, variants: &'static [Variant]) -> Self {
        Self { tagging, variants, text: false, is_partly_untagged: false, xsi_type: false }
    }

    /// An externally tagged enum of unit variants.
    pub const fn text(variants: &'static [Variant]) -> Self {
        Self { text: true, ..Self::new(Tagging::External, variants) }
    }

    /// Says that some variants are [untagged](Variant::untagged), and the tagging is the others'.
    #[must_use]
    pub const fn partly_untagged(mut self) -> Self {
        self.is_partly_untagged = true;
        self
    }

    /// Sets [`is_xsi_type`](Self::is_xsi_type).
    #[must_use]
    pub const fn xsi_type(mut self) -> Self {
        self.xsi_type = true;
        self
    }

    /// Whether the type has `#[representable(xsi_type)]`.
    pub const fn is_xsi_type(&self) -> bool {
        self.xsi_type
    }

    /// How variants are told apart.
    pub const fn tagging(&self) -> Tagging {
        if self.is_partly_untagged { Tagging::Untagged } else { self.tagging }
    }

    /// How one variant is told from the others.
    pub const fn tagging_of(&self, variant: &Variant) -> Tagging {
        if variant.is_untagged { Tagging::Untagged } else { self.tagging }
    }

    /// The variants that serde does not skip. Empty in the [outline](Field::outline) of an enum
    /// with data.
    pub const fn variants(&self) -> &'static [Variant] {
        self.variants
    }

    /// Whether every value is just a variant's name.
    pub const fn is_text(&self) -> bool {
        self.text
    }

    /// Whether one of the variants is [`other`](Variant::other).
    pub fn takes_any_name(&self) -> bool {
        self.variants.iter().any(|variant| variant.is_other)
    }

    /// The variant with this name or alias.
    #[inline]
    pub fn variant(&self, name: &str) -> Option<&'static Variant> {
        self.variants.iter().find(|variant| variant.name == name || variant.aliases.contains(&name))
    }
}

impl Variant {
    /// A unit, tuple or struct variant.
    pub const fn new(name: &'static str, kind: Kind) -> Self {
        Self::with_data(name, Data::Own(Layout::new(kind)))
    }

    /// A variant around one value.
    pub const fn newtype(name: &'static str, field: Field) -> Self {
        Self::with_data(name, Data::Newtype(field))
    }

    const fn with_data(name: &'static str, data: Data) -> Self {
        Self { name, aliases: &[], marks: None, is_untagged: false, is_other: false, data }
    }

    /// Sets [`aliases`](Self::aliases).
    #[must_use]
    pub const fn with_aliases(mut self, aliases: &'static [&'static str]) -> Self {
        self.aliases = aliases;
        self
    }

    /// Says that it has `#[serde(untagged)]`: see [`Enum::tagging_of`].
    #[must_use]
    pub const fn untagged(mut self) -> Self {
        self.is_untagged = true;
        self
    }

    /// Says that it has `#[serde(other)]`, and so stands for every name that no variant has.
    #[must_use]
    pub const fn other(mut self) -> Self {
        self.is_other = true;
        self
    }

    /// Sets [`marks`](Self::marks).
    #[must_use]
    pub const fn with_marks(mut self, marks: &'static [Mark]) -> Self {
        self.marks = Some(marks);
        self
    }

    /// Its marks that carry a value.
    pub const fn marks(&self) -> &'static [Mark] {
        mark::or_empty(self.marks)
    }

    /// The name that serde uses.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// Other names that serde reads.
    pub const fn aliases(&self) -> &'static [&'static str] {
        self.aliases
    }

    /// Whether it is a name alone, with no data.
    pub const fn is_unit(&self) -> bool {
        matches!(self.data, Data::Own(Layout { kind: Kind::Unit, .. }))
    }

    /// The layout of the variant's data.
    pub fn layout(&self, side: Side) -> &Layout {
        match &self.data {
            Data::Own(layout) => layout,
            Data::Newtype(field) => field.shape().on(side),
        }
    }

    /// As much of [`layout`](Self::layout) as a `const fn` can see.
    pub const fn outline(&self, side: Side) -> &Layout {
        match &self.data {
            Data::Own(layout) => layout,
            Data::Newtype(field) => field.outline().on(side),
        }
    }
}
