//! serde's `SeqAccess`, `MapAccess` and `EnumAccess`, over a format's [`Parts`].

use std::fmt;

use serde::de::{
    self, DeserializeSeed, EnumAccess, Error, Expected, MapAccess, SeqAccess, Unexpected,
    VariantAccess,
};

use super::deserializer::{Deserializer, SEQ, STRUCT};
use super::foreign::GuardedKey;
use super::name::{Name, read_name};
use super::source::{FieldSource, out_of_turn};
use super::{Found, Hint, Parts, Seed, Source, Visitor};
use crate::ReadError;

/// A call of [`Parts::next`], or of [`Parts::value`] which then says yes.
type Give<'de, P> = fn(&mut P, Seed<'_, 'de>) -> Result<bool, ReadError>;

/// Has `seed` read the part that `give` gives it, if there is one.
#[inline]
fn read_part<'p, 'de, S: DeserializeSeed<'de>>(
    parts: &mut (dyn Parts<'de> + 'p),
    give: Give<'de, dyn Parts<'de> + 'p>,
    seed: S,
) -> Result<Option<S::Value>, ReadError> {
    let (mut seed, mut value) = (Some(seed), None);
    let given = give(parts, &mut |source| {
        let Some(seed) = seed.take() else { return Err(out_of_turn()) };
        match seed.deserialize(Deserializer(source)) {
            Ok(read) => value = Some(read),
            Err(error) => return Err(error),
        }
        Ok(())
    });
    match given {
        Ok(_) => Ok(value),
        Err(error) => Err(error),
    }
}

fn give_item<'de>(
    parts: &mut (dyn Parts<'de> + '_),
    seed: Seed<'_, 'de>,
) -> Result<bool, ReadError> {
    parts.next(seed)
}

fn give_key<'de>(
    parts: &mut (dyn Parts<'de> + '_),
    seed: Seed<'_, 'de>,
) -> Result<bool, ReadError> {
    parts.next(&mut |key| seed(&mut GuardedKey(key)))
}

fn give_value<'de>(
    parts: &mut (dyn Parts<'de> + '_),
    seed: Seed<'_, 'de>,
) -> Result<bool, ReadError> {
    parts.value(seed).map(|()| true)
}

/// The items of a list.
pub(super) struct Items<'a, 'de>(pub &'a mut dyn Parts<'de>);

impl<'de> SeqAccess<'de> for Items<'_, 'de> {
    type Error = ReadError;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        read_part(self.0, give_item, seed)
    }

    fn size_hint(&self) -> Option<usize> {
        self.0.size_hint()
    }
}

/// The entries of a map, whose keys can be of any kind.
pub(super) enum Entries<'a, 'de> {
    Parts(&'a mut dyn Parts<'de>),
    Fields(&'a mut dyn FieldSource<'de>),
}

impl<'a, 'de> Entries<'a, 'de> {
    /// For a map.
    #[inline]
    pub fn new<'f: 'a>(found: Found<'f, 'de>) -> Self {
        match found {
            Found::Fields(fields) => Self::Fields(fields),
            Found::Map(parts) => Self::Parts(parts),
            _ => unreachable!("only a map has entries"),
        }
    }

    pub fn parts(&mut self) -> &mut (dyn Parts<'de> + 'a) {
        match self {
            Self::Parts(parts) => *parts,
            Self::Fields(fields) => *fields,
        }
    }

    #[inline(never)]
    fn value<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        match self {
            Self::Fields(fields) => seed.deserialize(Deserializer(*fields)),
            Self::Parts(parts) => read_value(*parts, seed),
        }
    }
}

#[inline(never)]
fn read_value<'de, S: DeserializeSeed<'de>>(
    parts: &mut dyn Parts<'de>,
    seed: S,
) -> Result<S::Value, ReadError> {
    match read_part(parts, give_value, seed) {
        Ok(Some(value)) => Ok(value),
        Ok(None) => Err(out_of_turn()),
        Err(error) => Err(error),
    }
}

