//! The path to a field, for deserializers that do not keep one.

use conneg_core::ReadError;
use serde_path_to_error::{Path, Segment};

pub(crate) fn with_path(error: ReadError, path: &Path) -> ReadError {
    path.iter().rev().fold(error, |error, segment| match segment {
        Segment::Seq { index } => error.in_item(*index),
        Segment::Map { key: name } | Segment::Enum { variant: name } => error.in_field(name),
        Segment::Unknown => error,
    })
}
