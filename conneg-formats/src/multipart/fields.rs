//! Reads the parts of a form as the fields of a record, by the rules of [`Form`](crate::Form).

use conneg_core::shape::{Field, Kind, Layout, Record, Scalar, Side};
use conneg_core::{Fit, Input, ReadError, Reads, Representable};
use serde::de::DeserializeOwned;

use super::Multipart;
use super::parts::{self, Part};
use crate::form::files::{File, Files, UPLOAD, is_upload};
use crate::form::{self, de::read_pairs};
use crate::members::is_called;

impl<T: DeserializeOwned + Representable> Reads<T> for Multipart {
    /// Any value can come as a file, but one with an `Upload` in it only as a form.
    const FIT: Fit =
        if has_upload(T::SHAPE.read()) { form::fit(T::SHAPE.read()) } else { Fit::YES };

    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        let (parts, fields) = (parts::all(input)?, Fields::of(T::SHAPE.read()));
        let (mut pairs, mut files) =
            (Vec::new(), Vec::from_iter(fields.all.iter().map(|_| Vec::new())));
        for part in parts.iter().filter(|part| !part.is_unchosen()) {
            let Part { head, content } = part;
            let place = fields.place_of(&head.name);
            let is_file = head.file_name.is_some();
            match place.map(|place| (place, takes(fields.all[place]))) {
                Some((place, Takes::Uploads | Takes::Bytes)) => files[place].push(file(part)),
                Some((place, Takes::Octets)) if is_file => files[place].push(file(part)),
                None if is_file => {
                    let message =
                        format!("the form has no field for the file \"{}\"", head.title());
                    return Err(ReadError::mismatch(message));
                }
                _ => pairs.push((head.name.clone(), text(content, &head.content_type, is_file))),
            }
        }
        let mut given = Vec::new();
        for (field, files) in fields.all.iter().zip(&files) {
            let layout = field.shape().read();
            if !files.is_empty() || (is_upload(layout) && !field.has_default()) {
                pairs.push((field.name().to_owned(), Ok("a file".to_owned())));
                given.push(Files { field: field.name(), layout, files });
            }
        }
        read_pairs(pairs.into_iter().map(Ok), self.dates, &given)
    }
}

fn file<'a>(part: &'a Part<'_>) -> File<'a> {
    let Part { head, content } = part;
    File { name: head.file_name.as_deref(), content_type: &head.content_type, bytes: content }
}

fn text(content: &[u8], content_type: &str, is_file: bool) -> Result<String, ReadError> {
    let input = Input::new(content).with_content_type(content_type.as_bytes());
    match str::from_utf8(content) {
        // What a person typed has no byte order mark, whatever it starts with.
        Ok(typed) if !is_file && input.parameter("charset").is_none() => Ok(typed.to_owned()),
        _ => input.text().map(String::from),
    }
}

/// What a field can be filled with.
#[derive(PartialEq)]
enum Takes {
    Uploads,
    Bytes,
    /// A `Vec<u8>`: a file, or numbers.
    Octets,
    /// A field's value, or the text of a file.
    Text,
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
        _ => Takes::Other,
    }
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
    all: Vec<&'static Field>,
    /// Whether a form can fill them all.
    pub are_a_form: bool,
}

impl Fields {
    pub fn of(layout: &'static Layout) -> Self {
        let mut fields = Self { all: Vec::new(), are_a_form: form::fit(layout).is_yes() };
        if let Kind::Record(record) = layout.kind() {
            fields.add(record);
        }
        fields
    }

    fn add(&mut self, record: &Record) {
        for field in record.fields() {
            match field.shape().read().required(Side::Read).kind() {
                Kind::Record(inner) if field.is_flattened() => self.add(inner),
                _ => self.all.push(field),
            }
        }
    }

    /// The field that a key such as `photos` or `photos[]` names.
    pub fn place_of(&self, key: &str) -> Option<usize> {
        let find = |key: &str| self.all.iter().position(|field| is_called(field, key));
        find(key).or_else(|| find(key.split_once('[')?.0))
    }

    /// Whether a form's files are for these fields, and not one file for the whole record.
    pub fn take_files(&self, parts: &[Part<'_>]) -> bool {
        let is_taken = |part: &Part<'_>| {
            let field = self.place_of(&part.head.name).map(|place| self.all[place]);
            part.head.file_name.is_some() && field.is_some_and(|field| takes(field) != Takes::Other)
        };
        self.are_a_form
            && (self.all.iter().any(|field| takes(field) == Takes::Uploads)
                || parts.iter().any(is_taken))
    }
}
