//! Ranks how well an element or attribute suits one member of a record, by name and by namespace.

use conneg_core::ReadError;
use conneg_core::shape::{Enum, Field, Kind, Layout, Side, Variant};

use crate::members::{Member, is_dynamic};
use crate::xml::plain::marks::{self, XmlMember};
use crate::xml::plain::unwritten::must_be_given;
use crate::xml::syntax::document::{Attribute, Element};

/// How much a name in a document is like a field's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    /// The same but for case, `-` and `_`: `due-on` and `dueOn` for `due_on`.
    Punctuation,
    Case,
    Exact,
}

/// How well an element or attribute suits a slot. The greatest rank gets it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub likeness: Likeness,
    /// Whether it is an attribute for an attribute field, or an element for any other.
    is_right_kind: bool,
    namespace: NamespaceMatch,
}

/// How well the namespace of an element or attribute suits a field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum NamespaceMatch {
    /// Not the expected one. It counts only if nothing else gives the field.
    Fallback,
    /// The record type's namespace or, if it names none, that of the record's element or none.
    Native,
    /// The one that the field names.
    Named,
}

impl Rank {
    pub const MOST_WEIGHT: u8 = 0b111;

    /// Of several elements or attributes for one field, only the heaviest are read. Case has no
    /// weight, so that `<id>` beside `<Id>` is one field given twice.
    #[inline]
    pub fn weight(self) -> u8 {
        u8::from(self.is_right_kind) << 2
            | u8::from(self.namespace > NamespaceMatch::Fallback) << 1
            | u8::from(self.likeness > Likeness::Punctuation)
    }
}

/// How much the name `found` is like `known`. With `least` at `Exact`, nothing less counts.
pub(super) fn likeness(known: &str, found: &str, least: Likeness) -> Option<Likeness> {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|it| !matches!(it, b'-' | b'_')).map(|it| it.to_ascii_lowercase())
    }
    let starts_differently = || match (known.as_bytes(), found.as_bytes()) {
        ([b'-' | b'_', ..], _) | (_, [b'-' | b'_', ..]) => false,
        (known, found) => known.first().map(|it| it | 0x20) != found.first().map(|it| it | 0x20),
    };
    if known == found {
        Some(Likeness::Exact)
    } else if least == Likeness::Exact || starts_differently() {
        None
    } else if known.eq_ignore_ascii_case(found) {
        Some(Likeness::Case)
    } else {
        letters(known).eq(letters(found)).then_some(Likeness::Punctuation)
    }
}

/// The namespaces in which one element gives a record its fields. A child is *native* if it is in
/// the namespace of that element, in that of the record's type, or in none.
pub(super) struct Home<'a> {
    element: Element<'a>,
    /// The namespace of the record's type.
    declared: Option<&'static str>,
    has_native_child: bool,
    has_native_attribute: bool,
}

impl<'a> Home<'a> {
    #[inline]
    pub fn new(element: Element<'a>, layout: &Layout) -> Self {
        let declared = layout.namespace();
        let mut home =
            Self { element, declared, has_native_child: false, has_native_attribute: false };
        home.has_native_attribute =
            element.has_attributes() && element.attributes().any(|it| home.is_native_attribute(it));
        home.has_native_child = element.children().any(|child| home.is_native(child));
        home
    }

    /// Like [`new`](Self::new), but looks only at one `child`, which is known to give a field.
    pub fn around(element: Element<'a>, layout: &Layout, child: Element<'_>) -> Self {
        let declared = layout.namespace();
        let mut home =
            Self { element, declared, has_native_child: false, has_native_attribute: false };
        home.has_native_child = home.is_native(child);
        home
    }

    #[inline]
    fn is_native(&self, child: Element<'_>) -> bool {
        child.is_native_to(self.element) || Some(child.namespace()) == self.declared
    }

    /// Whether `child` can give a field. One that is not native can only if no sibling is, and the
    /// record's type names no namespace.
    #[inline]
    pub fn takes(&self, child: Element<'_>) -> bool {
        self.is_native(child) || (self.declared.is_none() && !self.has_native_child)
    }

    fn is_native_attribute(&self, attribute: Attribute<'_>) -> bool {
        ["", self.element.namespace()].contains(&attribute.namespace)
    }
}

/// A member of a record, with what is needed to find it in a document.
pub(super) struct Slot {
    pub member: Member,
    /// The name of its element or attribute, before escaping.
    pub name: &'static str,
    /// The namespace of its elements, if the field or its type names one.
    namespace: Option<&'static str>,
    /// The enum whose variants name its elements.
    pub choices: Option<&'static Enum>,
    pub is_list: bool,
    /// Whether it is an element, is no `choice`, and has no namespace of its own or of its owner.
    is_plain: bool,
}

