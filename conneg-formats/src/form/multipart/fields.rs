//! Reads the parts of a form as the fields of a record, by the rules of [`Form`](crate::Form).

use conneg_core::engine::{self, Target};
use conneg_core::shape::{Field, Kind, Layout, Scalar, Shape, Side};
use conneg_core::{Fit, Input, ReadError, Reads, Representable};
use serde::de::DeserializeOwned;

use super::Multipart;
use super::file::Rank;
use super::json_part::joined;
use super::parts::{self, Part};
use crate::form::files::{File, Files, UPLOAD, is_upload};
use crate::form::pairs::{CHARSET_KEY, Pair, charset_label};
use crate::form::{self, de::read_pairs};
use crate::members::Members;

impl<T: DeserializeOwned + Representable> Reads<T> for Multipart {
    /// Any value can come as a file, but one with an `Upload` in it only as a form.
    const FIT: Fit = if has_upload(T::SHAPE.read()) { fit(T::SHAPE.read()) } else { Fit::YES };

    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        engine::read(Shape::of::<T>().read(), &mut |target| self.read_body(input, target))
    }
}

impl Multipart {
    fn read_body(&self, input: &Input<'_>, target: &mut Target<'_>) -> Result<(), ReadError> {
        let parts = parts::all(input)?;
        let (sent, pairs) = Sent::of(&parts, target.layout())?;
        let size = input.bytes().len();
        read_pairs(&mut pairs.into_iter().map(Ok), size, self.dates, &sent.given(), target)
    }
}

/// The parts of a form that are not text, by the field that they fill.
struct Sent<'a> {
    fields: Fields,
    /// For each field, its files.
    files: Vec<Vec<File<'a>>>,
    /// For each field, its value if that came as JSON.
    json: Vec<Option<String>>,
}

impl<'a> Sent<'a> {
    /// Sorts `parts`, and also returns the pairs of the form.
    fn of(parts: &'a [Part<'_>], record: &'static Layout) -> Result<(Self, Vec<Pair>), ReadError> {
        let (fields, mut pairs) = (Fields::of(record), Vec::new());
        let mut files = Vec::from_iter(fields.all.iter().map(|_| Vec::new()));
        let mut json = vec![Vec::new(); fields.all.len()];
        let mut has_text = vec![false; fields.all.len()];
        let charset = parts.iter().find(|part| part.head.name == CHARSET_KEY);
        let charset = charset.and_then(|part| charset_label(part.content));
        for part in parts {
            let Part { head, content } = part;
            let place = fields.place_of(&head.name);
            let is_file = head.file_name.is_some();
            match place.map(|place| (place, takes(fields.all[place]))) {
                Some((_, Takes::Uploads)) | None if part.is_unchosen() => {}
                _ if part.is_unchosen() && !head.is_only_labelled => {}
                Some((place, Takes::Uploads | Takes::Bytes)) => files[place].push(file(part)),
                Some((place, Takes::Octets)) if is_file => files[place].push(file(part)),
                Some((place, takes)) if is_json(part, takes, fields.all[place]) => {
                    json[place].push(part)
                }
                None if is_file && Rank::of(head, content) != Rank::Value => {
                    let message =
                        format!("the form has no field for the file \"{}\"", head.title());
                    return Err(ReadError::mismatch(message));
                }
                _ => {
                    place.into_iter().for_each(|place| has_text[place] = true);
                    pairs.push((head.name.clone(), text(part, charset)));
                }
            }
        }
        let mut values = Vec::new();
        for (place, field) in fields.all.iter().enumerate() {
            let value = joined(field, &json[place], has_text[place] || !files[place].is_empty());
            values.push(value.map_err(|error| error.in_field(field.name()))?);
        }
        let sent = Self { fields, files, json: values };
        pairs.extend(sent.given().iter().map(|it| (it.field.to_owned(), Ok("a file".to_owned()))));
        Ok((sent, pairs))
    }

    /// The fields that take files or JSON in place of a pair's value.
    fn given(&self) -> Vec<Files<'_>> {
        let given = |(place, field): (usize, &&'static Field)| {
            let (layout, files) = (field.shape().read(), &self.files[place]);
            let json = self.json[place].as_deref();
            (!files.is_empty() || json.is_some() || (is_upload(layout) && !field.has_default()))
                .then(|| Files { field: field.name(), layout, files, json })
        };
        self.fields.all.iter().enumerate().filter_map(given).collect()
    }
}

/// Whether a field's part is read as JSON.
fn is_json(part: &Part<'_>, takes: Takes, field: &Field) -> bool {
    let is_value = |text: &str| {
        text.starts_with('"') || text == "null" || (text.starts_with('[') && is_list(field))
    };
    match takes {
        _ if part.content.trim_ascii().is_empty() => false,
        Takes::Document => true,
        _ if !part.head.is_json() => false,
        // A text field takes a file, or a document other than a string, as it stands.
        Takes::Text => {
            part.head.is_only_labelled && text(part, None).is_ok_and(|it| is_value(it.trim_ascii()))
        }
        _ => true,
    }
}

