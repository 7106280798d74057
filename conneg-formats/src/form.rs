use conneg_core::shape::{Field, Kind, Layout, Record, Scalar, Side};
use conneg_core::{
    Charset, Fit, Formatter, Input, MediaType, ReadError, ReadErrorKind, ReadOnly, Reads,
    Representable,
};
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::scalar::read::{Notation, Text, is_free_text};

/// Reads HTML forms into a flat record.
///
/// Repeated keys are a list and an absent list is empty. A blank optional field is `None`. A
/// ticked box is `true`, and an absent one is `false`.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Form;

impl Formatter for Form {
    type Sides = ReadOnly;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "form";
    const MEDIA_TYPES: &'static [MediaType<'static>] =
        &[MediaType::new("application/x-www-form-urlencoded")];
    const CHARSETS: &'static [Charset] = &[];
}

// serde_html_form does not see the shape, so it cannot read numbers under `flatten`, nor tell an
// unticked box from a missing field.
impl<T: DeserializeOwned + Representable> Reads<T> for Form {
    const FIT: Fit = fit(T::SHAPE.read());

    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        T::deserialize(Submission::parse(input, T::SHAPE.read())?)
    }
}

const fn fit(layout: &Layout) -> Fit {
    let Kind::Record(record) = layout.kind() else {
        return Fit::no(layout.description(), "A form is read into a struct with named fields");
    };
    let mut all = Fit::YES;
    let mut fields = record.fields();
    while let [field, later @ ..] = fields {
        fields = later;
        let layout = field.outline().read().required(Side::Read);
        let value = match layout.kind() {
            Kind::List(item) => item.read().required(Side::Read),
            _ => layout,
        };
        if field.is_flattened() {
            all = all.and(fit(layout).at(field));
        } else if !value.is_scalar() {
            let advice = "A form field holds one value, or a list of single values. Use `#[serde(flatten)]` for a struct";
            all = all.and(Fit::no(layout.description(), advice).at(field));
        }
    }
    all
}

#[derive(Clone, Copy)]
struct FormNotation;

impl Notation for FormNotation {
    const EMPTY_TEXT_IS_NONE: bool = true;
}

/// A field, and the values that were sent for it.
struct Control {
    field: &'static Field,
    layout: &'static Layout,
    values: Vec<String>,
}

/// The controls whose values have not been given, the next one last.
struct Submission(Vec<Control>);

impl Submission {
    fn parse(input: &Input<'_>, layout: &'static Layout) -> Result<Self, ReadError> {
        let Kind::Record(record) = layout.kind() else {
            return Err(ReadError::mismatch("this value cannot be sent as a form"));
        };
        let mut controls = Vec::new();
        add_controls(record, &mut controls);
        // A form saved as a file may have gained a byte order mark and a line end.
        let marked = input.bytes().first().is_some_and(|byte| *byte >= 0xef);
        let text = if marked { Some(input.text()?) } else { None };
        let body = text.as_deref().map_or(input.bytes(), str::as_bytes).trim_ascii();
        let charset = input.parameter("charset").filter(|_| !marked);
        let (mut any_known, mut first_unknown) = (false, None);
        for pair in body.split(|byte| *byte == b'&').filter(|pair| !pair.is_empty()) {
            let mut halves = pair.splitn(2, |byte| *byte == b'=');
            let mut next = || decode(halves.next().unwrap_or_default(), charset.as_deref());
            let key = next()?;
            match controls.iter_mut().find(|control| control.is_called(&key)) {
                Some(control) => {
                    control.values.push(next().map_err(|error| error.in_field(&key))?);
                    any_known = true;
                }
                None => first_unknown = first_unknown.or(Some(key)),
            }
        }
        // `curl -d` sends JSON under this media type, and it must not read as a form left blank.
        let is_other_format = |key: &String| !any_known && key.starts_with(['{', '[', '<']);
        if let Some(key) =
            first_unknown.filter(|key| record.denies_unknown() || is_other_format(key))
        {
            let names: Vec<_> = controls.iter().map(|control| control.field.name()).collect();
            return Err(ReadError::expected(
                format_args!("the form fields {}", names.join(", ")),
                &key,
            ));
        }
        controls.retain(Control::is_given);
        controls.reverse();
        Ok(Self(controls))
    }
}

