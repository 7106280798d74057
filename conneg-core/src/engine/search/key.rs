//! Notes the text of a key in its object's frame, as the type reads that key.

use std::fmt;

use serde::de::Expected;

use super::frame::Frame;
use super::seen::Seen;
use super::tokens::{self, visit_token};
use crate::ReadError;
use crate::engine::{Found, Hint, Primitive, Source, Visitor};
use crate::shape::Layout;

/// Longer names are no field's, and neither a message nor a pointer shows them whole.
const NAME_LIMIT: usize = 300;

/// Wraps the key's source, and then its visitor.
pub(super) struct Key<'a, S: ?Sized> {
    pub inner: &'a mut S,
    pub frame: &'a mut Frame,
    /// That of a map's keys.
    pub layout: Option<&'static Layout>,
}

impl<'de> Source<'de> for Key<'_, dyn Source<'de> + '_> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        // A format need not show the text of a key that is ignored.
        let hint = if matches!(hint, Hint::Ignored) { Hint::Any } else { hint };
        self.inner.read(hint, &mut Key { inner: visitor, frame: self.frame, layout: self.layout })
    }

    fn is_human_readable(&self) -> bool {
        self.inner.is_human_readable()
    }

    fn sees_newtypes(&self) -> bool {
        self.inner.sees_newtypes()
    }
}

impl Expected for Key<'_, dyn Visitor<'_> + '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Expected::fmt(self.inner, formatter)
    }
}

impl<'de> Visitor<'de> for Key<'_, dyn Visitor<'de> + '_> {
    fn visit(&mut self, found: Found<'_, 'de>) -> Result<(), ReadError> {
        let key = found.as_primitive();
        match key {
            Some(Primitive::Str(text)) => {
                self.frame.set_key(&text[..text.floor_char_boundary(NAME_LIMIT)]);
            }
            Some(Primitive::Char(letter)) => self.frame.set_key(&letter.to_string()),
            Some(Primitive::Bool(truth)) => self.frame.set_key(&truth.to_string()),
            _ => match key.and_then(Primitive::as_i128) {
                Some(number) => self.frame.set_key(&number.to_string()),
                None => self.frame.has_key = false,
            },
        }
        let token = self.layout.filter(|layout| tokens::is_described(layout));
        let seen = key.filter(|_| token.is_some()).map(Seen::of).unwrap_or_default();
        visit_token(self.inner, found, seen.unexpected(), token)
    }
}
