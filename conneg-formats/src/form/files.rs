//! The files that a multipart form sent for one field, as a serde `Deserializer`.

use std::iter::once;

use conneg_core::ReadError;
use conneg_core::shape::{Kind, Layout, Scalar};
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{Deserializer, IntoDeserializer, Visitor};

/// The layout of `conneg::Upload`, which takes a file's name and label beside its bytes.
pub const UPLOAD: Layout = Layout::new(Kind::Scalar(Scalar::Bytes)).named("Upload");

pub(crate) fn is_upload(layout: &Layout) -> bool {
    matches!(layout.kind(), Kind::Scalar(Scalar::Bytes)) && layout.name() == UPLOAD.name()
}

#[cfg_attr(not(feature = "multipart"), allow(dead_code))]
pub(crate) struct File<'a> {
    /// `None` for text that stands in the place of a file.
    pub name: Option<&'a str>,
    pub content_type: &'a str,
    pub bytes: &'a [u8],
}

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "multipart"), allow(dead_code))]
pub(crate) struct Files<'a> {
    pub field: &'static str,
    pub layout: &'static Layout,
    pub files: &'a [File<'a>],
    /// JSON that came in place of files, and the layout of the form's whole record.
    pub json: Option<(&'a str, &'static Layout)>,
}

impl<'de> Deserializer<'de> for Files<'_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let is_byte = |item: &Layout| matches!(item.kind(), Kind::Scalar(Scalar::Integer { .. }));
        match (self.layout.kind(), self.files) {
            (Kind::Option(inner), _) => visitor.visit_some(Self { layout: inner.read(), ..self }),
            (Kind::List(item), files) if !is_byte(item.read()) => {
                let each = files.chunks(1).map(|files| Self { layout: item.read(), files, ..self });
                SeqDeserializer::new(each).deserialize_any(visitor)
            }
            (_, []) => Err(ReadError::mismatch("no file was chosen")),
            (Kind::List(_), [file]) => {
                SeqDeserializer::new(file.bytes.iter().copied()).deserialize_any(visitor)
            }
            (_, [file]) if !is_upload(self.layout) => visitor.visit_bytes(file.bytes),
            (_, [File { name: Some(name), content_type, bytes }]) => {
                let entry = (format!("{content_type}\n{name}"), *bytes);
                MapDeserializer::new(once(entry)).deserialize_any(visitor)
            }
            (_, [text]) => Err(ReadError::expected("a file", &String::from_utf8_lossy(text.bytes))),
            _ => Err(ReadError::mismatch("expected one file, found several")),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple tuple_struct map struct enum identifier
    }
}

impl IntoDeserializer<'_, ReadError> for Files<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