pub(super) fn is_list(field: &Field) -> bool {
    matches!(field.shape().read().required(Side::Read).kind(), Kind::List(_))
}

fn file<'a>(part: &'a Part<'_>) -> File<'a> {
    let Part { head, content } = part;
    File { name: head.file_name.as_deref(), content_type: &head.content_type, bytes: content }
}

/// `charset` is the form's own, for what was typed into it.
pub(super) fn text(
    Part { head, content }: &Part<'_>,
    charset: Option<&str>,
) -> Result<String, ReadError> {
    let input = Input::new(content).with_content_type(head.content_type.as_bytes());
    let is_typed = head.file_name.is_none() && input.parameter("charset").is_none();
    match str::from_utf8(content) {
        // What a person typed has no byte order mark, whatever it starts with.
        Ok(typed) if is_typed && charset.is_none() => Ok(typed.to_owned()),
        _ => input.text_or(charset.filter(|_| is_typed)).map(String::from),
    }
}

/// What a field can be filled with.
#[derive(Clone, Copy, PartialEq)]
enum Takes {
    Uploads,
    Bytes,
    /// A `Vec<u8>`: a file, or numbers.
    Octets,
    /// A field's value, or the text of a file.
    Text,
    /// A record, a map or another value that only JSON can spell.
    Document,
    Other,
}

fn takes(field: &Field) -> Takes {
    let layout = field.shape().read().required(Side::Read);
    let (item, is_list) = match layout.kind() {
        Kind::List(item) => (item.read().required(Side::Read), true),
        _ => (layout, false),
    };
    match item.kind() {
        _ if is_upload(item) => Takes::Uploads,
        Kind::Scalar(Scalar::Bytes) => Takes::Bytes,
        Kind::Scalar(Scalar::Integer { signed: false, bits: 8 }) if is_list => Takes::Octets,
        Kind::Scalar(Scalar::Text) => Takes::Text,
        _ if item.is_scalar() => Takes::Other,
        _ => Takes::Document,
    }
}

/// Fits what a form does, and also nested values, which come as JSON.
const fn fit(layout: &Layout) -> Fit {
    let Kind::Record(record) = layout.kind() else { return form::fit(layout) };
    let (mut all, mut fields) = (Fit::YES, record.fields());
    while let [field, later @ ..] = fields {
        fields = later;
        if field.is_flattened() {
            all = all.and(fit(field.outline().read().required(Side::Read)).at(field));
        }
    }
    all
}

const fn has_upload(layout: &Layout) -> bool {
    match (layout.kind(), layout.name(), UPLOAD.name()) {
        (Kind::Scalar(Scalar::Bytes), Some(name), Some(upload)) => {
            name.eq_ignore_ascii_case(upload)
        }
        (Kind::Option(inner) | Kind::List(inner), ..) => has_upload(inner.read()),
        (Kind::Record(record), ..) => {
            let mut fields = record.fields();
            while let [field, later @ ..] = fields
                && !has_upload(field.outline().read())
            {
                fields = later;
            }
            !fields.is_empty()
        }
        _ => false,
    }
}

/// The fields of a record, with those of flattened records among them. Any other value has none.
pub(super) struct Fields {
    members: &'static Members,
    all: Vec<&'static Field>,
    /// Whether a form can fill them all, with JSON for those that are nested.
    are_a_form: bool,
    /// Whether it can with text and files alone.
    pub are_flat: bool,
}

impl Fields {
    pub fn of(layout: &'static Layout) -> Self {
        let (are_a_form, are_flat) = (fit(layout).is_yes(), form::fit(layout).is_yes());
        let members = Members::of(layout, Side::Read);
        let is_record = matches!(layout.kind(), Kind::Record(_));
        let all = members.fields().map(|(field, _)| field).filter(|_| is_record).collect();
        Self { members, all, are_a_form, are_flat }
    }

    /// The field that a key such as `photos` or `photos[]` names.
    pub fn place_of(&self, key: &str) -> Option<usize> {
        let member = self.members.get(key).or_else(|| self.members.get(key.split_once('[')?.0));
        let field = member?.field?;
        self.all.iter().position(|known| std::ptr::eq(*known, field))
    }

    /// Whether a form's files are for these fields, and not one file for the whole record.
    pub fn take_files(&self, parts: &[Part<'_>]) -> bool {
        let is_taken = |part: &Part<'_>| {
            let field = self.place_of(&part.head.name).map(|place| self.all[place]);
            let takes_file = |field| self.are_flat && takes(field) != Takes::Other;
            part.head.file_name.is_some()
                && field.is_some_and(|field| {
                    if part.head.is_only_labelled {
                        !part.content.is_empty()
                    } else {
                        takes_file(field)
                    }
                })
        };
        self.are_a_form
            && (self.all.iter().any(|field| takes(field) == Takes::Uploads)
                || parts.iter().any(is_taken))
    }
}
