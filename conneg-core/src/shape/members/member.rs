//! One row of the table of members.

use crate::shape::{Enum, Field, Kind, Layout, Side, Variant};

/// Why a name is expected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The layout has it.
    Declared,
    /// The type writes it, and reads it among names of any kind.
    Written,
    /// It belongs to one variant of an untagged enum, which may not be the one that was sent.
    Variant,
}

/// Something that has a key in an object: a field, an enum's tag or content, or a variant.
#[derive(Clone, Copy)]
pub struct Member {
    /// The name that serde uses.
    pub name: &'static str,
    /// Other names that serde reads.
    pub aliases: &'static [&'static str],
    /// That of its value.
    pub layout: &'static Layout,
    /// The field that it is.
    pub field: Option<&'static Field>,
    /// The variant of an externally tagged enum that it is.
    pub variant: Option<&'static Variant>,
    /// The enum whose tag it is.
    pub tag_of: Option<&'static Enum>,
    /// The flattened record, or internally tagged variant, that it is a field of.
    pub owner: Option<&'static Layout>,
    /// What the innermost flattened `Option` around it holds.
    pub group: Option<&'static Layout>,
    /// The position of the innermost [part](super::Members::parts) that it is in.
    pub part: usize,
    /// Why it is expected.
    pub origin: Origin,
    /// Whether it is the `content` of an adjacently tagged enum.
    pub is_content: bool,
    /// Whether it is within a flattened `Option` or is one of several variants, and so can be absent.
    pub is_optional: bool,
    /// Whether serde gives its name to an earlier member, which has that as a name or an alias.
    pub is_shadowed: bool,
    /// Whether a function of the user's reads it, or a flattened record around it.
    pub is_verbatim: bool,
    /// Whether it is in a variant that no tag has named, and so may not be a member at all.
    pub is_tentative: bool,
    /// Whether it is in an enum whose variants serde tries in turn.
    pub is_untagged: bool,
    /// Whether serde sets its value aside, and reads that only after the whole object.
    pub(crate) is_buffered: bool,
    /// Whether the object is wrong if this is. serde makes a wrong flattened `Option` `None`.
    pub(crate) is_binding: bool,
    /// Whether it stands for the entries of a map or a dynamic value, and so has no name.
    pub(crate) is_rest: bool,
    /// How many tags had been read when it became known to be there.
    pub(super) tags_read: usize,
}

impl Member {
    /// What the members of a layout start from, where nothing is flattened and there is no enum.
    pub(super) const OWN: Self = Self {
        name: "",
        aliases: &[],
        layout: Layout::DYNAMIC,
        field: None,
        variant: None,
        tag_of: None,
        owner: None,
        group: None,
        part: 0,
        origin: Origin::Declared,
        is_content: false,
        is_optional: false,
        is_shadowed: false,
        is_verbatim: false,
        is_tentative: false,
        is_untagged: false,
        is_buffered: false,
        is_binding: true,
        is_rest: false,
        tags_read: 0,
    };

    /// A field by itself, with nothing known of what is around it.
    #[inline]
    pub fn of(field: &'static Field, side: Side) -> Self {
        Self::OWN.for_field(field, side)
    }

    #[inline]
    pub(super) fn for_field(self, field: &'static Field, side: Side) -> Self {
        let (name, aliases, layout) = (field.name(), field.aliases(), field.shape().on(side));
        Self { name, aliases, layout, field: Some(field), ..self }
    }

    /// Whether it is a field with `#[representable(attribute)]`.
    #[inline]
    pub fn is_attribute(&self) -> bool {
        self.field.is_some_and(Field::is_attribute)
    }

    /// Whether it is a field with `#[representable(repeated)]`.
    #[inline]
    pub fn is_repeated(&self) -> bool {
        self.field.is_some_and(Field::is_repeated)
    }

    /// Whether it is a field that serde fills in when it is missing.
    #[inline]
    pub fn has_default(&self) -> bool {
        self.field.is_some_and(Field::has_default)
    }

    /// Whether it is a field with `deserialize_with` or `with`.
    #[inline]
    pub fn has_deserialize_with(&self) -> bool {
        self.field.is_some_and(Field::has_deserialize_with)
    }

    /// Whether serde refuses an object that lacks it.
    #[inline]
    pub fn is_required(&self) -> bool {
        self.origin == Origin::Declared && !self.is_optional && self.is_required_by_owner()
    }

    /// Whether serde cannot read the record that declares it without it, though that record may be
    /// in a flattened `Option`. A missing `Option` is `None` only if it has no `deserialize_with`.
    #[inline]
    pub fn is_required_by_owner(&self) -> bool {
        let is_none = matches!(self.layout.kind(), Kind::Option(_)) && !self.has_deserialize_with();
        !(is_none || self.has_default())
    }

    /// Whether `name` is its name or an alias.
    #[inline]
    pub fn is_called(&self, name: &str) -> bool {
        (self.name == name || self.aliases.contains(&name)) && !self.is_rest
    }

    /// Its name, and then its aliases.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.aliases.iter().copied())
    }
}

/// Whether serde reads `name` into this field.
#[inline]
pub fn is_called(field: &Field, name: &str) -> bool {
    field.name() == name || field.aliases().contains(&name)
}

/// Whether a function of the user's reads the field, and so expects the text as it was sent.
pub fn is_verbatim(field: &Field) -> bool {
    let layout = field.shape().read();
    field.has_deserialize_with()
        || layout.has_deserialize_with()
        || layout.required(Side::Read).has_deserialize_with()
}