fn add_controls(record: &Record, controls: &mut Vec<Control>) {
    for field in record.fields() {
        let layout = field.shape().read();
        match layout.required(Side::Read).kind() {
            Kind::Record(inner) if field.is_flattened() => add_controls(inner, controls),
            _ => controls.push(Control { field, layout, values: Vec::new() }),
        }
    }
}

fn decode(encoded: &[u8], charset: Option<&str>) -> Result<String, ReadError> {
    let spaced: Vec<u8> =
        encoded.iter().map(|byte| if *byte == b'+' { b' ' } else { *byte }).collect();
    // The leading letter keeps a value's first bytes from being taken for a byte order mark.
    let bytes: Vec<u8> =
        [b'_'].into_iter().chain(percent_encoding::percent_decode(&spaced)).collect();
    let charset = charset.unwrap_or("utf-8");
    match Input::new(&bytes).text_or(Some(charset)) {
        Ok(text) if text.starts_with('_') => Ok(text[1..].to_owned()),
        Err(error) if error.kind() == ReadErrorKind::Unsupported => Err(error),
        _ => Err(ReadError::malformed(format!(
            "the form's text is not valid {}; encode it as UTF-8, or state its charset in Content-Type",
            ReadError::excerpt(charset)
        ))),
    }
}

impl Control {
    /// jQuery and PHP add `[]` to the name of a list.
    fn is_called(&self, key: &str) -> bool {
        let is = |key: &str| self.field.name() == key || self.field.aliases().contains(&key);
        is(key) || key.strip_suffix("[]").is_some_and(is)
    }

    /// Whether serde should see the field at all, or fill it in itself.
    fn is_given(&self) -> bool {
        match (self.values.as_slice(), self.layout.kind()) {
            ([], Kind::List(_) | Kind::Scalar(Scalar::Bool)) => !self.field.has_default(),
            ([], _) => false,
            ([only], kind) if only.is_empty() && !matches!(kind, Kind::Option(_)) => {
                !self.field.has_default() || is_free_text(self.layout)
            }
            _ => true,
        }
    }

    fn read<'de, S: DeserializeSeed<'de>>(&self, seed: S) -> Result<S::Value, ReadError> {
        let text = |text| Text { text, layout: self.layout, notation: FormNotation };
        match (self.layout.required(Side::Read).kind(), self.values.as_slice()) {
            (Kind::List(item), values) => seed.deserialize(Values { values, item: item.read() }),
            (_, []) => seed.deserialize(text("false")),
            (_, [only]) => seed.deserialize(text(only)),
            // Frameworks put a hidden `false` beside a box, so a ticked one sends both.
            (Kind::Scalar(Scalar::Bool), [one, other]) => {
                let is_ticked: bool = serde::Deserialize::deserialize(text(one))?;
                seed.deserialize(text(if is_ticked { one } else { other }))
            }
            _ => Err(ReadError::mismatch("expected one value, found several")),
        }
    }
}

impl<'de> Deserializer<'de> for Submission {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_map(self)
    }

    one_kind!();
}

impl<'de> MapAccess<'de> for Submission {
    type Error = ReadError;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        self.0
            .last()
            .map(|control| seed.deserialize(StrDeserializer::new(control.field.name())))
            .transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        let control = self.0.pop().ok_or_else(|| ReadError::mismatch("a value is missing"))?;
        control.read(seed).map_err(|error| error.in_field(control.field.name()))
    }
}

struct Values<'a> {
    values: &'a [String],
    item: &'static Layout,
}

impl<'de> Deserializer<'de> for Values<'_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, ReadError> {
        let list = visitor.visit_seq(&mut self)?;
        match self.values {
            [] => Ok(list),
            _ => Err(ReadError::mismatch("the list has too many items")),
        }
    }

    one_kind!();
}

impl<'de> SeqAccess<'de> for Values<'_> {
    type Error = ReadError;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        let read = |text: &String| {
            seed.deserialize(Text { text, layout: self.item, notation: FormNotation })
        };
        self.values.split_off_first().map(read).transpose()
    }
}