impl Slot {
    pub fn new(member: Member) -> Self {
        // quick-xml spells `choice` as `#[serde(rename = "$value")]`.
        let is_choice = member.field.is_some_and(Field::is_choice) || member.xml_name() == "$value";
        let layout = match member.layout.kind() {
            Kind::List(item) if is_choice => item.read(),
            _ => member.layout,
        };
        let choices = match layout.required(Side::Read).kind() {
            Kind::Enum(choices) if is_choice && !is_dynamic(layout.required(Side::Read)) => {
                Some(choices)
            }
            _ => None,
        };
        let namespace = match member.is_attribute() {
            true => marks::uri(member.marks()),
            false => member.namespace(Side::Read).map(|namespace| namespace.uri),
        };
        let is_list = member.is_repeated()
            || matches!(member.layout.required(Side::Read).kind(), Kind::List(_));
        let is_plain = namespace.is_none()
            && choices.is_none()
            && member.owner.and_then(Layout::namespace).is_none()
            && !member.field.is_some_and(|field| field.is_attribute() || field.is_text());
        Self { member, name: member.xml_name(), namespace, choices, is_list, is_plain }
    }

    /// Whether it takes the text of the record's element, as quick-xml's `$text` and `$value` do.
    pub fn holds_text(&self) -> bool {
        self.member.field.is_some_and(|it| it.is_text() || matches!(self.name, "$text" | "$value"))
    }

    /// Whether it is a list that takes elements of any name, as `$value` does in quick-xml.
    pub fn takes_any_element(&self) -> bool {
        self.is_list && self.choices.is_none() && self.name == "$value"
    }

    /// Says that it is missing, in the names that the document would have had to use.
    #[cold]
    pub fn missing(&self) -> ReadError {
        let what = match self.choices {
            Some(choices) => {
                let names: Vec<_> = choices.variants().iter().map(marks::variant_name).collect();
                format!("element <{}>", names.join("> or <"))
            }
            None if self.member.is_attribute() => format!("attribute \"{}\"", self.name),
            None => format!("element <{}>", self.name),
        };
        let namespace = self.namespace.filter(|uri| !uri.is_empty());
        let namespace = namespace.map(|uri| format!(" of the namespace {uri}")).unwrap_or_default();
        ReadError::mismatch(format!("the {what}{namespace} is missing"))
    }

    #[inline]
    fn likeness(&self, name: &str, least: Likeness) -> Option<Likeness> {
        let aliases = self.member.aliases.iter().map(|alias| likeness(alias, name, least));
        aliases.fold(likeness(self.name, name, least), Option::max)
    }

    /// Whether it could be called `name`, in any namespace.
    pub fn could_be(&self, name: &str) -> bool {
        let is_like = |known: &str| likeness(known, name, Likeness::Punctuation).is_some();
        self.likeness(name, Likeness::Punctuation).is_some()
            || self.name.strip_prefix('@').is_some_and(is_like)
            || self
                .choices
                .is_some_and(|it| it.variants().iter().map(marks::variant_name).any(is_like))
    }

    /// Whether conneg writes it under `name`: not so for an alias, or a field that may be skipped.
    pub fn is_written_as(&self, name: &str) -> bool {
        let is_skipped = self.member.field.is_some_and(|it| it.is_skippable() && it.has_default());
        self.choices.map_or(self.name == name && !is_skipped, |choices| {
            choices.variants().iter().any(|variant| marks::variant_name(variant) == name)
        })
    }

    /// The [rank](Self::rank_element) of a child whose name is exactly this slot's.
    #[inline]
    pub fn rank_same_name(&self, home: &Home<'_>, child: Element<'_>) -> Option<Rank> {
        if self.is_plain && home.declared.is_none() && child.is_native_to(home.element) {
            let (likeness, namespace) = (Likeness::Exact, NamespaceMatch::Native);
            return Some(Rank { likeness, is_right_kind: true, namespace });
        }
        Some(self.rank_element(home, child, self.name, Likeness::Exact)?.0)
    }

    /// How well `child`, whose unescaped name is `name`, suits it. For a `choice`, also the variant.
    #[inline]
    pub fn rank_element(
        &self,
        home: &Home<'_>,
        child: Element<'_>,
        name: &str,
        least: Likeness,
    ) -> Option<(Rank, Option<&'static Variant>)> {
        let field = self.member.field;
        if let Some(choices) = self.choices
            && (name != self.name || field.is_some_and(Field::is_choice))
        {
            return self.rank_variant(choices, home, child, name, least);
        }
        let likeness = self.likeness(name, least).filter(|_| !field.is_some_and(Field::is_text))?;
        let namespace = self.namespace_match(self.namespace, home, child)?;
        Some((Rank { likeness, is_right_kind: !self.member.is_attribute(), namespace }, None))
    }

