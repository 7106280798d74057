//! Tells whether two pieces of text are the same key of a map, as `1` and `01` are.

use std::borrow::Cow;
use std::fmt;

use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Visitor};
use conneg_core::shape::{Kind, Scalar, Syntax};
use serde::de::Expected;

use super::session::XmlNotation;
use crate::scalar::read::Text;
use crate::scalar::write::spell;

/// One spelling for all that read as the same key. Text that is no key stays as it is.
pub(crate) fn normalized<'t>(key: Text<'t, XmlNotation<'_>>) -> Cow<'t, str> {
    if matches!(key.layout.kind(), Kind::Scalar(Scalar::Text) | Kind::Dynamic) {
        return key.text.into();
    }
    let is_uuid = key.layout.spelling().is_some_and(|it| it.syntax() == Syntax::Uuid);
    let mut spelling = Spelling(String::new());
    match key.visit(Hint::Any, &mut spelling) {
        Ok(()) if is_uuid => spelling.0.replace('-', "").to_ascii_lowercase().into(),
        Ok(()) => spelling.0.into(),
        Err(_) => key.text.into(),
    }
}

/// Keeps a single value as text.
struct Spelling(String);

impl Expected for Spelling {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a key")
    }
}

impl<'de> Visitor<'de> for Spelling {
    fn visit(&mut self, found: Found<'_, 'de>) -> Result<(), ReadError> {
        match found {
            Found::Some(inner) | Found::Newtype(inner) => return inner.read(Hint::Any, self),
            Found::Primitive(value) => spell(value, |_, text| text.clone_into(&mut self.0)),
            _ => return Err(ReadError::mismatch("expected a key")),
        }
        Ok(())
    }
}

/// serde would let the last of a key's values win.
#[cold]
pub(crate) fn given_twice(key: &str, advice: &str) -> ReadError {
    ReadError::mismatch(format!("the key \"{}\" is given twice{advice}", ReadError::excerpt(key)))
}
