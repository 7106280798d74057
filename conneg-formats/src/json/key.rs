//! The key of a JSON object, which is in quotes even if the map's keys are numbers.

use conneg_core::__private::Str;
use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Primitive, Source, Visitor};

use super::number::{self, Wanted};
use super::scanner::Scanner;

pub(super) struct Key<'de, 's>(pub Str<'de, 's>);

impl<'de> Source<'de> for Key<'de, '_> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let text = self.0.as_str();
        let is_number = |wanted| {
            // `1.0` beside `1` would be one key twice.
            (wanted == Wanted::Float || !text.contains(['.', 'e', 'E']))
                && Scanner::new(text).number().is_ok_and(|number| number == text)
        };
        match (hint, Wanted::of(hint)) {
            (Hint::Any, _) => visitor.visit(self.0.found()),
            (_, Some(wanted)) if is_number(wanted) => number::visit(text, wanted, visitor),
            (Hint::Bool, _) if matches!(text, "true" | "false") => {
                visitor.primitive(Primitive::Bool(text == "true"))
            }
            (Hint::Bytes | Hint::ByteBuf, _) => {
                visitor.primitive(Primitive::Bytes(text.as_bytes()))
            }
            (Hint::Option, _) => visitor.visit(Found::Some(self)),
            (Hint::Newtype(_), _) => visitor.visit(Found::Newtype(self)),
            _ => visitor.visit(self.0.found()),
        }
    }

    fn plain_string(&mut self) -> Option<Str<'de, '_>> {
        Some(self.0)
    }
}
