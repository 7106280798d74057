//! A file among the fields of a form.

use std::fmt;

use bytes::Bytes;
use conneg_core::__private::Unlisted;
use conneg_core::shape::Shape;
use conneg_core::{ReadError, Representable};
use conneg_formats::__private::{UPLOAD, base_name};
use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::document::Document;
use crate::list::{Readable, Readers};

/// A file that a form sent, as a field of a record that [`Multipart`](crate::formats::Multipart) reads.
///
/// ```
/// use conneg::{Content, Problem, Representable, Upload, formatters};
/// use serde::Deserialize;
///
/// #[derive(Deserialize, Representable)]
/// #[formatters(Csv, Xlsx)]
/// struct Line {
///     count: u32,
/// }
///
/// #[derive(Deserialize, Representable)]
/// struct Delivery {
///     supplier: String,
///     lines: Upload,
///     photos: Vec<Upload>,
/// }
///
/// #[formatters(Json, Multipart)]
/// async fn deliver(Content(delivery): Content<Delivery>) -> Result<usize, Problem> {
///     let lines: Vec<Line> = delivery.lines.read().await?;
///     Ok(lines.len() + delivery.photos.len())
/// }
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Upload {
    file_name: String,
    content_type: String,
    bytes: Bytes,
}

impl Upload {
    /// The name that the client gave, without any folders. It is for showing, and not for a path.
    pub fn file_name(&self) -> &str {
        &self.file_name
    }

    /// The label that the client gave, which may be wrong or empty.
    pub fn content_type(&self) -> &str {
        &self.content_type
    }

    /// The file's content.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Reads the file with the formatter of `T`'s own list that its label or extension names.
    ///
    /// # Errors
    ///
    /// When no formatter takes such a file, or it is not a `T`.
    pub async fn read<T: Readable>(&self) -> Result<T, ReadError> {
        let table = const { &T::Readers::TABLE };
        let document = Document::of_file(table, &self.file_name, &self.content_type, &self.bytes)?;
        let prepared = document.prepare(table, &self.bytes, Shape::of::<T>()).await?;
        let prepared = prepared.as_ref().map(|(prepared, _)| prepared);
        T::Readers::read(document.position, None, &document.input(prepared, Shape::of::<T>()))
    }
}

impl fmt::Debug for Upload {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Upload({:?}, {} bytes)", self.file_name, self.bytes.len())
    }
}

impl Representable for Upload {
    type Item = Self;
    type List = Unlisted;
    const SHAPE: &'static Shape = &Shape::new(UPLOAD);

    fn for_each_item(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
    }
}

/// Other formats than `Multipart` give only the bytes, as they would for any binary field.
impl<'de> Deserialize<'de> for Upload {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(UploadVisitor)
    }
}

struct UploadVisitor;

impl<'de> Visitor<'de> for UploadVisitor {
    type Value = Upload;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a file")
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Upload, E> {
        Ok(Upload { bytes: Bytes::copy_from_slice(bytes), ..Upload::default() })
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Upload, E> {
        self.visit_bytes(text.as_bytes())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, bytes: A) -> Result<Upload, A::Error> {
        self.visit_bytes(&Vec::deserialize(serde::de::value::SeqAccessDeserializer::new(bytes))?)
    }

    /// `Multipart` gives one entry: from the label and the name, a line each, to the bytes. A JSON
    /// body can spell the same, so the name is not trusted here either.
    fn visit_map<A: MapAccess<'de>>(self, mut file: A) -> Result<Upload, A::Error> {
        let entry = file.next_entry::<String, Upload>()?;
        let (head, upload) = entry.ok_or_else(|| Error::invalid_length(0, &self))?;
        let (content_type, file_name) = head.split_once('\n').unwrap_or_default();
        Ok(Upload {
            file_name: base_name(file_name),
            content_type: content_type.to_owned(),
            ..upload
        })
    }
}

macro_rules! schema {
    ($($feature:literal $utoipa:ident),+) => {$(
        #[cfg(feature = $feature)]
        impl $utoipa::PartialSchema for Upload {
            fn schema() -> $utoipa::openapi::RefOr<$utoipa::openapi::Schema> {
                use $utoipa::openapi::{KnownFormat, ObjectBuilder, SchemaFormat, Type};

                let binary = SchemaFormat::KnownFormat(KnownFormat::Binary);
                ObjectBuilder::new().schema_type(Type::String).format(Some(binary)).into()
            }
        }

        #[cfg(feature = $feature)]
        impl $utoipa::ToSchema for Upload {}
    )+};
}

schema!("utoipa" utoipa, "utoipa5" utoipa5);