impl<'de> MapAccess<'de> for Entries<'_, 'de> {
    type Error = ReadError;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        read_part(self.parts(), give_key, seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        self.value(seed)
    }

    fn size_hint(&self) -> Option<usize> {
        match self {
            Self::Parts(parts) => parts.size_hint(),
            Self::Fields(fields) => fields.size_hint(),
        }
    }
}

/// The entries of a struct, whose keys are names.
pub(super) struct Record<'a, 'de>(pub Entries<'a, 'de>);

impl<'de> MapAccess<'de> for Record<'_, 'de> {
    type Error = ReadError;

    #[inline]
    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        if let Entries::Fields(fields) = &mut self.0 {
            if let Some(name) = fields.plain_name() {
                return match seed.deserialize(Name::Borrowed(name)) {
                    Ok(key) => Ok(Some(key)),
                    Err(error) => Err(error),
                };
            } else if fields.takes_end() {
                return Ok(None);
            }
        }
        read_name(self.0.parts(), seed)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        self.0.value(seed)
    }
}

/// An enum: a name alone, or a map from the name to the data.
pub(super) enum Variant<'a, 'de> {
    Unit(Name<'a, 'de>),
    WithData(&'a mut dyn Parts<'de>),
}

impl<'a, 'de> Variant<'a, 'de> {
    pub fn new(found: Found<'a, 'de>, expected: &dyn Expected) -> Result<Self, ReadError> {
        match (Name::of(&found), found.into_plain()) {
            (Some(name), _) => Ok(Self::Unit(name)),
            (_, Found::Map(entry)) => Ok(Self::WithData(entry)),
            (_, other) => Err(other.refusal(expected)),
        }
    }

    /// The variant's data, for a variant of this `kind`.
    fn data(self, kind: &'static str) -> Result<&'a mut dyn Parts<'de>, ReadError> {
        match self {
            Self::WithData(entry) => Ok(entry),
            Self::Unit(_) => Err(ReadError::invalid_type(Unexpected::UnitVariant, &kind)),
        }
    }
}

/// The value of a map's last key, as a source.
struct Data<'a, 'de>(&'a mut dyn Parts<'de>);

impl<'de> Source<'de> for Data<'_, 'de> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        self.0.value(&mut |data| data.read(hint, visitor))
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, 'de> {
    type Error = ReadError;
    type Variant = Self;

    fn variant_seed<S>(mut self, seed: S) -> Result<(S::Value, Self), ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        let variant = match &mut self {
            Self::Unit(name) => seed.deserialize(*name)?,
            Self::WithData(entry) => match read_name(*entry, seed)? {
                Some(variant) => variant,
                None => return Err(ReadError::invalid_type(Unexpected::Map, &"enum")),
            },
        };
        Ok((variant, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, 'de> {
    type Error = ReadError;

    fn unit_variant(self) -> Result<(), ReadError> {
        struct NoData;

        impl de::Visitor<'_> for NoData {
            type Value = ();

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("unit")
            }

            fn visit_unit<E>(self) -> Result<(), E> {
                Ok(())
            }
        }

        let Self::WithData(entry) = self else { return Ok(()) };
        de::Deserializer::deserialize_unit_struct(Deserializer(&mut Data(entry)), "", NoData)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, ReadError> {
        read_value(self.data("newtype variant")?, seed)
    }

    fn tuple_variant<V>(self, length: usize, visitor: V) -> Result<V::Value, ReadError>
    where
        V: de::Visitor<'de>,
    {
        Deserializer(&mut Data(self.data("tuple variant")?))
            .read::<V, SEQ>(&Hint::TupleStruct("", length), visitor)
    }

    fn struct_variant<V: de::Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        Deserializer(&mut Data(self.data("struct variant")?))
            .read::<V, STRUCT>(&Hint::Struct("", fields), visitor)
    }
}
