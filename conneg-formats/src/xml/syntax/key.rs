//! Tells whether two pieces of text are the same key of a map, as `1` and `01` are.

use std::borrow::Cow;

use conneg_core::__private::deserialize;
use conneg_core::ReadError;
use conneg_core::shape::{Kind, Scalar, Syntax};
use serde_json::Value;

use super::session::XmlNotation;
use crate::scalar::read::Text;

/// One spelling for all that read as the same key. Text that is no key stays as it is.
#[inline]
pub(crate) fn normalized<'t>(key: Text<'t, XmlNotation<'_>>) -> Cow<'t, str> {
    if matches!(key.layout.kind(), Kind::Scalar(Scalar::Text) | Kind::Dynamic) {
        return key.text.into();
    }
    let is_uuid = key.layout.spelling().is_some_and(|it| it.syntax() == Syntax::Uuid);
    match deserialize(&mut { key }) {
        Ok(Value::String(text)) if is_uuid => text.replace('-', "").to_ascii_lowercase().into(),
        Ok(Value::String(text)) => text.into(),
        Ok(other) => other.to_string().into(),
        Err(_) => key.text.into(),
    }
}

/// serde would let the last of a key's values win.
#[cold]
pub(crate) fn given_twice(key: &str, advice: &str) -> ReadError {
    ReadError::mismatch(format!("the key \"{}\" is given twice{advice}", ReadError::excerpt(key)))
}
