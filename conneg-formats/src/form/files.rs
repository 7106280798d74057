//! The files that a multipart form sent for one field, as a source.

use conneg_core::__private::{visit_entry, visit_items};
use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Primitive, Source, Visitor};
use conneg_core::shape::{Kind, Layout, Scalar};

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
    /// JSON that came in place of files.
    pub json: Option<&'a str>,
}

impl<'de> Source<'de> for Files<'_> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let is_byte = |item: &Layout| matches!(item.kind(), Kind::Scalar(Scalar::Integer { .. }));
        match (self.layout.kind(), self.files) {
            _ if hint == Hint::Ignored => visitor.primitive(Primitive::Unit),
            (Kind::Option(inner), _) => {
                visitor.visit(Found::Some(&mut Self { layout: inner.read(), ..*self }))
            }
            (Kind::List(item), files) if !is_byte(item.read()) => {
                let each =
                    files.chunks(1).map(|files| Self { layout: item.read(), files, ..*self });
                visit_items(each, visitor)
            }
            (_, []) => Err(ReadError::mismatch("no file was chosen")),
            (Kind::List(_), [file]) => {
                visit_items(file.bytes.iter().copied().map(Primitive::U8), visitor)
            }
            (_, [file]) if !is_upload(self.layout) => {
                visitor.primitive(Primitive::Bytes(file.bytes))
            }
            (_, [File { name: Some(name), content_type, bytes }]) => {
                let bytes = Found::Primitive(Primitive::Bytes(bytes));
                visit_entry(&format!("{content_type}\n{name}"), bytes, visitor)
            }
            (_, [text]) => Err(ReadError::expected("a file", &String::from_utf8_lossy(text.bytes))),
            _ => Err(ReadError::mismatch("expected one file, found several")),
        }
    }
}