    fn rank_variant(
        &self,
        choices: &'static Enum,
        home: &Home<'_>,
        child: Element<'_>,
        name: &str,
        least: Likeness,
    ) -> Option<(Rank, Option<&'static Variant>)> {
        let of = self.member.element_layout(Side::Read).required(Side::Read);
        let rank = |variant: &'static Variant| {
            let names = variant.aliases().iter().copied().chain([marks::variant_name(variant)]);
            let likeness = names.filter_map(|known| likeness(known, name, least)).max()?;
            let own = marks::uri(variant.marks())
                .or(marks::uri(self.member.marks()))
                .or(marks::variant_namespace(of, variant, Side::Read).map(|it| it.uri))
                .or(self.namespace);
            let namespace = self.namespace_match(own, home, child)?;
            let is_right_kind = self.member.field.is_some_and(Field::is_choice);
            Some((Rank { likeness, is_right_kind, namespace }, Some(variant)))
        };
        choices.variants().iter().rev().filter_map(rank).max_by_key(|(rank, _)| *rank)
    }

    /// `own` is the namespace that the field, its type or its variant names.
    #[inline]
    fn namespace_match(
        &self,
        own: Option<&str>,
        home: &Home<'_>,
        child: Element<'_>,
    ) -> Option<NamespaceMatch> {
        let of_owner = self.member.owner.and_then(Layout::namespace);
        match own.filter(|own| Some(*own) != home.declared) {
            Some(own) if own == child.namespace() => Some(NamespaceMatch::Named),
            Some(_) => {
                (self.may_omit_namespace() && home.takes(child)).then_some(NamespaceMatch::Fallback)
            }
            None if [home.declared, of_owner].contains(&Some(child.namespace())) => {
                Some(NamespaceMatch::Native)
            }
            None if home.declared.is_some() => {
                home.takes(child).then_some(NamespaceMatch::Fallback)
            }
            None => home.takes(child).then_some(NamespaceMatch::Native),
        }
    }

    /// Whether its element may be in the parent's namespace, because only its type names another.
    /// A schema with `address: Address`, and `Address` in `b`, gives `<address><b:city>…`.
    fn may_omit_namespace(&self) -> bool {
        let layout = self.member.element_layout(Side::Read).required(Side::Read);
        let has_prefix = |layout: &Layout| marks::prefix(layout.marks()).is_some();
        self.member.marks().is_empty()
            && self.choices.is_none()
            && !has_prefix(layout)
            && !self.member.owner.is_some_and(has_prefix)
    }

    /// How well `attribute`, whose unescaped name is `name`, suits it. Any scalar can come as one.
    #[inline]
    pub fn rank_attribute(
        &self,
        home: &Home<'_>,
        attribute: Attribute<'_>,
        name: &str,
        least: Likeness,
    ) -> Option<Rank> {
        let member = &self.member;
        let is_right_kind = member.is_attribute();
        // quick-xml renames a field to `@id` for `id="…"`, and to `@xml:lang` for `xml:lang="…"`.
        if let Some(known) = self.name.strip_prefix('@') {
            let (prefix, known) = known.split_once(':').unwrap_or(("", known));
            let is_it = known == name && (prefix.is_empty() || !attribute.namespace.is_empty());
            let is_native = prefix.is_empty() == attribute.namespace.is_empty();
            let namespace =
                if is_native { NamespaceMatch::Native } else { NamespaceMatch::Fallback };
            if is_it {
                return Some(Rank { likeness: Likeness::Exact, is_right_kind: false, namespace });
            }
        }
        let likeness = self.likeness(name, least)?;
        let is_scalar = member.layout.required(Side::Read).is_scalar() && self.choices.is_none();
        if !is_right_kind && (!is_scalar || member.field.is_some_and(Field::is_text)) {
            return None;
        }
        let has_nothing_native =
            || (is_right_kind || !home.has_native_child) && !home.has_native_attribute;
        let is_declared = |own: &&str| !is_right_kind && Some(*own) == home.declared;
        let namespace = match self.namespace.filter(|own| !is_declared(own)) {
            Some(own) if own == attribute.namespace => NamespaceMatch::Named,
            Some(_) if !self.may_omit_namespace() => return None,
            _ if !attribute.is_data => return None,
            _ if home.is_native_attribute(attribute) => NamespaceMatch::Native,
            _ if must_be_given(member) || has_nothing_native() => NamespaceMatch::Fallback,
            _ => return None,
        };
        Some(Rank { likeness, is_right_kind, namespace })
    }
}
