//! Asks a value which variant it is, before its element is begun.

use conneg_core::WriteError;
use conneg_core::engine::{Compound, Primitive, Sink, Value};
use conneg_core::shape::{Enum, Tagging, Variant};

use crate::scalar::write::as_text;

/// The variant that `value` is. `None` for `None`, or if the layout is untrue.
pub(super) fn variant_of(choices: &'static Enum, value: Value<'_>) -> Option<&'static Variant> {
    let mut probe = Probe { choices, found: None, awaits_tag: false };
    value.write(&mut probe).ok().and(probe.found)
}

/// Looks at no part of a value but its tag.
struct Probe {
    choices: &'static Enum,
    found: Option<&'static Variant>,
    /// serde writes a tag before the other fields.
    awaits_tag: bool,
}

impl Probe {
    fn named(&mut self, name: &str) -> Result<(), WriteError> {
        self.found = self.choices.variant(name);
        Ok(())
    }
}

impl Sink for Probe {
    fn primitive(&mut self, value: Primitive<'_>) -> Result<(), WriteError> {
        if let Primitive::Str(name) = value { self.named(name) } else { Ok(()) }
    }

    fn variant(&mut self, name: &'static str, _: Value<'_>) -> Result<(), WriteError> {
        self.named(name)
    }

    fn begin(&mut self, compound: Compound) -> Result<(), WriteError> {
        match compound {
            Compound::TupleVariant(name, _) | Compound::StructVariant(name, _) => self.named(name),
            _ => {
                self.awaits_tag = self.choices.tagging() != Tagging::External;
                Ok(())
            }
        }
    }

    fn item(&mut self, _: Value<'_>) -> Result<(), WriteError> {
        Ok(())
    }

    fn key(&mut self, _: Value<'_>) -> Result<(), WriteError> {
        Ok(())
    }

    fn value(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        match std::mem::take(&mut self.awaits_tag) {
            true => as_text(value, |_, name| self.named(name))?,
            false => Ok(()),
        }
    }

    fn raw_json(&mut self, _: &str) -> Result<bool, WriteError> {
        Ok(true)
    }
}
