//! Reads one element as one value, by the layout that is expected of it.

use conneg_core::__private::{Question, Str, visit_items};
use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Primitive, Seed, Source, Visitor};
use conneg_core::shape::{Field, Kind, Layout, Scalar, Shape, Side, Variant};

use super::document::{Attribute, Element};
use super::dotnet;
use super::session::{Session, XmlNotation};
use crate::scalar::read::{FREE_TEXT, Text, visit_as_text};

const SINGLE: &str = "a single value";
/// Text that is `None` when it is blank.
const OPTIONAL_TOKEN: &Layout =
    &Layout::new(Kind::Option(&Shape::new(Layout::new(Kind::Scalar(Scalar::Token)))));

/// How a format lays out what is more than a piece of text.
pub(crate) trait Mapping: Sized + 'static {
    /// Whether the element says that it has no value.
    fn is_nil(value: Value<'_, Self>) -> bool;

    /// Whether an optional value is `None`. Its layout is that inside the `Option`.
    fn is_none(value: Value<'_, Self>) -> Result<bool, ReadError>;

    /// Whether an attribute is data of the value, and not the format's own.
    fn is_data(value: Value<'_, Self>, attribute: Attribute<'_>) -> bool;

    /// Whether the element, and not the layout, has to say what the value is.
    fn is_dynamic(value: Value<'_, Self>) -> bool;

    /// Reads a value that [is dynamic](Self::is_dynamic).
    fn dynamic(value: Value<'_, Self>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError>;

    /// Reads a list or a tuple.
    fn list(value: Value<'_, Self>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError>;

    /// Reads a map or a record. `fields` are those that serde asks for, which an untrue layout can lack.
    fn map(
        value: Value<'_, Self>,
        fields: &'static [&'static str],
        visitor: &mut dyn Visitor<'_>,
    ) -> Result<(), ReadError>;

    /// Reads an enum that serde asked for as one.
    fn variant(value: Value<'_, Self>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError>;

    /// Reads an enum as JSON would show it, for serde to buffer.
    fn any_variant(value: Value<'_, Self>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError>;

    /// Refuses a scalar that is too unlikely to be read by a layout that is only being tried.
    fn check_trial(_: Value<'_, Self>) -> Result<(), ReadError> {
        Ok(())
    }

    /// Reads a `char`, which .NET writes as its number.
    fn character(value: Value<'_, Self>) -> Result<char, ReadError> {
        value.text()?.character()
    }
}

/// An element and the layout to read it by. This is the source of both formats.
pub(crate) struct Value<'a, M> {
    pub session: &'a Session<'a, M>,
    pub element: Element<'a>,
    pub layout: &'static Layout,
    /// The field whose value this is, for its marks.
    pub field: Option<&'static Field>,
    /// The variant that the element's name stands for.
    pub chosen: Option<&'static Variant>,
    /// Whether it is at or below a field with `deserialize_with`.
    pub is_verbatim: bool,
    /// Whether the element's `key` attribute belongs to the map around it.
    pub is_entry: bool,
    /// Whether an enum with some untagged variants is being read as one of its others.
    pub is_tagged: bool,
    /// Whether the element's `xsi:type` has named a variant of an enum around this value.
    pub is_type_taken: bool,
}

impl<M> Clone for Value<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Value<'_, M> {}

impl<'a, M: Mapping> Value<'a, M> {
    pub(super) fn new(
        session: &'a Session<'a, M>,
        element: Element<'a>,
        layout: &'static Layout,
    ) -> Self {
        let (is_verbatim, is_entry, is_tagged) = (false, false, false);
        Self {
            is_type_taken: false,
            session,
            element,
            layout,
            field: None,
            chosen: None,
            is_verbatim,
            is_entry,
            is_tagged,
        }
    }

    /// A part of this value.
    #[inline]
    pub fn child(self, element: Element<'a>, layout: &'static Layout) -> Self {
        let is_verbatim = self.is_verbatim | self.layout.has_deserialize_with();
        Self { is_verbatim, ..Self::new(self.session, element, layout) }
    }

    #[inline]
    pub fn of_field(self, field: Option<&'static Field>) -> Self {
        let is_verbatim = self.is_verbatim | field.is_some_and(Field::has_deserialize_with);
        Self { field, is_verbatim, ..self }
    }

    /// Has `seed` read it, and places any error at its element.
    #[inline]
    pub fn give(mut self, seed: Seed<'_, '_>) -> Result<(), ReadError> {
        let element = self.element;
        self.session.count_work(|| 2 * element.name().len() + element.text().len());
        seed(&mut self).map_err(|error| element.locate(error))
    }

    /// The element as a single value.
    #[inline]
    pub fn text(self) -> Result<Text<'a, XmlNotation<'a>>, ReadError> {
        let text = self.element.text();
        if self.element.is_nil() || self.element.has_children() {
            return Err(self.unexpected(SINGLE));
        }
        if self.element.has_attributes() && text.trim_ascii().is_empty() {
            self.refuse_value_in_attribute()?;
        }
        Ok(self.scalar(text))
    }

    /// Some other text, read as this value would be.
    #[inline]
    pub fn scalar<'t>(self, text: &'t str) -> Text<'t, XmlNotation<'a>> {
        let notation = XmlNotation { dates: &self.session.dates, is_verbatim: self.is_verbatim };
        Text { text, layout: self.layout, notation }
    }

    /// `<Name value="Gizmo"/>` is not an empty name.
    #[cold]
    fn refuse_value_in_attribute(self) -> Result<(), ReadError> {
        if M::is_nil(self) {
            return Err(self.unexpected(SINGLE));
        }
        let is_text = matches!(self.layout.kind(), Kind::Scalar(Scalar::Text | Scalar::Char));
        let found = self.data_attributes().find(|it| !["type", "lang"].contains(&it.name));
        let text = self.element.text();
        match found {
            // Spaces on one line can be the value itself. More lines are indentation.
            Some(found) if text.is_empty() || text.contains('\n') || !is_text => {
                let name = ReadError::excerpt(found.name);
                Err(ReadError::mismatch(format!(
                    "expected the value between the tags, found only the attribute \"{name}\""
                )))
            }
            _ => Ok(()),
        }
    }

    pub fn data_attributes(self) -> impl Iterator<Item = Attribute<'a>> {
        self.element.attributes().filter(move |attribute| M::is_data(self, *attribute))
    }

    /// Checks that the element has only elements in it, since text would be lost.
    #[inline]
    pub fn expect_elements(self, what: &str) -> Result<(), ReadError> {
        if M::is_nil(self) || self.element.has_text() { Err(self.unexpected(what)) } else { Ok(()) }
    }

    #[cold]
    pub fn unexpected(self, what: &str) -> ReadError {
        let text = self.element.text().trim();
        let found = match self.element.children().next() {
            _ if M::is_nil(self) => "nil".to_owned(),
            Some(child) if what == SINGLE => {
                format!("the element <{}>", ReadError::excerpt(child.name()))
            }
            Some(child) if text.is_empty() => format!("<{}>", ReadError::excerpt(child.name())),
            _ => return ReadError::expected(what, text),
        };
        ReadError::mismatch(format!("expected {what}, found {found}"))
    }

    /// The one child of an enum's element, which holds a variant's data.
    pub fn variant_element(self) -> Result<Element<'a>, ReadError> {
        const ONE: &str = "one element that names a variant";
        self.expect_elements(ONE)?;
        let mut children = self.element.children();
        let child = children.next().filter(|_| children.next().is_none());
        child.ok_or_else(|| ReadError::mismatch(format!("expected {ONE}, found several")))
    }

    /// Reads a number of no declared type, as the narrowest that holds it.
    pub fn number(self, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        let text = self.text()?.text.trim();
        let whole = (text.parse().map(Primitive::U64))
            .or_else(|_| text.parse().map(Primitive::I64))
            .or_else(|_| text.parse().map(Primitive::U128))
            .or_else(|_| text.parse().map(Primitive::I128));
        match whole {
            Ok(whole) => visitor.primitive(whole),
            Err(_) => self.visit(Hint::F64, visitor),
        }
    }

    /// The parts of a duration, if the element has one as text.
    #[inline]
    fn time_span(self) -> Option<[i64; 2]> {
        self.element.has_text().then(|| dotnet::time_span(self.element, self.layout))?
    }

    /// The layout under which serde sets its text aside, where a function of the user's may want text.
    pub fn buffered_layout(self) -> &'static Layout {
        let required = self.layout.required(Side::Read);
        let is_parsed = matches!(
            required.kind(),
            Kind::Scalar(Scalar::Bool | Scalar::Integer { .. } | Scalar::F32 | Scalar::F64)
        );
        match self.field.filter(|field| is_parsed && field.has_deserialize_with()) {
            Some(field) if self.session.guesses.gives_text(Question::Field(field)) => {
                match self.layout.kind() {
                    Kind::Option(_) => OPTIONAL_TOKEN,
                    _ => FREE_TEXT,
                }
            }
            _ => self.layout,
        }
    }

    /// Reads the element as `hint` asks.
    pub fn visit(mut self, hint: Hint, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        match hint {
            Hint::Str | Hint::String => self.string(visitor),
            Hint::Struct(_, fields) => self.compound(visitor, |it, to| M::map(it, fields, to)),
            Hint::Seq | Hint::Tuple(_) | Hint::TupleStruct(..) => self.compound(visitor, M::list),
            Hint::Map => M::map(self.counted(), &[], visitor),
            Hint::Enum(..) => M::variant(self.counted(), visitor),
            Hint::Char => visitor.primitive(Primitive::Char(M::character(self)?)),
            Hint::Option => {
                self.is_verbatim |= self.layout.has_deserialize_with();
                self.layout = self.layout.required(Side::Read);
                match M::is_none(self)? {
                    true => visitor.primitive(Primitive::None),
                    false => visitor.visit(Found::Some(&mut self)),
                }
            }
            Hint::Unit | Hint::UnitStruct(_) if M::is_nil(self) => {
                visitor.primitive(Primitive::Unit)
            }
            Hint::Newtype(_) => visitor.visit(Found::Newtype(&mut self)),
            Hint::Ignored if !self.session.is_trial.get() => visitor.primitive(Primitive::Unit),
            Hint::Any | Hint::Ignored => self.counted().by_layout(visitor),
            _ => self.text()?.visit(hint, visitor),
        }
    }

    /// Counts a look through the element's attributes and text as work.
    #[inline]
    fn counted(self) -> Self {
        self.session.count_work(|| self.element.breadth());
        self
    }

    /// Reads it for a type that has not said what it wants.
    fn by_layout(self, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        let hint = match self.layout.kind() {
            Kind::Option(_) => Hint::Option,
            _ if M::is_dynamic(self) => return M::dynamic(self, visitor),
            Kind::Unit => Hint::Unit,
            Kind::List(_) | Kind::Tuple(_) => Hint::Seq,
            Kind::Record(_) | Kind::Map(..) => Hint::Struct("", &[]),
            Kind::Enum(_) => return M::any_variant(self, visitor),
            Kind::Scalar(Scalar::Char) => return visit_as_text(M::character(self)?, visitor),
            Kind::Scalar(Scalar::Token) => Hint::Str,
            _ => {
                let layout = match self.session.is_trial.get() {
                    true => M::check_trial(self).map(|()| self.layout)?,
                    false => self.buffered_layout(),
                };
                return Self { layout, ..self }.text()?.visit(Hint::Any, visitor);
            }
        };
        self.visit(hint, visitor)
    }

    #[inline]
    fn string(self, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        match self.text() {
            Ok(text) => text.visit(Hint::Str, visitor),
            Err(error) => {
                let text = dotnet::date_time_offset(self.element, self.layout).ok_or(error)?;
                self.scalar(&text).visit(Hint::Str, visitor)
            }
        }
    }

    /// Reads a list or a record, unless it is a duration that .NET has written as text.
    #[inline]
    fn compound<'de>(
        self,
        visitor: &mut dyn Visitor<'de>,
        read: impl FnOnce(Self, &mut dyn Visitor<'de>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        match self.counted().time_span() {
            Some(parts) => visit_items(parts.map(Primitive::I64).into_iter(), visitor),
            None => read(self, visitor),
        }
    }

    /// The element's text, if that is all that it has.
    #[inline]
    fn plain_text(self) -> Option<Text<'a, XmlNotation<'a>>> {
        let element = self.element;
        let is_plain = !(element.is_nil() || element.has_children() || element.has_attributes());
        is_plain.then(|| self.scalar(element.text()))
    }
}

impl<'de, M: Mapping> Source<'de> for Value<'_, M> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        self.visit(hint, visitor)
    }

    fn plain_unsigned(&mut self, most: u64) -> Option<u64> {
        self.plain_text()?.plain_unsigned(most)
    }

    fn plain_string(&mut self) -> Option<Str<'de, '_>> {
        self.plain_text()?.free_text().map(Str::Transient)
    }
}
